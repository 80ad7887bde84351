//! The least and the greatest sum of some count, over the paths from each state to a final one.
//!
//! The count of an arc is −1, 0 or 1: the delay between two tapes, or the symbols on one.

use std::collections::VecDeque;

use wmta_core::internal::{Components, Incoming};
use wmta_core::semiring::Semiring;
use wmta_core::{StateId, Wmta};

use crate::support::pointer_cycle;

/// Stands for ∞, and leaves room to add and subtract.
pub(crate) const INFINITE: i64 = i64::MAX / 8;

/// Whether a sum of a few bounds has an [`INFINITE`] among them.
pub(crate) fn is_infinite(bound: i64) -> bool {
    bound.abs() > INFINITE / 2
}

/// What the searches on one machine share.
pub(crate) struct Reach<'a, W> {
    machine: &'a Wmta<W>,
    incoming: Incoming,
    components: Components,
}

/// For each state, the least sum: `INFINITE` if no final state can be reached, and `-INFINITE` if
/// a cycle with a negative sum lies on the way.
pub(crate) struct Least {
    pub sums: Vec<i64>,
    /// The arcs of a negative cycle in each component that has one, in the components' order.
    pub cycles: Vec<Vec<usize>>,
}

impl<'a, W: Semiring> Reach<'a, W> {
    pub fn new(machine: &'a Wmta<W>) -> Self {
        Self {
            machine,
            incoming: machine.graph().incoming(),
            components: machine.graph().components(),
        }
    }

    /// 1 for an arc with a symbol on this tape, and 0 for one with ε.
    pub fn symbols(&self, tape: usize) -> impl Fn(usize) -> i64 + Copy + use<'a, W> {
        let labels = self.machine.arc_list().labels(tape);
        |arc| i64::from(!labels[arc].is_epsilon())
    }

    /// The least and the greatest sum for each state.
    pub fn range(&self, count: impl Fn(usize) -> i64 + Copy) -> Vec<[i64; 2]> {
        ranges(&self.least(count), &self.least(|arc| -count(arc)))
    }

    /// Bellman–Ford backwards from the final states, component by component.
    pub fn least(&self, count: impl Fn(usize) -> i64) -> Least {
        let states = self.machine.state_count();
        let mut search = Search {
            reach: self,
            count,
            sums: vec![INFINITE; states],
            next: vec![None; states],

            is_pending: vec![false; states],
        };
        let mut cycles = Vec::new();
        for (component, members) in self.components.iter().enumerate().rev() {
            let inherits_cycle = search.leave(component, members);
            let cycle = search.settle(component, members);
            if inherits_cycle || cycle.is_some() {
                members.iter().for_each(|state| search.sums[state.index()] = -INFINITE);
            }
            cycles.extend(cycle);
        }
        cycles.reverse();
        Least { sums: search.sums, cycles }
    }
}

/// Joins the least sums of a count and of its negative.
pub(crate) fn ranges(least: &Least, negated: &Least) -> Vec<[i64; 2]> {
    least.sums.iter().zip(&negated.sums).map(|(&low, &high)| [low, -high]).collect()
}

struct Search<'r, 'a, W, F> {
    reach: &'r Reach<'a, W>,
    count: F,
    sums: Vec<i64>,
    /// The arc within its component by which each state got its sum.
    next: Vec<Option<u32>>,
    is_pending: Vec<bool>,
}

impl<W: Semiring, F: Fn(usize) -> i64> Search<'_, '_, W, F> {
    /// Gives each member the best of ending there and of leaving the component at once. Tells
    /// whether a way out leads to a negative cycle.
    fn leave(&mut self, component: usize, members: &[StateId]) -> bool {
        let Reach { machine, components, .. } = self.reach;
        let mut inherits_cycle = false;
        for &state in members {
            let mut best = if machine.final_weight(state).is_zero() { INFINITE } else { 0 };
            for arc in machine.arcs(state).filter(|arc| components.of(arc.target()) != component) {
                match self.sums[arc.target().index()] {
                    INFINITE => {}
                    // Any finite sum will do, so that the component's own cycles are still looked for.
                    sum if sum == -INFINITE => (inherits_cycle, best) = (true, best.min(0)),
                    sum => best = best.min(sum + (self.count)(arc.position())),
                }
            }
            self.sums[state.index()] = best;
        }
        inherits_cycle
    }

    /// Spreads the sums within a component, until they settle or a negative cycle shows.
    fn settle(&mut self, component: usize, members: &[StateId]) -> Option<Vec<usize>> {
        if let [only] = *members {
            let mut loops = self
                .reach
                .machine
                .arcs(only)
                .filter(|arc| arc.target() == only)
                .map(|arc| arc.position());
            return loops
                .find(|&arc| self.sums[only.index()] < INFINITE && (self.count)(arc) < 0)
                .map(|arc| vec![arc]);
        }
        let mut pending: VecDeque<StateId> =
            members.iter().copied().filter(|state| self.sums[state.index()] < INFINITE).collect();
        pending.iter().for_each(|state| self.is_pending[state.index()] = true);
        let mut improvements = 0;
        while let Some(state) = pending.pop_front() {
            self.is_pending[state.index()] = false;
            for (source, arc) in self
                .reach
                .incoming
                .of(state)
                .filter(|&(source, _)| self.reach.components.of(source) == component)
            {
                let sum = self.sums[state.index()] + (self.count)(arc);
                if sum < self.sums[source.index()] {
                    (self.sums[source.index()], self.next[source.index()]) =
                        (sum, Some(arc as u32));
                    pending.extend(
                        (!std::mem::replace(&mut self.is_pending[source.index()], true))
                            .then_some(source),
                    );
                    improvements += 1;
                }
            }
            // Looking this seldom costs a constant for each improvement.
            if improvements >= members.len() {
                improvements = 0;
                if let Some(cycle) = self.cycle_of_best_arcs(members) {
                    return Some(cycle);
                }
            }
        }
        None
    }

    fn cycle_of_best_arcs(&self, members: &[StateId]) -> Option<Vec<usize>> {
        let target = |arc: usize| self.reach.machine.arc_list().targets()[arc];
        let best_arc = |state: StateId| self.next[state.index()].map(|arc| arc as usize);
        let entry = members[pointer_cycle::find(members.len(), |place| {
            Some(self.reach.components.place(target(best_arc(members[place])?)))
        })?];
        Some(
            std::iter::successors(best_arc(entry), |&arc| {
                best_arc(target(arc)).filter(|_| target(arc) != entry)
            })
            .collect(),
        )
    }
}
