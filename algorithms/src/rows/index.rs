//! The rows of a list by their string on one tape, for look-up.
//!
//! A dictionary's paths part wherever any tape differs. A walk that knows one tape has to follow all
//! the rows that begin like its input, which are hundreds in a million. A hash finds just its own.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;
use wmta_core::internal::prefetch;
use wmta_core::semiring::Commutative;
use wmta_core::{Label, Wmta};

use super::{Buckets, Rows, is_long_list};

#[derive(Debug)]
pub(crate) struct RowIndex<W> {
    /// In order of their buckets, which spares a look-up two cache misses.
    pub rows: Rows<W>,
    buckets: Buckets,
    tape: usize,
}

impl<W: Commutative> RowIndex<W> {
    /// `None` unless the machine is a long list of several tapes, without flag diacritics. Also if the
    /// work is cancelled, so a caller that keeps the answer must not be watched.
    pub fn new(machine: &Wmta<W>, tape: usize) -> Option<Self> {
        let is_wanted = machine.tapes() > 1 && !machine.has_flags() && is_long_list(machine);
        let mut rows = is_wanted.then(|| Rows::of(machine, &[], usize::MAX))?.ok()??;
        let values =
            Vec::from_iter((0..rows.len()).map(|row| bucket(rows.string(row, tape), &rows)));
        let mut buckets = Buckets::new(&values, rows.len().next_power_of_two());
        rows.select(&std::mem::take(&mut buckets.rows));
        Some(Self { rows, buckets, tape })
    }

    /// The rows with a string. Their strings on the `wanted` tapes are fetched meanwhile.
    pub fn rows_with(&self, string: &[Label], wanted: &[usize]) -> impl Iterator<Item = usize> {
        self.buckets.range(bucket(string, &self.rows)).filter(move |&row| {
            prefetch(&self.rows.weights, row);
            wanted.iter().for_each(|&tape| prefetch(self.rows.string(row, tape), 0));
            self.rows.string(row, self.tape) == string
        })
    }
}

fn bucket<W: Commutative>(string: &[Label], rows: &Rows<W>) -> u32 {
    FxBuildHasher.hash_one(string) as u32 & (rows.len().next_power_of_two() - 1) as u32
}
