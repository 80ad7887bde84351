//! The least and the greatest sum of some count, over the paths from each state to a final one.
//!
//! The count of an arc is −1, 0 or 1: the delay between two tapes, or the symbols on one.

use wmta_core::internal::{Components, Graph, Incoming};
use wmta_core::semiring::Semiring;
use wmta_core::{Label, StateId, Wmta};

use super::bellman_ford::negative_cycle;

/// Stands for ∞, and leaves room to add and subtract.
pub(crate) const INFINITE: i64 = i64::MAX / 8;

/// Whether a sum of a few bounds has an [`INFINITE`] among them.
pub(crate) fn is_infinite(bound: i64) -> bool {
    bound.abs() > INFINITE / 2
}

/// What the searches on one machine share. It knows nothing of the weights.
pub(crate) struct PathCounts<'a> {
    graph: Graph<'a>,
    labels: Vec<&'a [Label]>,
    is_final: Vec<bool>,
    incoming: Incoming,
    components: Components,
}

/// What an arc counts: 1 for a symbol on the tape `plus`, and −1 for one on the tape `minus`.
#[derive(Clone, Copy)]
pub(crate) struct Count {
    plus: Option<usize>,
    minus: Option<usize>,
}

impl Count {
    /// The symbols on a tape.
    pub fn length(tape: usize) -> Self {
        Self { plus: Some(tape), minus: None }
    }

    /// How far one tape runs ahead of another.
    pub fn delay(ahead: usize, behind: usize) -> Self {
        Self { plus: Some(ahead), minus: Some(behind) }
    }

    pub fn negated(self) -> Self {
        Self { plus: self.minus, minus: self.plus }
    }
}

/// For each state, the least sum: `INFINITE` if no final state can be reached, and `-INFINITE` if
/// a cycle with a negative sum lies on the way.
pub(crate) struct Least {
    pub sums: Vec<i64>,
    /// The arcs of a negative cycle in each component that has one, in the components' order.
    pub cycles: Vec<Vec<usize>>,
}

impl<'a> PathCounts<'a> {
    pub fn new<W: Semiring>(machine: &'a Wmta<W>) -> Self {
        let graph = machine.graph();
        Self {
            labels: (0..machine.tapes()).map(|tape| machine.arc_list().labels(tape)).collect(),
            is_final: machine
                .states()
                .map(|state| !machine.final_weight(state).is_zero())
                .collect(),
            incoming: graph.incoming(),
            components: graph.components(),
            graph,
        }
    }

    /// The least and the greatest sum for each state.
    pub fn range(&self, count: Count) -> Vec<[i64; 2]> {
        ranges(&self.least(count), &self.least(count.negated()))
    }

    /// Bellman–Ford backwards from the final states, component by component.
    pub fn least(&self, count: Count) -> Least {
        let mut sums = vec![INFINITE; self.graph.state_count()];
        let mut cycles = Vec::new();
        for (component, members) in self.components.iter().enumerate().rev() {
            let inherits_cycle = self.leave(component, count, &mut sums);
            let cycle = self.settle(component, count, &mut sums);
            if inherits_cycle || cycle.is_some() {
                members.iter().for_each(|state| sums[state.index()] = -INFINITE);
            }
            cycles.extend(cycle);
        }
        cycles.reverse();
        Least { sums, cycles }
    }

    #[inline]
    fn count(&self, count: Count, arc: usize) -> i64 {
        let reads =
            |tape: Option<usize>| tape.is_some_and(|tape| !self.labels[tape][arc].is_epsilon());
        i64::from(reads(count.plus)) - i64::from(reads(count.minus))
    }

    /// The position and the target of each arc of a state.
    fn arcs(&self, state: StateId) -> impl Iterator<Item = (usize, StateId)> {
        self.graph.arc_range(state).zip(self.graph.successors(state).iter().copied())
    }

    /// Gives each member the best of ending there and of leaving the component at once. Tells
    /// whether a way out leads to a negative cycle.
    fn leave(&self, component: usize, count: Count, sums: &mut [i64]) -> bool {
        let mut inherits_cycle = false;
        for &state in self.components.members(component) {
            let mut best = if self.is_final[state.index()] { 0 } else { INFINITE };
            for (arc, target) in
                self.arcs(state).filter(|&(_, target)| self.components.of(target) != component)
            {
                match sums[target.index()] {
                    INFINITE => {}
                    // Any finite sum will do, so that the component's own cycles are still looked for.
                    sum if sum == -INFINITE => (inherits_cycle, best) = (true, best.min(0)),
                    sum => best = best.min(sum + self.count(count, arc)),
                }
            }
            sums[state.index()] = best;
        }
        inherits_cycle
    }

    /// Spreads the sums within a component, until they settle or a negative cycle shows.
    fn settle(&self, component: usize, count: Count, sums: &mut [i64]) -> Option<Vec<usize>> {
        let members = self.components.members(component);
        // Most components are one state, and need no queue.
        if let [only] = *members {
            let is_negative_loop = |&(arc, target): &(usize, StateId)| {
                target == only && sums[only.index()] < INFINITE && self.count(count, arc) < 0
            };
            return self.arcs(only).find(is_negative_loop).map(|(arc, _)| vec![arc]);
        }
        let sources =
            (0..members.len()).filter(|&place| sums[members[place].index()] < INFINITE).collect();
        let cycle = negative_cycle(members.len(), sources, |place, improved| {
            let state = members[place];
            for (source, arc) in self
                .incoming
                .of(state)
                .filter(|&(source, _)| self.components.of(source) == component)
            {
                let sum = sums[state.index()] + self.count(count, arc);
                if sum < sums[source.index()] {
                    sums[source.index()] = sum;
                    improved(self.components.place(source), arc);
                }
            }
        })?;
        Some(cycle.iter().map(|link| link.arc).collect())
    }
}

/// Joins the least sums of a count and of its negative.
pub(crate) fn ranges(least: &Least, negated: &Least) -> Vec<[i64; 2]> {
    least.sums.iter().zip(&negated.sums).map(|(&low, &high)| [low, -high]).collect()
}
