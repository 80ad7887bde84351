//! Solving a component where ⊕ picks the better weight.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use wmta_core::internal::checkpoint;
use wmta_core::semiring::Semiring;

use super::{System, Unsolved};
use crate::support::bellman_ford::negative_cycle;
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
    let sources: Vec<usize> = (0..system.size()).filter(|&state| !sums[state].is_zero()).collect();
    let (mut steps, mut watched) = (0, Ok(()));
    let cycle = negative_cycle(system.size(), sources, |state, improved| {
        // Once cancelled, nothing improves, and the queue runs out.
        steps += 1;
        watched = std::mem::replace(&mut watched, Ok(())).and_then(|()| checkpoint(steps));
        if watched.is_err() {
            return;
        }
        for (arc, (target, weight)) in system.arcs(state).enumerate() {
            let sum = sums[target] + sums[state] * weight;
            // A gain that rounding explains is none, or a cycle of weight one might never settle.
            if is_ranked(sums[target]) && !sum.approx_eq(sums[target]) {
                sums[target] = sum;
                improved(target, arc);
            }
        }
    });
    watched?;
    let Some(links) = cycle else { return Ok(()) };
    let mut states: Vec<usize> = links.iter().rev().map(|link| link.from).collect();
    states.rotate_left(1);
    Err(Unsolved::Improves(states))
}

/// The trace of an overflow may have no rank. It then stays, and is never improved on.
fn is_ranked<W: Semiring>(weight: W) -> bool {
    weight.rank(weight).is_some()
}
