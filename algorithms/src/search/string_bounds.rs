//! For each state, a weight that no single string on the first tape can beat from there.
//!
//! The sum of all paths is such a bound, but a loose one. A string goes on with one symbol only, so
//! a state's bound need only be the best, over symbols, of what that symbol's arcs add up to. That
//! is exact for a deterministic machine.

use wmta_core::internal::sort;
use wmta_core::semiring::Commutative;
use wmta_core::{Error, Label, Result, StateId, Wmta};

use super::distance;
use crate::support::weights::better;

/// A few sweeps tighten the sums on cycles. More gain little.
const TIGHTENING_SWEEPS: usize = 8;
/// The most arcs to follow in search of a bound where the sums diverge.
const MAX_WORK: usize = 50_000_000;

/// Every state of the machine must be on a path, or have no arcs.
pub(super) fn string_bounds<W: Commutative>(machine: &Wmta<W>) -> Result<Vec<W>> {
    let order: Vec<StateId> =
        machine.graph().components().iter().rev().flatten().copied().collect();
    let mut scratch = Vec::new();
    let mut sweep = |bounds: &mut [W]| {
        let mut changed = false;
        for &state in &order {
            let bound = one_step(machine, state, bounds, &mut scratch);
            changed |= bound != std::mem::replace(&mut bounds[state.index()], bound);
        }
        changed
    };
    let mut bounds = vec![W::zero(); machine.state_count()];
    if machine.is_acyclic() {
        sweep(&mut bounds);
        return Ok(bounds);
    }
    match distance::to_end(machine) {
        // From above, every sweep leaves a bound.
        Ok(mut sums) => {
            (0..TIGHTENING_SWEEPS).all(|_| sweep(&mut sums));
            Ok(sums)
        }
        // From below, only a fixed point is one.
        Err(error @ Error::Diverges(_)) => {
            let sweeps = (MAX_WORK / (machine.arc_count() + 1))
                .clamp(TIGHTENING_SWEEPS, 2 * machine.state_count() + 1000);
            let settles = !(0..sweeps).all(|_| sweep(&mut bounds));
            if settles && bounds.iter().all(|bound| bound.is_valid()) {
                Ok(bounds)
            } else {
                Err(error)
            }
        }
        Err(error) => Err(error),
    }
}

fn one_step<W: Commutative>(
    machine: &Wmta<W>,
    state: StateId,
    bounds: &[W],
    arcs: &mut Vec<(Label, W)>,
) -> W {
    arcs.clear();
    arcs.extend(
        machine.arcs(state).map(|arc| (arc.label(0), arc.weight() * bounds[arc.target().index()])),
    );
    sort::sort_by_key(arcs, |(label, _)| label.id().into());
    let (mut silent, mut best) = (W::zero(), machine.final_weight(state));
    for alike in arcs.chunk_by(|a, b| a.0 == b.0) {
        let sum = alike.iter().fold(W::zero(), |sum, &(_, weight)| sum + weight);
        if alike[0].0.is_epsilon() { silent = sum } else { best = better(best, sum) }
    }
    silent + best
}
