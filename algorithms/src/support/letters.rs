//! An arc's labels as one letter.

use std::borrow::Cow;

use wmta_core::semiring::Semiring;
use wmta_core::{Label, Wmta};

use super::interner::TupleTable;

/// A number for each arc, equal just where the arcs' labels are equal. It is 0 where all are ε.
pub(crate) struct Letters<'a>(pub Cow<'a, [Label]>);

impl<'a> Letters<'a> {
    pub fn of<W: Semiring>(machine: &'a Wmta<W>) -> Self {
        Self::of_columns(machine.arc_list().columns())
    }

    /// Those of some tapes. They are borrowed only from the first.
    pub fn of_columns(columns: &'a [Vec<Label>]) -> Self {
        // Other tools write an acceptor as two equal tapes.
        if columns[1..].iter().all(|column| *column == columns[0]) {
            return Self(Cow::Borrowed(&columns[0]));
        }
        let (mut table, mut labels) = (TupleTable::new(columns.len()), vec![0; columns.len()]);
        table.intern(&labels);
        let number = |arc: usize| {
            labels.iter_mut().zip(columns).for_each(|(own, column)| *own = column[arc].id());
            Label::new(table.intern(&labels))
        };
        Self((0..columns[0].len()).map(number).collect())
    }

    /// The letter of the arc at a position.
    #[inline]
    pub fn at(&self, arc: usize) -> u32 {
        self.0[arc].id()
    }
}
