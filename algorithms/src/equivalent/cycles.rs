//! Finding a cycle that weighs differently in two machines, whatever it costs to reach it.

use wmta_core::semiring::Commutative;
use wmta_core::{Result, StateId, Wmta};

use crate::support::weights::{Allowance, Balance};

/// A state, and two cycles through it of which one at least is uneven, as arcs of the pairs' machine.
pub(super) type Suspects = (StateId, [Vec<usize>; 2]);

/// The first way to a state from the root of its component.
#[derive(Clone, Copy)]
struct Way<W> {
    balance: Balance<W>,
    depth: u32,
    came_by: Option<(StateId, usize)>,
}

/// `pairs` has a state for each pair of states, and `weights` tells the two weights of an arc.
///
/// All cycles of a component are even just if each state is reached from its root in one ratio.
pub(super) fn find_uneven<W: Commutative>(
    pairs: &Wmta<W>,
    weights: &dyn Fn(usize) -> [W; 2],
    allowance: &Allowance,
) -> Result<Option<Suspects>> {
    let components = pairs.graph().components();
    let unreached = Way { balance: Balance::new(), depth: 0, came_by: None };
    let mut ways = vec![unreached; pairs.state_count()];
    for root in components.iter().map(|members| members[0]) {
        let mut pending = std::collections::VecDeque::from([root]);
        while let Some(state) = pending.pop_front() {
            let Way { balance: before, depth, .. } = ways[state.index()];
            for arc in
                pairs.arcs(state).filter(|arc| components.of(arc.target()) == components.of(root))
            {
                let (target, balance) = (arc.target(), before.times(weights(arc.position()))?);
                let known = ways[target.index()];
                let drifts =
                    |fork: &Balance<W>| balance.has_drifted_from(&known.balance, fork, allowance);
                if target != root && known.came_by.is_none() {
                    let came_by = Some((state, arc.position()));
                    ways[target.index()] = Way { balance, depth: depth + 1, came_by };
                    pending.push_back(target);
                } else if balance.is_apart_from(&known.balance, weights(arc.position()))
                    && drifts(&ways[fork(&ways, state, target).index()].balance)
                {
                    let back = pairs
                        .graph()
                        .shortest_path(target, &|state| state == root)
                        .unwrap_or_default();
                    let by_arc =
                        [path(&ways, root, state), vec![arc.position()], back.clone()].concat();
                    return Ok(Some(match fork(&ways, state, target) == target {
                        true => (
                            target,
                            [
                                [path(&ways, target, state), vec![arc.position()]].concat(),
                                Vec::new(),
                            ],
                        ),
                        false => (root, [by_arc, [path(&ways, root, target), back].concat()]),
                    }));
                }
            }
        }
    }
    Ok(None)
}

/// The last state that the ways to two states share.
fn fork<W: Copy>(ways: &[Way<W>], mut a: StateId, mut b: StateId) -> StateId {
    while a != b {
        let deeper = if ways[a.index()].depth < ways[b.index()].depth { &mut b } else { &mut a };
        let Some((before, _)) = ways[deeper.index()].came_by else { break };
        *deeper = before;
    }
    a
}

/// The arcs of the way to a state, from an earlier state on it.
fn path<W: Copy>(ways: &[Way<W>], from: StateId, mut to: StateId) -> Vec<usize> {
    let mut arcs = Vec::new();
    while let Some((before, arc)) = ways[to.index()].came_by.filter(|_| to != from) {
        arcs.push(arc);
        to = before;
    }
    arcs.reverse();
    arcs
}
