use crate::Label;
use crate::machine::{AHEAD, prefetch};

/// Rows of strings that lie elsewhere. No string has ε.
pub struct Cells<'a> {
    strings: Vec<&'a [Label]>,
    pub(super) tapes: usize,
    /// The bits that any label needs.
    pub(super) label_bits: u32,
}

impl<'a> Cells<'a> {
    /// `strings` come row by row, and have no label above `largest`.
    pub fn new(strings: Vec<&'a [Label]>, tapes: usize, largest: Label) -> Self {
        Self { strings, tapes, label_bits: largest.id().max(1).ilog2() + 1 }
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.strings.len() / self.tapes
    }

    /// The strings of a row.
    #[inline]
    pub fn row(&self, row: u32) -> &[&'a [Label]] {
        &self.strings[row as usize * self.tapes..][..self.tapes]
    }

    /// The length of a row's longest string.
    #[inline]
    pub(super) fn length(&self, row: u32) -> usize {
        self.row(row).iter().map(|string| string.len()).max().unwrap_or(0)
    }

    /// Fetches what a loop will soon need, given the row that it takes some turns from now.
    #[inline(always)]
    pub fn prefetch(&self, row_in: impl Fn(usize) -> Option<u32>) {
        if let (Some(near), Some(far)) = (row_in(AHEAD), row_in(2 * AHEAD)) {
            prefetch(&self.strings, far as usize * self.tapes);
            prefetch(&self.strings, (far as usize + 1) * self.tapes - 1);
            for string in self.row(near) {
                prefetch(string, 0);
                prefetch(string, string.len().wrapping_sub(1));
            }
        }
    }
}
