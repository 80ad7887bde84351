use std::fmt;

use wmta_core::semiring::Commutative;
use wmta_core::{Error, Limits, Result, Wmta};

use super::{
    Encode, Partition, determinize, encode, merge_parallel_arcs, minimize, minimize_deterministic,
    remove_epsilons,
};
use crate::subsets::{has_weighted_cycle, proportional_limits};
use crate::support::weights::noise_of_gains;

/// The way that [`optimize`] took, which its cycles and its semiring decide.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Branch {
    /// Determinized and minimized, since that is sure to end: the machine is acyclic, or
    /// deterministic, or ⊕ is idempotent and no cycle is weighted. The result is minimal.
    Minimized,
    /// Weighted cycles and an idempotent ⊕: minimized with each weight as part of its letter. The
    /// result may have arcs that differ only in weight and target.
    WeightsEncoded,
    /// Only states with the same weighted future were merged. With cycles and a ⊕ that adds,
    /// encoding would turn two equal paths into one.
    FuturesMerged,
}

impl fmt::Display for Branch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Minimized => "minimized",
            Self::WeightsEncoded => "weights encoded",
            Self::FuturesMerged => "futures merged",
        })
    }
}

/// What [`optimize`] made, and how.
#[derive(Debug)]
#[non_exhaustive]
pub struct Optimized<W: Commutative> {
    /// A trim machine that gives every tuple the same weight.
    pub machine: Wmta<W>,
    /// The way that led to it.
    pub branch: Branch,
    /// Why a better way was given up, if one was.
    pub gave_up: Option<Error>,
}

/// An equivalent machine that is as small and as deterministic as can safely be had. It always ends.
///
/// It trims, removes ε-arcs, merges parallel arcs, and then takes one [`Branch`]. If a step
/// outgrows its limits, which by default follow the size of the input, or the semiring cannot
/// divide, it keeps the best that it has and says so. A deterministic machine can be larger than
/// the input. After Gorman's `optimize` in Pynini.
///
/// # Errors
/// Only if the machine has no meaning: the sum over an ε-cycle diverges.
///
/// # Examples
/// ```
/// use wmta_algorithms::optimize::{Branch, optimize};
/// use wmta_core::{Limits, Wmta, semiring::Tropical};
///
/// // No deterministic machine is equivalent to this one.
/// let text = "# wmta tapes=1\n0 1 a 1\n0 2 a 2\n1 1 b 3\n2 2 b 4\n1 3 c\n2 3 d\n3";
/// let optimized = optimize(&text.parse::<Wmta<Tropical>>()?, Limits::default())?;
/// assert_eq!((optimized.branch, optimized.machine.state_count()), (Branch::WeightsEncoded, 4));
/// # Ok::<(), wmta_core::Error>(())
/// ```
pub fn optimize<W: Commutative>(machine: &Wmta<W>, limits: Limits) -> Result<Optimized<W>> {
    let mut best = match remove_epsilons(machine, proportional_limits(limits, machine)) {
        Ok(machine) => machine,
        Err(error @ Error::Diverges(_)) => return Err(error),
        Err(error) => return Ok(merge_equivalent_states(machine.trim(), Some(error))),
    };
    let limits = proportional_limits(limits, &best);
    let attempt = if best.is_acyclic()
        || best.is_deterministic()
        || (W::IDEMPOTENT && !has_weighted_cycle(&best))
    {
        determinize(&best, limits).and_then(|deterministic| {
            best = deterministic;
            Ok((minimize(&best, limits)?, Branch::Minimized))
        })
    } else if W::IDEMPOTENT {
        minimize_encoded(&best, machine.epsilon_arc_count() > 0, limits)
            .map(|machine| (machine, Branch::WeightsEncoded))
    } else {
        return Ok(merge_equivalent_states(best, None));
    };
    Ok(match attempt {
        Ok((machine, branch)) => Optimized { machine, branch, gave_up: None },
        Err(error) => merge_equivalent_states(best, Some(error)),
    })
}

/// Removing ε-arcs has merged parallel ones, if there were any to remove. Each copy of the machine is dropped once the
/// next is made.
fn minimize_encoded<W: Commutative>(
    machine: &Wmta<W>,
    is_merged: bool,
    limits: Limits,
) -> Result<Wmta<W>> {
    let mut machine = if is_merged { machine.clone() } else { merge_parallel_arcs(machine)? };
    let codebook;
    (machine, codebook) = encode(&machine, Encode::LabelsAndWeights)?;
    let noise = noise_of_gains(&machine);
    machine = determinize(&machine, limits)?;
    machine = minimize_deterministic(machine, noise)?;
    machine = codebook.decode(&machine)?;
    merge_parallel_arcs(&machine)
}

fn merge_equivalent_states<W: Commutative>(
    machine: Wmta<W>,
    gave_up: Option<Error>,
) -> Optimized<W> {
    let (machine, gave_up) = match Partition::coarsest(&machine)
        .and_then(|partition| partition.quotient(&machine, &|_| W::one()))
    {
        Ok(merged) => (merged, gave_up),
        Err(error) => (machine, gave_up.or(Some(error))),
    };
    Optimized { machine, branch: Branch::FuturesMerged, gave_up }
}
