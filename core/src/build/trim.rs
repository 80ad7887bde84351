//! Removing the states that lie on no path from an initial to a final state.

use crate::machine::Graph;
use crate::machine::Storage;
use crate::semiring::Semiring;
use crate::{StateId, Wmta};

impl<W: Semiring> Wmta<W> {
    /// The machine without the states that lie on no path from an initial to a final state.
    ///
    /// The others keep their order. Time is linear, and a machine that is trim is not copied.
    #[must_use]
    pub fn trim(&self) -> Self {
        let Some(useful) = self.useful_states_unless_all() else { return self.clone() };
        let mut storage = Storage::clone(&self.storage);
        storage.retain_states(&useful);
        Self::from_storage(storage).known_trim()
    }

    pub(crate) fn known_trim(self) -> Self {
        self.derived.facts.trim.get_or_init(|| true);
        self
    }

    /// Marks the states that lie on a path from an initial to a final state, unless all do.
    pub(crate) fn useful_states_unless_all(&self) -> Option<Vec<bool>> {
        if self.derived.facts.trim.get() == Some(&true) {
            return None;
        }
        let mut useful = self.storage.coaccessible();
        let accessible =
            self.graph().reachable(self.initial_states().iter().map(|&(state, _)| state));
        useful.iter_mut().zip(accessible).for_each(|(useful, accessible)| *useful &= accessible);
        (!self.derived.facts.trim.get_or_init(|| !useful.contains(&false))).then_some(useful)
    }
}

/// Whether a final state can be reached.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Liveness {
    Dead,
    Unsettled,
    Live,
}

impl<W: Semiring> Storage<W> {
    pub(crate) fn coaccessible(&self) -> Vec<bool> {
        let own = |weight: &W| if weight.is_zero() { Liveness::Unsettled } else { Liveness::Live };
        settle(
            &Graph::borrowed(&self.offsets, &self.arcs.targets),
            self.finals.iter().map(own).collect(),
        )
    }

    /// Keeps the marked states and the arcs between them, in place.
    pub(crate) fn retain_states(&mut self, keep: &[bool]) {
        if !keep.contains(&false) {
            return;
        }
        let mut count = 0;
        let renumber = |&kept: &bool| {
            count += u32::from(kept);
            StateId::new(count.wrapping_sub(1))
        };
        let renumbered: Vec<StateId> = keep.iter().map(renumber).collect();

        // The arcs move in stretches, a column at a time.
        const STRETCH: usize = 1024;
        let (mut moved, mut pending) = (0, Vec::new());
        for old in (0..keep.len()).filter(|&old| keep[old]) {
            let (new, arcs) = (renumbered[old].index(), self.offsets[old]..self.offsets[old + 1]);
            self.offsets[new] = (moved + pending.len()) as u32;
            self.finals[new] = self.finals[old];
            for (arc, target) in arcs.clone().zip(&self.arcs.targets[arcs.start as usize..]) {
                if keep[target.index()] {
                    pending.push(arc);
                }
            }
            if pending.len() >= STRETCH || new + 1 == count as usize {
                self.arcs.gather(&pending, moved);
                moved += pending.len();
                pending.clear();
            }
        }
        self.arcs.truncate(moved);
        self.finals.truncate(count as usize);
        self.offsets.truncate(count as usize);
        self.offsets.push(moved as u32);
        self.initial.retain(|(state, _)| keep[state.index()]);
        let states = self.initial.iter_mut().map(|(state, _)| state).chain(&mut self.arcs.targets);
        states.for_each(|state| *state = renumbered[state.index()]);
    }
}

/// Marks the states that lead to a live one. A few sweeps, back and forth, usually settle every
/// state of a freshly built machine, and spare building the reversed graph.
fn settle(graph: &Graph<'_>, mut liveness: Vec<Liveness>) -> Vec<bool> {
    const SWEEPS: usize = 8;
    let mut is_unsettled = |&state: &StateId| {
        if liveness[state.index()] == Liveness::Live {
            return false;
        }
        let mut own = Liveness::Dead;
        for target in graph.successors(state) {
            if liveness[target.index()] != Liveness::Dead {
                own = liveness[target.index()];
                if own == Liveness::Live {
                    break;
                }
            }
        }
        liveness[state.index()] = own;
        own == Liveness::Unsettled
    };
    let mut unsettled: Vec<StateId> = graph.states().rev().filter(&mut is_unsettled).collect();
    for _ in 1..SWEEPS {
        let before = unsettled.len();
        unsettled.retain(&mut is_unsettled);
        if unsettled.len() == before {
            return liveness.into_iter().map(|own| own == Liveness::Live).collect();
        }
        unsettled.reverse();
    }
    graph
        .reversed()
        .reachable(graph.states().filter(|state| liveness[state.index()] == Liveness::Live))
}
