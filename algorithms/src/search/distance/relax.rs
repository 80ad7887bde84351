//! Solving a component where ⊕ picks the better weight.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use wmta_core::semiring::Semiring;

use super::{System, Unsolved};
use crate::support::pointer_cycle;
use crate::support::weights::Ranked;

pub(super) fn solve<W: Semiring>(system: &System<W>, sums: &mut [W]) -> Result<(), Unsolved> {
    if let Some(&overflow) = sums.iter().find(|&&sum| !is_ranked(sum)) {
        sums.fill(overflow);
        Ok(())
    } else if system.arcs.iter().all(|&(_, weight)| Ranked(weight) >= Ranked(W::one())) {
        dijkstra(system, sums);
        Ok(())
    } else {
        bellman_ford(system, sums)
    }
}

/// Right only because no arc makes a path better.
fn dijkstra<W: Semiring>(system: &System<W>, sums: &mut [W]) {
    let mut pending: BinaryHeap<_> = sums
        .iter()
        .zip(0..)
        .filter(|(sum, _)| !sum.is_zero())
        .map(|(&sum, state)| Reverse((Ranked(sum), state)))
        .collect();
    let mut is_settled = vec![false; system.size()];
    while let Some(Reverse((_, state))) = pending.pop() {
        if std::mem::replace(&mut is_settled[state], true) {
            continue;
        }
        for (target, weight) in system.arcs(state) {
            let sum = sums[target] + sums[state] * weight;
            if sum != std::mem::replace(&mut sums[target], sum) {
                pending.push(Reverse((Ranked(sum), target)));
            }
        }
    }
}

fn bellman_ford<W: Semiring>(system: &System<W>, sums: &mut [W]) -> Result<(), Unsolved> {
    let mut is_pending: Vec<bool> = sums.iter().map(|sum| !sum.is_zero()).collect();
    let mut pending: VecDeque<usize> =
        (0..system.size()).filter(|&state| is_pending[state]).collect();
    let mut came_from: Vec<Option<usize>> = vec![None; system.size()];
    let mut improvements = 0;
    while let Some(state) = pending.pop_front() {
        is_pending[state] = false;
        for (target, weight) in system.arcs(state) {
            let sum = sums[target] + sums[state] * weight;
            // A gain that rounding explains is none, or a cycle of weight one might never settle.
            if is_ranked(sums[target]) && !sum.approx_eq(sums[target]) {
                (sums[target], came_from[target]) = (sum, Some(state));
                pending
                    .extend((!std::mem::replace(&mut is_pending[target], true)).then_some(target));
                improvements += 1;
            }
        }
        // Looking this seldom costs a constant for each improvement.
        if improvements >= system.size() || pending.is_empty() {
            improvements = 0;
            if let Some(last) = pointer_cycle::find(system.size(), |state| came_from[state]) {
                let mut cycle: Vec<usize> = std::iter::successors(Some(last), |&state| {
                    came_from[state].filter(|&before| before != last)
                })
                .collect();
                cycle.reverse();
                return Err(Unsolved::Improves(cycle));
            }
        }
    }
    Ok(())
}

/// The trace of an overflow may have no rank. It then stays, and is never improved on.
fn is_ranked<W: Semiring>(weight: W) -> bool {
    weight.rank(weight).is_some()
}
