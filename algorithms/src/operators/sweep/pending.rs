//! The cells of a grid that some paths have reached, in the order in which they can be left.

use std::collections::VecDeque;

use super::grid::PerString;

/// A path that has reached a state at a cell.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Arrival {
    pub cell: usize,
    pub state: u32,
    /// The symbols on its outputs.
    pub length: u32,
    /// The number of the arrival before it, and the arc from there.
    pub came_by: Option<(u32, u32)>,
}

/// Cells are numbered row by row, so every step leads to a later one. The steps that go equally far arrive
/// in order, and so need no heap.
pub(super) struct Pending {
    /// How far a symbol of each string leads.
    strides: PerString<usize>,
    cells: usize,
    by_distance: Vec<(usize, VecDeque<Arrival>)>,
}

impl Pending {
    pub fn new(lengths: impl DoubleEndedIterator<Item = usize>) -> Self {
        let (mut strides, mut cells) = (PerString::new(), 1);
        for length in lengths.rev() {
            strides.insert(0, cells);
            cells *= length + 1;
        }
        Self { strides, cells, by_distance: Vec::new() }
    }

    pub fn last_cell(&self) -> usize {
        self.cells - 1
    }

    #[inline]
    pub fn distance(&self, symbols: impl Iterator<Item = usize>) -> usize {
        symbols.zip(&self.strides).map(|(symbols, stride)| symbols * stride).sum()
    }

    #[inline]
    pub fn locate(&self, mut cell: usize, positions: &mut [usize]) {
        for (position, stride) in positions.iter_mut().zip(&self.strides) {
            (*position, cell) = (cell / stride, cell % stride);
        }
    }

    #[inline]
    pub fn push(&mut self, distance: usize, arrival: Arrival) {
        match self.by_distance.iter_mut().find(|queue| queue.0 == distance) {
            Some((_, queue)) => queue.push_back(arrival),
            None => self.by_distance.push((distance, [arrival].into())),
        }
    }

    /// Takes the first cell, and gives `arrivals` the shortest for each of its states.
    #[inline]
    pub fn pop(&mut self, arrivals: &mut Vec<Arrival>) -> Option<usize> {
        arrivals.clear();
        let cell = self.by_distance.iter().filter_map(|it| Some(it.1.front()?.cell)).min()?;
        for (_, queue) in &mut self.by_distance {
            arrivals.extend(std::iter::from_fn(|| queue.pop_front_if(|it| it.cell == cell)));
        }
        arrivals.sort_unstable();
        arrivals.dedup_by_key(|arrival| arrival.state);
        Some(cell)
    }

    /// For each string, the least position among these and those of all its cells.
    pub fn least_positions(&self, positions: &[usize]) -> PerString<usize> {
        let (mut least, mut own) = (PerString::from(positions), PerString::from(positions));
        for arrival in self.by_distance.iter().flat_map(|(_, queue)| queue) {
            self.locate(arrival.cell, &mut own);
            least.iter_mut().zip(&own).for_each(|(least, &own)| *least = own.min(*least));
        }
        least
    }
}
