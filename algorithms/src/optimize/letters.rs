use wmta_core::internal::prefetch;
use wmta_core::semiring::Semiring;
use wmta_core::{Label, Wmta};

use crate::support::interner::TupleTable;

/// A number for each arc, equal just where the arcs' labels are equal on all tapes.
pub(crate) enum Letters<'a> {
    OneTape(&'a [Label]),
    Numbered(Vec<u32>),
}

impl<'a> Letters<'a> {
    pub fn of<W: Semiring>(machine: &'a Wmta<W>) -> Self {
        // Other tools write an acceptor as two equal tapes.
        let labels = |tape: usize| machine.arc_list().labels(tape);
        if (1..machine.tapes()).all(|tape| labels(tape) == labels(0)) {
            return Self::OneTape(labels(0));
        }
        let (mut table, mut labels) = (TupleTable::new(machine.tapes()), Vec::new());
        let numbers = machine.arc_list().iter().map(|arc| {
            labels.clear();
            labels.extend(arc.labels().map(Label::id));
            table.intern(&labels)
        });
        Self::Numbered(numbers.collect())
    }

    #[inline]
    pub fn prefetch(&self, arc: usize) {
        match self {
            Self::OneTape(labels) => prefetch(labels, arc),
            Self::Numbered(numbers) => prefetch(numbers, arc),
        }
    }

    /// The letter of the arc at a position.
    #[inline]
    pub fn at(&self, arc: usize) -> u32 {
        match self {
            Self::OneTape(labels) => labels[arc].id(),
            Self::Numbered(numbers) => numbers[arc],
        }
    }
}
