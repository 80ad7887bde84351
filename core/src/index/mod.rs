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
    /// The arcs in order of their labels; `None` if they lie in that order.
    order: Option<Box<[u32]>>,
    rows: Directory,
    /// For each slot of `rows`, where its directory is in `cells`. Empty if no row has one.
    cells_of_row: Box<[u32]>,
    cells: Box<[Directory]>,
    longest_row: usize,
    second_epsilons: usize,
}

const NO_CELLS: u32 = u32::MAX;

impl StateIndex {
    /// Indexes arcs by their `first` labels, and then by their `second` ones if given.
    pub fn new(first: &[Label], second: Option<&[Label]>) -> Self {
        let order = sort::order(first, second);
        let arc =
            |position: usize| order.as_ref().map_or(position, |order| order[position] as usize);
        let mut runs = Vec::new();
        let rows = Directory::new(0..first.len(), |position| first[arc(position)], &mut runs);

        let (mut cells_of_row, mut cells) = (Vec::new(), Vec::new());
        if let Some(second) = second {
            for (slot, row) in rows.ranges().enumerate().filter(|(_, row)| row.len() > NARROW) {
                cells_of_row.resize(slot, NO_CELLS);
                cells_of_row.push(cells.len() as u32);
                cells.push(Directory::new(row, |position| second[arc(position)], &mut runs));
            }
        }
        Self {
            longest_row: rows.ranges().skip(1).map(|row| row.len()).max().unwrap_or(0),
            second_epsilons: second
                .unwrap_or(first)
                .iter()
                .filter(|label| label.is_epsilon())
                .count(),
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
        Row { positions, order: self.order.as_deref(), cells }
    }

    /// The most arcs that share a first label other than ε.
    #[inline]
    pub fn longest_row(&self) -> usize {
        self.longest_row
    }

    /// The number of arcs with ε as their first label, and as their second.
    #[inline]
    pub fn epsilons(&self) -> [usize; 2] {
        [self.rows.find(Label::EPSILON).1.len(), self.second_epsilons]
    }

    fn bytes(&self) -> usize {
        let words = self.order.as_ref().map_or(0, |order| order.len()) + self.cells_of_row.len();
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
    order: Option<&'a [u32]>,
    cells: Option<&'a Directory>,
}

impl Row<'_> {
    /// The number of arcs.
    #[inline]
    pub fn width(&self) -> usize {
        self.positions.len()
    }

    /// Visits every arc.
    #[inline]
    pub fn for_each(&self, mut visit: impl FnMut(u32)) {
        self.positions.clone().for_each(|position| visit(self.arc(position)));
    }

    /// Visits the arcs whose label in `second`, the column that was indexed, is `label`.
    #[inline(always)]
    pub fn for_each_with(&self, second: &[Label], label: Label, mut visit: impl FnMut(u32)) {
        let positions = self.cells.map_or(self.positions.clone(), |cells| cells.find(label).1);
        for position in positions {
            let arc = self.arc(position);
            // With a directory the labels need not be read, which spares a cache miss.
            if self.cells.is_some() || second[arc as usize] == label {
                visit(arc);
            }
        }
    }

    #[inline]
    fn arc(&self, position: u32) -> u32 {
        self.order.map_or(position, |order| order[position as usize])
    }
}
