//! Sorting rows by as many labels at a time as fit a number. Only rows that tie are read again.

use super::Cells;
use crate::control::checkpoint;
use crate::semiring::Semiring;
use crate::{Label, Result};

/// Which labels of two rows are compared first.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum RowOrder {
    /// All those of the first tape, as in a dictionary.
    TapeByTape,
    /// The first of each tape, as on the arcs of a machine.
    ArcByArc,
}

/// The distinct rows in order.
pub struct Sorted {
    /// Of equal rows, the first.
    pub rows: Vec<u32>,
    /// [Arc by arc](RowOrder::ArcByArc), how many arcs each has in common with the one before.
    pub(super) shared: Vec<u32>,
    /// Each other row, with the first that equals it.
    pub repeats: Vec<(u32, u32)>,
}

impl Sorted {
    /// Adds the weight of each repeated row to that of its first.
    pub fn add_up<W: Semiring>(&self, weights: &mut [W]) {
        for &(row, first) in &self.repeats {
            weights[first as usize] = weights[first as usize] + weights[row as usize];
        }
    }
}

#[derive(Clone, Copy)]
struct Item {
    /// Some labels, of which the first has the highest bits. A `u128` would add padding.
    key: (u64, u64),
    row: u32,
    has_more: bool,
}

const REPEATED: u32 = u32::MAX;

impl Cells<'_> {
    /// Sorts the rows by their labels' ids, with ε for what is missing of a string.
    ///
    /// # Errors
    /// If the work is cancelled.
    pub fn sort(&self, order: RowOrder) -> Result<Sorted> {
        let unread = |row| Item { key: (0, 0), row, has_more: true };
        let mut items = Vec::from_iter((0..self.rows() as u32).map(unread));
        let (mut shared, mut ties, mut steps) =
            (vec![0; items.len()], vec![(0..items.len(), 0)], 0);
        while let Some((range, done)) = ties.pop() {
            let (mut place, tied) = (range.start, &mut items[range]);
            for at in 0..tied.len() {
                self.prefetch(|turns| tied.get(at + turns).map(|item| item.row));
                tied[at] = self.item(tied[at].row, order, done);
                steps += 1;
                checkpoint(steps)?;
            }
            tied.sort_unstable_by_key(|item| (item.key, item.row));
            let mut before = None;
            for run in tied.chunk_by(|a, b| a.key == b.key) {
                let key = u128::from(run[0].key.0) << u64::BITS | u128::from(run[0].key.1);
                if let Some(before) = before.replace(key) {
                    let labels = done + ((before ^ key).leading_zeros() / self.label_bits) as usize;
                    shared[place] = (labels / self.tapes) as u32;
                }
                if run.len() > 1 && run.iter().any(|item| item.has_more) {
                    ties.push((place..place + run.len(), done + self.labels_in_key()));
                } else {
                    shared[place + 1..place + run.len()].fill(REPEATED);
                }
                place += run.len();
            }
        }

        let (mut rows, mut repeats) = (Vec::with_capacity(items.len()), Vec::new());
        for (item, &shared) in items.iter().zip(&shared) {
            match rows.last() {
                Some(&first) if shared == REPEATED => repeats.push((item.row, first)),
                _ => rows.push(item.row),
            }
        }
        shared.retain(|&shared| shared != REPEATED);
        Ok(Sorted { rows, shared, repeats })
    }

    fn labels_in_key(&self) -> usize {
        (u128::BITS / self.label_bits) as usize
    }

    /// A row with the labels that follow its first `done`.
    #[inline]
    fn item(&self, row: u32, order: RowOrder, done: usize) -> Item {
        let (strings, room) = (self.row(row), self.labels_in_key());
        let (mut key, mut taken) = (0u128, 0);
        // Labels have at most 32 bits, and the mask tells the compiler so.
        let mut take = |label: &Label| key = key << (self.label_bits & 63) | u128::from(label.id());
        let left = if order == RowOrder::TapeByTape {
            let mut skipped = done;
            for string in strings {
                if let Some(rest) = string.get(skipped..) {
                    rest.iter().chain([&Label::EPSILON]).take(room - taken).for_each(&mut take);
                    taken = room.min(taken + rest.len() + 1);
                }
                skipped = skipped.saturating_sub(string.len() + 1);
            }
            strings.iter().map(|string| string.len() + 1).sum::<usize>().saturating_sub(done)
        } else {
            let left = (self.length(row) * self.tapes).saturating_sub(done);
            let (mut arc, mut tape) = (done / self.tapes, done % self.tapes);
            taken = left.min(room);
            for _ in 0..taken {
                take(strings[tape].get(arc).unwrap_or(&Label::EPSILON));
                (arc, tape) = if tape + 1 == self.tapes { (arc + 1, 0) } else { (arc, tape + 1) };
            }
            left
        };
        let key = key.unbounded_shl(u128::BITS - taken as u32 * self.label_bits);
        Item { key: ((key >> u64::BITS) as u64, key as u64), row, has_more: left > room }
    }
}
