//! Replacing the arcs that write a nonterminal by its transducer.

use rustc_hash::FxHashMap;
use wmta_core::internal::{Budget, checkpoint};
use wmta_core::{Limits, Result};

use crate::draft::{Draft, NEVER, Transition};
use crate::fst::{Fst, invalid};

/// The labels of the arcs into a nonterminal's transducer and out of it.
#[derive(Clone, Copy, Debug)]
pub struct Calls {
    /// Whether the arc into it keeps its input, and its output.
    pub keeps: [bool; 2],
    /// Those of the arcs out of it.
    pub returns: [u32; 2],
}

/// A copy of a part that is yet to be made.
#[derive(Clone, Copy)]
struct Call {
    part: usize,
    /// The number of its first state.
    first: u32,
    /// The state that it returns to, and the number of calls that it is within.
    onward: Option<u32>,
    depth: usize,
}

impl Fst {
    /// The first transducer, with each nonterminal replaced by its own.
    ///
    /// # Errors
    /// If there is none, a nonterminal leads back to itself, or the result outgrows the limits.
    pub fn replace(pairs: &[(u32, Self)], calls: Calls) -> Result<Self> {
        let Some((_, root)) = pairs.first() else { return invalid("a replacement needs a root") };
        pairs.iter().try_for_each(|(_, part)| root.check_arc_type(part))?;
        let parts = pairs.iter().map(|(_, part)| Ok(Draft::of(&part.costs()?.trim())));
        let parts = parts.collect::<Result<Vec<_>>>()?;
        let places = FxHashMap::from_iter(pairs.iter().map(|pair| pair.0).zip(0..));
        let (mut result, budget) = (parts[0].clone(), Budget::new(Limits::default(), 256, 0));
        let mut pending = vec![Call { part: 0, first: 0, onward: None, depth: 0 }];
        while let Some(Call { part, first, onward, depth }) = pending.pop() {
            if depth >= parts.len() {
                return invalid(format!("the nonterminal {} is within a recursion", pairs[part].0));
            }
            for number in (first as usize..).take(parts[part].states.len()) {
                checkpoint(number).and_then(|()| budget.check_states(result.states.len()))?;
                let mut arcs = Vec::new();
                for mut arc in std::mem::take(&mut result.states[number].arcs) {
                    arc.target += first;
                    if let Some(&part) = places.get(&arc.labels[1]).filter(|_| arc.labels[1] != 0) {
                        let (Some(start), first) = (parts[part].start, result.states.len() as u32)
                        else {
                            continue;
                        };
                        pending.push(Call {
                            part,
                            first,
                            onward: Some(arc.target),
                            depth: depth + 1,
                        });
                        result.states.extend_from_slice(&parts[part].states);
                        arc.labels =
                            [0, 1].map(|it| if calls.keeps[it] { arc.labels[it] } else { 0 });
                        arc.target = first + start;
                    }
                    arcs.push(arc);
                }
                let state = &mut result.states[number];
                if let Some(target) = onward.filter(|_| state.final_cost != NEVER) {
                    let cost = std::mem::replace(&mut state.final_cost, NEVER);
                    arcs.push(Transition { labels: calls.returns, cost, target });
                }
                state.arcs = arcs;
            }
        }
        root.with(result.build()?)
    }
}
