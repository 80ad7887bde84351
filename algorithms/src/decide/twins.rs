//! The twins property, and whether a relation is sequential, which comes down to it.

use rustc_hash::FxHashMap;
use wmta_core::semiring::Commutative;
use wmta_core::{Error, Limits, Result, StateId, Violation, Witness};

use super::{Decision, ambiguity};
use crate::optimize::merge_parallel_arcs;
use crate::search::has_order;
use crate::sequential::Input;
use crate::square::{Lasso, Skeleton, Square};
use crate::subsets::{self, Meeting};
use crate::support::real_time::RealTime;

/// A function is sequential just if its machines have the twins property (Choffrut 1977). For weights, that holds of its
/// unambiguous machines (Mohri 1997).
pub(super) fn sequential<W: Commutative>(input: &Input<W>, limits: Limits) -> Result<Decision> {
    let functional = ambiguity::decide(&input.unweighted()?, Violation::TwoOutputs, limits)?;
    if functional != Decision::Holds || input.machine.is_acyclic() {
        return Ok(functional);
    }
    let Err(known) = try_subsets(input, limits)? else { return Ok(Decision::Holds) };
    if let Some(cycle) = &input.lag {
        return Ok(Decision::Undecided(format!(
            "it cannot be determinized as it is aligned, and the input tapes run apart on the cycle {cycle}"
        )));
    }
    let mut source = input.in_real_time(Meeting::Add, limits)?.0;
    let square = match Square::new(&Skeleton::new(&source), limits) {
        Err(error) => return known.filter(|_| error.is_limit()).map(Decision::Fails).ok_or(error),
        Ok(square) => square,
    };
    if let Some(lasso) = square.drifting_outputs(&mut source)? {
        return Ok(fails(&source, Violation::OutputsDrift, &lasso));
    } else if W::IDEMPOTENT && square.drifting_weights(&source)?.is_none() {
        return Ok(Decision::Holds);
    }
    let (source, square) = match square.has_meeting().then(|| input.unambiguous(limits)) {
        None => (source, square),
        Some(Ok(source)) => {
            Square::new(&Skeleton::new(&source), limits).map(|square| (source, square))?
        }
        Some(Err(Error::Cancelled)) => return Err(Error::Cancelled),
        Some(Err(error)) => {
            return Ok(Decision::Undecided(format!(
                "it can be neither determinized nor disambiguated: {error}"
            )));
        }
    };
    let powers_differ = W::one().rounded_cost().is_some() || (!W::IDEMPOTENT && has_order::<W>());
    Ok(match square.drifting_weights(&source)? {
        None => Decision::Holds,
        Some(lasso) if powers_differ => fails(&source, Violation::WeightsDrift, &lasso),
        Some(_) => Decision::Undecided(format!(
            "two cycles weigh differently, which proves nothing in the {} semiring",
            W::NAME
        )),
    })
}

pub(super) fn decide<W: Commutative>(input: &Input<W>, limits: Limits) -> Result<Decision> {
    if input.machine.is_acyclic() {
        return Ok(Decision::Holds);
    }
    let subsets = try_subsets(input, limits)?;
    // With one path to each state, the subsets have the ratios and the delays of all pairs of paths.
    if subsets.is_ok()
        && ambiguity::decide(&input.unweighted()?, Violation::TwoPaths, limits)? == Decision::Holds
    {
        return Ok(Decision::Holds);
    }
    let (mut source, has_all_outputs) = input.in_real_time(Meeting::Add, limits)?;
    source.machine = merge_parallel_arcs(&source.machine)?;
    let skeleton = Skeleton::new(&source);
    let square = match Square::new(&skeleton, limits) {
        Err(error) => {
            return subsets
                .err()
                .flatten()
                .filter(|_| error.is_limit())
                .map(Decision::Fails)
                .ok_or(error);
        }
        Ok(square) => square,
    };
    let (outputs, weights) =
        (square.drifting_outputs(&mut source)?, square.drifting_weights(&source)?);
    // The property is about the ⊕ of all cycles on a string, and the square has them one by one.
    let is_shorter =
        |own: &&Lasso| outputs.as_ref().is_none_or(|other| own.length() < other.length());
    if let Some(lasso) =
        weights.as_ref().filter(is_shorter).filter(|it| sums_differ(&source, &skeleton, it))
    {
        return Ok(fails(&source, Violation::WeightsDrift, lasso));
    } else if let Some(lasso) = outputs {
        return Ok(fails(&source, Violation::OutputsDrift, &lasso));
    }
    let has_two_cycles = || {
        let cycles = skeleton.cycles();
        Square::from_pairs(&cycles, &mut cycles.starts.iter().map(|&root| [root; 2]), limits)
            .map(|it| it.has_meeting())
    };
    Ok(Decision::Undecided(match &input.lag {
        Some(cycle) => {
            format!("no witness was found, and the input tapes run apart on the cycle {cycle}")
        }
        None if !has_all_outputs => {
            "no witness was found, and arcs that read nothing give an input many outputs".into()
        }
        None if weights.is_some() || (!W::IDEMPOTENT && has_two_cycles()?) => {
            "a state has several cycles on one input, and the property is about the ⊕ of their weights".into()
        }
        None => return Ok(Decision::Holds),
    }))
}

/// Whether the subset construction ends; and if not, an input on which the outputs drift, if it has shown one.
fn try_subsets<W: Commutative>(
    input: &Input<W>,
    limits: Limits,
) -> Result<Result<(), Option<Box<Witness>>>> {
    match subsets::determinize(input.in_real_time(Meeting::Add, limits)?.0, Meeting::Add, limits) {
        Ok(_) => Ok(Ok(())),
        Err(Error::Cancelled) => Err(Error::Cancelled),
        Err(Error::NotSequential(witness)) => Ok(Err(Some(witness))),
        Err(_) => Ok(Err(None)),
    }
}

fn fails<W: Commutative>(source: &RealTime<W>, violation: Violation, lasso: &Lasso) -> Decision {
    Decision::of(Some(source.witness(violation, &lasso.prefix, &lasso.cycle)))
}

/// Whether all cycles on the string of a lasso weigh differently at its two states.
fn sums_differ<W: Commutative>(source: &RealTime<W>, skeleton: &Skeleton, lasso: &Lasso) -> bool {
    let (list, letters) = (source.machine.arc_list(), source.letters());
    let sum = |state: StateId| {
        let mut sums = FxHashMap::from_iter([(state.number(), W::one())]);
        for pair in &lasso.cycle {
            for (source, before) in std::mem::take(&mut sums) {
                for step in skeleton.steps_with(source, letters.at(pair[0] as usize)) {
                    let sum = sums.entry(step.target).or_insert(W::zero());
                    *sum = *sum + before * list.weights()[step.arc as usize];
                }
            }
        }
        sums.get(&state.number()).copied().unwrap_or_else(W::zero)
    };
    let last = lasso.cycle.last().map(|pair| pair.map(|arc| sum(list.targets()[arc as usize])));
    last.is_some_and(|[left, right]| !left.approx_eq(right))
}
