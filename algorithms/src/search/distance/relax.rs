//! Solving a component where ⊕ has the path property.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use wmta_core::internal::checkpoint;
use wmta_core::semiring::Semiring;

use super::{System, Unsolved};
use crate::support::bellman_ford::negative_cycle;
use crate::support::weights::{Ranked, ULPS, WideSum, ulp};

pub(super) fn solve<W: Semiring>(
    system: &System<W>,
    sums: &mut [W],
    noise: &dyn Fn() -> f64,
) -> Result<(), Unsolved> {
    if let Some(&overflow) = sums.iter().find(|&&sum| !is_ranked(sum)) {
        sums.fill(overflow);
        Ok(())
    } else if system.arcs.iter().all(|&(_, weight)| Ranked(weight) >= Ranked(W::one())) {
        dijkstra(system, sums);
        Ok(())
    } else {
        bellman_ford(system, sums, noise())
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

/// With weights that are rounded, paths are compared by wide sums in which each arc costs a little
/// more. So a cycle is negative by its own weight, and only by more than its rounding explains.
fn bellman_ford<W: Semiring>(
    system: &System<W>,
    sums: &mut [W],
    noise: f64,
) -> Result<(), Unsolved> {
    if W::one().rounded_cost().is_none() {
        let sources = (0..system.size()).filter(|&state| !sums[state].is_zero()).collect();
        return relax(system.size(), sources, &mut |state, improved| {
            for (arc, (target, weight)) in system.arcs(state).enumerate() {
                let sum = sums[target] + sums[state] * weight;
                if is_ranked(sums[target]) && !sum.approx_eq(sums[target]) {
                    sums[target] = sum;
                    improved(target, arc);
                }
            }
        });
    }
    // Scaling by a power of two is exact, and leaves it to the weights themselves to overflow.
    const SCALE: f64 = 1.0 / (1u64 << 40) as f64;
    let cost = |weight: W| weight.rounded_cost().map(|[cost, _]| SCALE * cost);
    let slackened = |weight: W| {
        let slack = if weight.is_one() { 0.0 } else { ULPS * ulp(weight) + noise };
        cost(weight).unwrap_or(0.0) + SCALE * slack
    };
    let costs = System {
        offsets: system.offsets.clone(),
        arcs: system.arcs.iter().map(|&(to, weight)| (to, slackened(weight))).collect(),
    };
    // The cost of reaching the component is taken out, since even a wide sum has its limits.
    let least = sums.iter().filter_map(|&sum| cost(sum)).fold(f64::INFINITY, f64::min);
    let entering = sums.iter().map(|&sum| Some(WideSum::default() + cost(sum)? + -least)).collect();
    relax_costs(&costs, entering, &mut |state, arc| {
        let (target, weight) = system.arcs[system.offsets[state] + arc];
        sums[target as usize] = sums[state] * weight;
    })
}

/// `follow` is told each state and arc by which a target is reached for less than before.
fn relax_costs(
    system: &System<f64>,
    mut sums: Vec<Option<WideSum>>,
    follow: &mut dyn FnMut(usize, usize),
) -> Result<(), Unsolved> {
    let sources = (0..system.size()).filter(|&state| sums[state].is_some()).collect();
    relax(system.size(), sources, &mut |state, improved| {
        for (arc, (target, cost)) in system.arcs(state).enumerate() {
            let sum = sums[state].unwrap_or_default() + cost;
            if sums[target].is_none_or(|known| sum.is_below(known)) {
                sums[target] = Some(sum);
                follow(state, arc);
                improved(target, arc);
            }
        }
    })
}

/// Tries the arcs of a state, and reports each target that it improves, with the arc.
type Step<'a> = &'a mut dyn FnMut(usize, &mut dyn FnMut(usize, usize));

fn relax(states: usize, sources: Vec<usize>, step: Step<'_>) -> Result<(), Unsolved> {
    let (mut steps, mut watched) = (0, Ok(()));
    let cycle = negative_cycle(states, sources, |state, improved| {
        // Once cancelled, nothing improves, and the queue runs out.
        steps += 1;
        watched = std::mem::replace(&mut watched, Ok(())).and_then(|()| checkpoint(steps));
        if watched.is_ok() {
            step(state, improved);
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
