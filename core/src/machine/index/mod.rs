//! Finding the arcs of a wide state by their labels.
//!
//! An index puts a state's arcs in order of one tape's label, and then of another's. The arcs
//! with the same first label form a row. One directory leads to the rows, and each long row has a
//! directory of its own, so a look-up by one label or by two takes constant time.

mod cache;
mod directory;
mod sort;

pub(crate) use cache::IndexCache;
pub use cache::{IndexUsage, TapeIndex};

use std::ops::Range;

use crate::Label;
use directory::Directory;

/// Up to this many arcs, scanning is as fast as an index.
pub const NARROW: usize = 12;

/// The index of one state. It names an arc by its position among the state's arcs.
#[derive(Clone, Debug)]
pub struct StateIndex {
    /// The arcs in order of their labels; empty if they lie in that order.
    order: Box<[u32]>,
    rows: Directory,
    /// For each slot of `rows`, where its directory is in `cells`. Empty if no row has one.
    cells_of_row: Box<[u32]>,
    cells: Box<[Directory]>,
    longest_row: usize,
    row_count: usize,
    epsilons: [usize; 2],
}

const NO_CELLS: u32 = u32::MAX;

impl StateIndex {
    /// Indexes arcs by their `first` labels, and then by their `second` ones if given.
    pub fn new(first: &[Label], second: Option<&[Label]>) -> Self {
        let order = sort::order(first, second).unwrap_or_default();
        let arc = |position: usize| order.get(position).map_or(position, |&arc| arc as usize);
        let (mut labels, mut runs) = (Vec::new(), Vec::new());
        let rows = Directory::new(0..first.len(), |position| first[arc(position)], &mut labels);
        let ends = labels.iter().skip(1).map(|&(_, start)| start).chain([first.len() as u32]);
        let lengths =
            labels.iter().zip(ends).map(|(&(label, start), end)| (label, (end - start) as usize));

        let (mut cells_of_row, mut cells) = (Vec::new(), Vec::new());
        if let Some(second) = second {
            let epsilons = (Label::EPSILON, rows.find(Label::EPSILON).1.len());
            let long = [epsilons].into_iter().chain(lengths.clone()).filter(|it| it.1 > NARROW);
            for (slot, row) in long.map(|(label, _)| rows.find(label)) {
                cells_of_row.resize(slot, NO_CELLS);
                cells_of_row.push(cells.len() as u32);
                let row = row.start as usize..row.end as usize;
                cells.push(Directory::new(row, |position| second[arc(position)], &mut runs));
            }
        }
        let second_epsilons = second.unwrap_or(first).iter().filter(|label| label.is_epsilon());
        Self {
            longest_row: lengths.map(|(_, length)| length).max().unwrap_or(0),
            row_count: labels.len(),
            epsilons: [rows.find(Label::EPSILON).1.len(), second_epsilons.count()],
            order,
            rows,
            cells_of_row: cells_of_row.into(),
            cells: cells.into(),
        }
    }

    /// The arcs whose first label is `label`.
    #[inline(always)]
    pub fn row(&self, label: Label) -> Row<'_> {
        let (slot, positions) = self.rows.find(label);
        let cells = self.cells_of_row.get(slot).and_then(|&place| self.cells.get(place as usize));
        Row { positions, order: &self.order, cells }
    }

    /// The most arcs that share a first label other than ε.
    #[inline]
    pub fn longest_row(&self) -> usize {
        self.longest_row
    }

    /// The number of first labels other than ε.
    #[inline]
    pub fn row_count(&self) -> usize {
        self.row_count
    }

    /// The number of arcs with ε as their first label, and as their second.
    #[inline]
    pub fn epsilons(&self) -> [usize; 2] {
        self.epsilons
    }

    fn bytes(&self) -> usize {
        let words = self.order.len() + self.cells_of_row.len();
        size_of::<Self>()
            + 4 * words
            + self.rows.bytes()
            + self.cells.iter().map(Directory::bytes).sum::<usize>()
    }
}

/// The arcs of a state that have one first label.
#[derive(Clone, Debug)]
pub struct Row<'a> {
    positions: Range<u32>,
    order: &'a [u32],
    cells: Option<&'a Directory>,
}

impl Row<'_> {
    /// All arcs of a state that has this many, for which no index is needed.
    #[inline(always)]
    pub fn all(width: usize) -> Self {
        Self { positions: 0..width as u32, order: &[], cells: None }
    }

    /// Whether it is long enough to have a directory of its second labels.
    #[inline(always)]
    pub fn has_cells(&self) -> bool {
        self.cells.is_some()
    }

    /// Its arcs with this second label, if it [has cells](Self::has_cells).
    #[inline(always)]
    pub fn cell(&self, second: Label) -> Option<Self> {
        Some(Self { positions: self.cells?.find(second).1, order: self.order, cells: None })
    }
}

impl Iterator for Row<'_> {
    type Item = u32;

    #[inline(always)]
    fn next(&mut self) -> Option<u32> {
        let position = self.positions.next()?;
        Some(self.order.get(position as usize).copied().unwrap_or(position))
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.positions.size_hint()
    }
}

impl ExactSizeIterator for Row<'_> {}
