//! Equivalence beyond machines that can be synchronized and determinized: of unambiguous ones, and of functions.

use wmta_core::semiring::Commutative;
use wmta_core::{Alphabet, Label, Limits, Result, StateId, Tuple, Wmta};

use super::{Equivalence, walk};
use crate::construction::{Construction, share_symbols};
use crate::decide::{Decision, Property, test};
use crate::optimize::{determinize, synchronize};
use crate::rational::union;
use crate::search::{total, tuples};
use crate::sequential::disambiguate;
use crate::subsets::proportional_limits;
use crate::support::weights::Allowance;
use crate::transduce::Transducer;

/// Machines whose tapes keep in step and that can be disambiguated are equal just if they have the same tuples, and the
/// two paths of each weigh the same.
pub(super) fn as_unambiguous<W: Commutative>(
    both: [&Wmta<W>; 2],
    allowance: Allowance,
    limits: Limits,
) -> Result<Equivalence<W>> {
    let unambiguous = |machine: &Wmta<W>| {
        let limits = proportional_limits(limits, machine);
        disambiguate(&synchronize(machine, limits)?, &[], limits)
    };
    let shared = share_symbols(&[&unambiguous(both[0])?, &unambiguous(both[1])?], limits)?;
    let support = |machine: &Wmta<W>| {
        determinize(&machine.map_weights(|_| W::one())?, proportional_limits(limits, machine))
    };
    let strings = |tuple: Tuple<W>, tapes: usize| tuple.project(&Vec::from_iter(0..tapes));
    match walk::compare(&support(&shared[0])?, &support(&shared[1])?, allowance, limits)? {
        Equivalence::Equal => {}
        Equivalence::Differ(tuple, _) => return weigh(both, tuple, allowance),
        Equivalence::Undecided => return Ok(Equivalence::Undecided),
    }
    let [left, right] = [0, 1].map(|side| pairs_of_paths([&shared[0], &shared[1]], side, limits));
    match walk::compare(&left?, &right?, allowance, limits)? {
        Equivalence::Differ(tuple, _) => weigh(both, strings(tuple, both[0].tapes())?, allowance),
        decided => Ok(decided),
    }
}

/// The pairs of paths with the same labels, with the weights of one side. A last tape has the states that each arc
/// leads to, which makes it deterministic.
fn pairs_of_paths<W: Commutative>(
    [a, b]: [&Wmta<W>; 2],
    side: usize,
    limits: Limits,
) -> Result<Wmta<W>> {
    const START: [u32; 2] = [u32::MAX; 2];
    let mut result = Construction::new(
        [a.alphabets(), &[Alphabet::ids(), Alphabet::ids()]].concat(),
        2,
        limits,
    )?;
    result.add_initial(&START, W::one())?;
    let mut state = START;
    while result.next_state(&mut state) {
        let mut add = |targets: [StateId; 2], weights: [W; 2], label: &dyn Fn(usize) -> Label| {
            let targets = targets.map(StateId::number);
            let label = |tape: usize| {
                tape.checked_sub(a.tapes())
                    .map_or_else(|| label(tape), |at| Label::new(targets[at] + 1))
            };
            result.add_arc(&targets, weights[side], label)
        };
        let [p, q] = state.map(StateId::new);
        if state == START {
            for (left, right) in a
                .initial_states()
                .iter()
                .flat_map(|it| b.initial_states().iter().map(move |other| (it, other)))
            {
                add([left.0, right.0], [left.1, right.1], &|_| Label::EPSILON)?;
            }
        }
        for left in a.arcs(p) {
            let mut same = Vec::new();
            b.for_each_arc_with(q, 0, left.label(0), |right| {
                same.extend(left.labels().eq(right.labels()).then_some(right))
            });
            for right in same {
                add([left.target(), right.target()], [left.weight(), right.weight()], &|tape| {
                    left.label(tape)
                })?;
            }
        }
        let ends = [a.final_weight(p), b.final_weight(q)];
        result.end_state(if ends.iter().any(W::is_zero) { W::zero() } else { ends[side] })?;
    }
    result.finish()
}

/// If the union of two machines is a function of one tape, they are equal just if they weigh its strings alike, which
/// `compare` tells. If it is not, and they are, its witness tells them apart.
pub(super) fn as_functions<W: Commutative>(
    both: [&Wmta<W>; 2],
    input: usize,
    compare: impl Fn(&Wmta<W>, &Wmta<W>) -> Result<Equivalence<W>>,
    (allowance, limits): (Allowance, Limits),
) -> Result<Equivalence<W>> {
    let either = union(&both)?;
    let limits = proportional_limits(limits, &either);
    match test(&either, Property::Functional, &[input], limits)? {
        Decision::Fails(witness) => {
            let mut verdicts = witness.outputs.iter().map(|outputs| {
                let mut strings = outputs.clone();
                strings.insert(input, witness.input[0].clone());
                weigh(both, Tuple::of_names(strings, W::one()), allowance)
            });
            verdicts
                .find(|it| !matches!(it, Ok(Equivalence::Undecided)))
                .unwrap_or(Ok(Equivalence::Undecided))
        }
        Decision::Holds => match compare(&both[0].project(&[input])?, &both[1].project(&[input])?)?
        {
            Equivalence::Differ(string, _) => {
                let whole = Transducer::new(&either, &[input], &Vec::from_iter(0..either.tapes()))?
                    .apply(&string.with_weight(W::one()))?;
                tuples(&whole, limits)?
                    .pop()
                    .map_or(Ok(Equivalence::Undecided), |tuple| weigh(both, tuple, allowance))
            }
            decided => Ok(decided),
        },
        Decision::Undecided(_) => Ok(Equivalence::Undecided),
    }
}

/// The weights of a tuple in both machines, if they differ.
fn weigh<W: Commutative>(
    both: [&Wmta<W>; 2],
    tuple: Tuple<W>,
    allowance: Allowance,
) -> Result<Equivalence<W>> {
    let (tuple, all) = (tuple.with_weight(W::one()), Vec::from_iter(0..both[0].tapes()));
    let [left, right] =
        both.map(|machine| total(&Transducer::new(machine, &all, &[0])?.apply(&tuple)?));
    let (left, right) = (left?, right?);
    Ok(match allowance.are_same_sums(left, right, tuple.strings().iter().map(Vec::len).sum()) {
        true => Equivalence::Undecided,
        false => Equivalence::Differ(tuple.clone().with_weight(left), tuple.with_weight(right)),
    })
}
