//! Whether two machines give every tuple the same weight.

mod cycles;
mod functions;
mod walk;

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use wmta_core::internal::{Assembler, Budget, agree};
use wmta_core::semiring::Commutative;
use wmta_core::{Error, Limits, Result, Tuple, Wmta};

use crate::optimize::{Partition, determinize, optimize, synchronize};
use crate::rational::union;
use crate::search::{tuples, tuples_of_length};
use crate::subsets::proportional_limits;
use crate::support::weights::{Allowance, Representatives, Tolerance};

/// How much the search for a short witness may build, for each length that it tries.
const WITNESS_STATES: usize = 200_000;
const LONGEST_WITNESS: usize = 64;

/// A way to make a machine deterministic.
type Preparation<W> = fn(&Wmta<W>, Limits) -> Result<Wmta<W>>;

/// What [`equivalent`] found.
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub enum Equivalence<W> {
    /// Every tuple has the same weight, up to rounding.
    Equal,
    /// The same strings with the weight that each machine gives them, which is zero if it lacks them.
    Differ(Tuple<W>, Tuple<W>),
    /// No proof and no witness was found. In general the question is undecidable.
    Undecided,
}

/// Decides whether two machines hold the same tuples with the same weights, where it can.
///
/// It always decides for acyclic machines, within the limits. It also decides whenever both can be
/// synchronized and then determinized or disambiguated, or are functions of one tape whose weights allow that; and it says
/// "equal" whenever their optimized forms agree. Otherwise it looks for a short tuple on which they differ.
///
/// # Errors
/// If the numbers of tapes differ, names meet bare ids, an ε-cycle diverges, or acyclic machines
/// outgrow the limits or overflow.
///
/// # Examples
/// ```
/// use wmta_algorithms::{Equivalence, equivalent};
/// use wmta_core::{Limits, Wmta, semiring::Tropical};
///
/// let a: Wmta<Tropical> = "# wmta tapes=2\n0 1 a <eps> 1\n1 2 <eps> x\n2".parse()?;
/// let b: Wmta<Tropical> = "# wmta tapes=2\n0 1 a x\n1 1".parse()?;
/// assert_eq!(equivalent(&a, &b, Limits::default())?, Equivalence::Equal);
/// # Ok::<(), wmta_core::Error>(())
/// ```
pub fn equivalent<W: Commutative>(
    a: &Wmta<W>,
    b: &Wmta<W>,
    limits: Limits,
) -> Result<Equivalence<W>> {
    equivalent_within(a, b, Tolerance::Rounding, limits)
}

/// [`equivalent`] for weights that may differ by more than their own rounding.
///
/// # Errors
/// As for [`equivalent`], and if the tolerance is negative or no number.
///
/// # Examples
/// ```
/// use wmta_algorithms::{Equivalence, Tolerance, equivalent_within};
/// use wmta_core::{Limits, Wmta, semiring::Tropical};
///
/// let a: Wmta<Tropical> = "# wmta tapes=1\n0 1 a 0.3333\n1".parse()?;
/// let b: Wmta<Tropical> = "# wmta tapes=1\n0 1 a 0.3333333\n1".parse()?;
/// let answer = equivalent_within(&a, &b, Tolerance::Relative(1e-4), Limits::default())?;
/// assert_eq!(answer, Equivalence::Equal);
/// # Ok::<(), wmta_core::Error>(())
/// ```
pub fn equivalent_within<W: Commutative>(
    a: &Wmta<W>,
    b: &Wmta<W>,
    tolerance: Tolerance,
    limits: Limits,
) -> Result<Equivalence<W>> {
    let both = agree(&[a, b], limits)?;
    let (a, b) = (&both[0], &both[1]);
    let allowance = Allowance::new(tolerance, [a, b])?;
    let are_bisimilar = |a, b| are_bisimilar(a, b, allowance);
    let are_acyclic = a.is_acyclic() && b.is_acyclic();
    if are_acyclic && are_bisimilar(a, b)? {
        return Ok(Equivalence::Equal);
    }
    let optimized = [optimize(a, limits)?.machine, optimize(b, limits)?.machine];
    let pairs = [a, &optimized[0]].into_iter().flat_map(|a| [(a, b), (a, &optimized[1])]);
    for (a, b) in pairs.skip(are_acyclic.into()) {
        if are_bisimilar(a, b)? {
            return Ok(Equivalence::Equal);
        }
    }
    let [a, b] = &optimized;
    let must_decide = a.is_acyclic() && b.is_acyclic();
    let compare = |prepare: Preparation<W>| {
        let prepared = |machine| {
            prepare(
                machine,
                if must_decide { limits } else { proportional_limits(limits, machine) },
            )
        };
        // Encoding its weights can make a machine drift that did not.
        let [a, b] = [0, 1].map(|side| {
            prepared(&optimized[side])
                .or_else(|error| if must_decide { Err(error) } else { prepared(&both[side]) })
        });
        walk::compare(&a?, &b?, allowance, limits)
    };
    // Paths that agree arc by arc prove the machines equal. A difference between paths is one
    // between tuples only once each tuple is cut into arcs in one way.
    if a.tapes() > 1 && matches!(compare(determinize), Ok(Equivalence::Equal)) {
        return Ok(Equivalence::Equal);
    }
    let by_listing = || {
        let lists = [tuples(a, limits)?, tuples(b, limits)?];
        Ok(first_difference(&lists, allowance).unwrap_or(Equivalence::Equal))
    };
    match compare(|machine, limits| determinize(&synchronize(machine, limits)?, limits)) {
        // Open machines that cannot be synchronized still have finitely many kinds of tuple.
        Err(_) if must_decide && (a.is_open() || b.is_open()) => by_listing(),
        Ok(Equivalence::Undecided) if must_decide => by_listing(),
        Err(error) if must_decide => short_witness(a, b, allowance).ok_or(error),
        Ok(Equivalence::Undecided) | Err(_) => {
            let (both, inputs) = ([&both[0], &both[1]], (0..a.tapes()).filter(|_| a.tapes() > 1));
            let on_one_tape = |a: &Wmta<W>, b: &Wmta<W>| equivalent_within(a, b, tolerance, limits);
            let attempts =
                std::iter::once_with(|| functions::as_unambiguous(both, allowance, limits)).chain(
                    inputs.map(|input| {
                        functions::as_functions(both, input, on_one_tape, (allowance, limits))
                    }),
                );
            let mut decided = attempts.filter(|it| {
                matches!(
                    it,
                    Ok(Equivalence::Equal | Equivalence::Differ(..)) | Err(Error::Cancelled)
                )
            });
            decided.next().unwrap_or_else(|| {
                Ok(short_witness(a, b, allowance).unwrap_or(Equivalence::Undecided))
            })
        }
        decided => decided,
    }
}

/// Whether merging alike states leaves the two machines with the same initial weights.
fn are_bisimilar<W: Commutative>(a: &Wmta<W>, b: &Wmta<W>, allowance: Allowance) -> Result<bool> {
    let (a, b) = (a.trim(), b.trim());
    let both = with_near_weights_alike(&union(&[&a, &b])?, allowance)?;
    let partition = match Partition::coarsest(&both) {
        Err(Error::Overflow { .. }) => return Ok(false),
        partition => partition?,
    };
    let mut sums = BTreeMap::new();
    for &(state, weight) in both.initial_states() {
        let sum = &mut sums.entry(partition.class_of[state.index()]).or_insert([W::zero(); 2])
            [usize::from(state.index() >= a.state_count())];
        *sum = *sum + weight;
    }
    Ok(sums.into_values().all(|[left, right]| left.is_valid() && allowance.are_same(left, right)))
}

/// Gives weights that count as the same one value. Where the second machine is a copy of the first,
/// each takes its twin's: among many weights close together, the nearest could be another.
fn with_near_weights_alike<W: Commutative>(
    both: &Wmta<W>,
    allowance: Allowance,
) -> Result<Wmta<W>> {
    let mut representatives = Representatives::new();
    let mut snapped = |weights: &[W]| {
        let mut snapped: Vec<W> = Vec::with_capacity(weights.len());
        for (place, &weight) in weights.iter().enumerate() {
            let twin = place.checked_sub(weights.len().div_ceil(2));
            snapped.push(match twin.filter(|&twin| allowance.are_same(weights[twin], weight)) {
                Some(twin) => snapped[twin],
                None => representatives.snap(weight, allowance.of(weight)).1,
            });
        }
        snapped
    };
    let weights = snapped(both.arc_list().weights());
    let finals = snapped(&both.states().map(|state| both.final_weight(state)).collect::<Vec<_>>());
    let mut result = Assembler::new(both.alphabets().to_vec(), Budget::unlimited())?;
    both.initial_states().iter().for_each(|&(state, weight)| result.add_initial(state, weight));
    for (state, final_weight) in both.states().zip(finals) {
        for arc in both.arcs(state) {
            result.arcs().push(arc.target(), weights[arc.position()], |tape| arc.label(tape));
        }
        result.end_state(final_weight)?;
    }
    result.finish()
}

/// Lists ever longer tuples while that is cheap, in search of one whose weights differ.
fn short_witness<W: Commutative>(
    a: &Wmta<W>,
    b: &Wmta<W>,
    allowance: Allowance,
) -> Option<Equivalence<W>> {
    let limits = Limits::default().max_states(WITNESS_STATES);
    (0..=LONGEST_WITNESS)
        .map_while(|length| {
            let list = |machine| tuples_of_length(machine, length, limits).ok();
            Some([list(a)?, list(b)?])
        })
        .find_map(|lists| first_difference(&lists, allowance))
}

/// The first tuple, in the order of names, that two lists do not weigh alike.
fn first_difference<W: Commutative>(
    lists: &[Vec<Tuple<W>>; 2],
    allowance: Allowance,
) -> Option<Equivalence<W>> {
    let mut weights = FxHashMap::default();
    for (side, tuples) in lists.iter().enumerate() {
        for tuple in tuples {
            weights.entry(tuple.strings()).or_insert((tuple, [W::zero(); 2])).1[side] =
                tuple.weight();
        }
    }
    let differences = weights.into_values().filter(|&(tuple, [left, right])| {
        !allowance.are_same_sums(left, right, tuple.strings().iter().map(Vec::len).sum())
    });
    let (tuple, [left, right]) = differences.min_by_key(|(tuple, _)| tuple.strings())?;
    Some(Equivalence::Differ(tuple.clone().with_weight(left), tuple.clone().with_weight(right)))
}
