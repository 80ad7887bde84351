//! What a plan is told of the machines.

use rustc_hash::FxHashMap;
use wmta_core::semiring::Semiring;
use wmta_core::{Label, Wmta};

use super::plan::{Facts, TapeId};

pub(super) struct Machines<'a, W>(pub &'a [Wmta<W>]);

impl<W: Semiring> Facts for Machines<'_, W> {
    fn is_acyclic(&self, operand: usize) -> bool {
        self.0[operand].is_acyclic()
    }

    fn has_unknown_symbols(&self, TapeId { operand, tape }: TapeId) -> bool {
        self.0[operand].has_unknown_on(tape)
    }

    fn width(&self, operand: usize) -> usize {
        self.0[operand].arc_count() / self.0[operand].state_count().max(1)
    }

    fn matching_arcs(&self, tapes: [TapeId; 2]) -> u64 {
        let [first, second] = tapes.map(|id| counts(self.0[id.operand].arc_list().labels(id.tape)));
        let [own, other] = tapes.map(|id| &self.0[id.operand].alphabets()[id.tape]);
        let in_second = |label: Label| second.get(&other.label(&own.name(label))?).copied();
        first.into_iter().map(|(label, count)| count * in_second(label).unwrap_or(0)).sum()
    }
}

fn counts(labels: &[Label]) -> FxHashMap<Label, u64> {
    let mut counts = FxHashMap::default();
    labels.iter().for_each(|&label| *counts.entry(label).or_default() += 1);
    counts
}
