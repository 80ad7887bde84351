//! Removing the states that lie on no path from an initial to a final state.

use crate::graph::Graph;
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

impl<W: Semiring> Storage<W> {
    pub(crate) fn coaccessible(&self) -> Vec<bool> {
        // A few sweeps, back and forth, usually settle every state of a freshly built machine,
        // and spare building the reversed graph.
        const SWEEPS: usize = 8;
        let graph = Graph::borrowed(&self.offsets, &self.arcs.targets);
        let mut live: Vec<bool> = self.finals.iter().map(|weight| !weight.is_zero()).collect();
        let mut unsettled: Vec<StateId> =
            graph.states().filter(|state| !live[state.index()]).collect();
        for _ in 0..SWEEPS {
            let before = unsettled.len();
            unsettled.reverse();
            unsettled.retain(|&state| {
                live[state.index()] =
                    graph.successors(state).iter().any(|target| live[target.index()]);
                !live[state.index()]
            });
            if unsettled.len() == before {
                return live;
            }
        }
        graph.reversed().reachable(graph.states().filter(|state| live[state.index()]))
    }

    /// Keeps the marked states and the arcs between them, in place.
    pub(crate) fn retain_states(&mut self, keep: &[bool]) {
        if !keep.contains(&false) {
            return;
        }
        let mut count = 0;
        let renumber = |&kept: &bool| {
            count += u32::from(kept);
            kept.then(|| StateId::new(count - 1))
        };
        let renumbered: Vec<Option<StateId>> = keep.iter().map(renumber).collect();

        let mut arcs = 0;
        for (old, new) in renumbered.iter().enumerate() {
            let Some(new) = new else { continue };
            let range = self.offsets[old] as usize..self.offsets[old + 1] as usize;
            self.offsets[new.index()] = arcs as u32;
            self.finals[new.index()] = self.finals[old];
            for arc in range {
                if let Some(target) = renumbered[self.arcs.targets[arc].index()] {
                    self.arcs.copy_within(arc, arcs);
                    self.arcs.targets[arcs] = target;
                    arcs += 1;
                }
            }
        }
        self.arcs.truncate(arcs);
        self.finals.truncate(count as usize);
        self.offsets.truncate(count as usize);
        self.offsets.push(arcs as u32);
        self.initial
            .retain_mut(|(state, _)| renumbered[state.index()].map(|new| *state = new).is_some());
    }
}
