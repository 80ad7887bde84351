//! All paths of an acyclic transducer, one after another.

use std::ops::Range;

use wmta_core::semiring::Zero;
use wmta_core::{Result, StateId};

use crate::fst::{Costs, Fst, invalid};

/// The input and the output labels of a path's arcs, with their εs, and its cost.
pub type Path = ([Vec<u32>; 2], f64);

/// The paths, depth first and in the order of the arcs.
pub struct Paths {
    costs: Costs,
    /// For each state of the present path, the arcs that are still to be taken.
    stack: Vec<Range<usize>>,
    /// The state to go to next, if it is not that of an arc on the stack.
    start: Option<StateId>,
}

impl Fst {
    /// Its paths.
    ///
    /// # Errors
    /// If it has a cycle.
    pub fn paths(&self) -> Result<Paths> {
        let costs = self.costs()?.trim();
        if !costs.is_acyclic() {
            return invalid("the transducer has a cycle, and so no end of paths; see shortestpath");
        }
        Ok(Paths { start: costs.initial_states().first().map(|it| it.0), costs, stack: Vec::new() })
    }
}

impl Iterator for Paths {
    type Item = Path;

    fn next(&mut self) -> Option<Path> {
        let Self { costs, stack, start } = self;
        loop {
            let state = match start.take() {
                Some(start) => start,
                None => match stack.last_mut()?.next() {
                    Some(arc) => costs.arc_list().targets()[arc],
                    None => {
                        stack.pop();
                        continue;
                    }
                },
            };
            let arcs = || stack.iter().map(|rest| costs.arc_list().get(rest.start - 1));
            let path = Some(costs.final_weight(state)).filter(|it| !it.is_zero()).map(|last| {
                let labels = [0, 1].map(|tape| arcs().map(|arc| arc.label(tape).id()).collect());
                (labels, arcs().map(|arc| arc.weight().value()).sum::<f64>() + last.value())
            });
            stack.push(costs.arc_range(state));
            if path.is_some() {
                return path;
            }
        }
    }
}
