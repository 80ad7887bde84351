use std::cell::Cell;
use std::collections::TryReserveError;
use std::fmt;
use std::ops::Range;

use super::reserve_ahead;
use crate::Label;

/// A state's number in its machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct StateId(u32);

impl StateId {
    /// The state with this number.
    #[inline]
    pub const fn new(number: u32) -> Self {
        Self(number)
    }

    /// The state's number.
    #[inline]
    pub const fn number(self) -> u32 {
        self.0
    }

    /// The state's number, for indexing.
    #[inline]
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

impl fmt::Display for StateId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// Arcs without their sources, in a column for each tape, one for weights and one for targets.
#[derive(Clone, Debug, PartialEq)]
pub struct ArcList<W> {
    pub(crate) labels: Vec<Vec<Label>>,
    pub(crate) weights: Vec<W>,
    pub(crate) targets: Vec<StateId>,
}

impl<W: Copy> ArcList<W> {
    /// An empty list for arcs of this many tapes.
    pub fn new(tapes: usize) -> Self {
        Self { labels: vec![Vec::new(); tapes], weights: Vec::new(), targets: Vec::new() }
    }

    /// The number of tapes.
    pub fn tapes(&self) -> usize {
        self.labels.len()
    }

    /// The number of arcs.
    #[inline]
    pub fn len(&self) -> usize {
        self.targets.len()
    }

    /// Whether there is no arc.
    pub fn is_empty(&self) -> bool {
        self.targets.is_empty()
    }

    /// Removes the arcs and keeps the memory.
    pub fn clear(&mut self) {
        self.truncate(0);
    }

    /// Adds an arc that has `label(tape)` on each tape.
    #[inline]
    pub fn push(&mut self, target: StateId, weight: W, mut label: impl FnMut(usize) -> Label) {
        for (tape, column) in self.labels.iter_mut().enumerate() {
            column.push(label(tape));
        }
        self.weights.push(weight);
        self.targets.push(target);
    }

    /// The arcs in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = ArcRef<'_, W>> + Clone {
        self.slice(0..self.len())
    }
}

/// Access by column, for the algorithms' inner loops.
#[doc(hidden)]
impl<W: Copy> ArcList<W> {
    #[inline]
    pub fn get(&self, position: usize) -> ArcRef<'_, W> {
        ArcRef { list: self, position }
    }

    #[inline]
    pub fn slice(
        &self,
        positions: Range<usize>,
    ) -> impl ExactSizeIterator<Item = ArcRef<'_, W>> + Clone {
        positions.map(|position| self.get(position))
    }

    #[inline]
    pub fn labels(&self, tape: usize) -> &[Label] {
        &self.labels[tape]
    }

    #[inline]
    pub fn columns(&self) -> &[Vec<Label>] {
        &self.labels
    }

    #[inline]
    pub fn weights(&self) -> &[W] {
        &self.weights
    }

    #[inline]
    pub fn targets(&self) -> &[StateId] {
        &self.targets
    }

    /// The caller leaves all columns equally long.
    #[inline]
    pub fn columns_mut(&mut self) -> (&mut [Vec<Label>], &mut Vec<W>, &mut Vec<StateId>) {
        (&mut self.labels, &mut self.weights, &mut self.targets)
    }

    pub fn reserve(&mut self, more: usize) {
        self.weights.reserve(more);
        self.targets.reserve(more);
        self.labels.iter_mut().for_each(|column| column.reserve(more));
    }

    /// The same for a list that is likely to go on growing.
    #[inline]
    pub(crate) fn reserve_ahead(&mut self, more: usize) {
        reserve_ahead(&mut self.weights, more);
        reserve_ahead(&mut self.targets, more);
        self.labels.iter_mut().for_each(|column| reserve_ahead(column, more));
    }

    pub(crate) fn try_reserve(&mut self, more: usize) -> Result<(), TryReserveError> {
        self.weights.try_reserve(more)?;
        self.targets.try_reserve(more)?;
        self.labels.iter_mut().try_for_each(|column| column.try_reserve(more))
    }

    pub(crate) fn shrink_to_fit(&mut self) {
        self.labels.iter_mut().for_each(Vec::shrink_to_fit);
        self.weights.shrink_to_fit();
        self.targets.shrink_to_fit();
    }

    pub fn extend_from(&mut self, other: &Self, positions: Range<usize>) {
        for (column, source) in self.labels.iter_mut().zip(&other.labels) {
            column.extend_from_slice(&source[positions.clone()]);
        }
        self.weights.extend_from_slice(&other.weights[positions.clone()]);
        self.targets.extend_from_slice(&other.targets[positions]);
    }

    pub fn truncate(&mut self, len: usize) {
        self.labels.iter_mut().for_each(|column| column.truncate(len));
        self.weights.truncate(len);
        self.targets.truncate(len);
    }

    /// Copies the arcs at some rising positions to `to` and on, which is not past the first.
    pub fn gather(&mut self, positions: &[u32], to: usize) {
        fn gather<T: Copy>(column: &mut [T], positions: &[u32], to: usize) {
            let column = Cell::from_mut(column).as_slice_of_cells();
            let pairs = column[to..].iter().zip(positions);
            pairs.for_each(|(to, &from)| to.set(column[from as usize].get()));
        }
        self.labels.iter_mut().for_each(|column| gather(column, positions, to));
        gather(&mut self.weights, positions, to);
        gather(&mut self.targets, positions, to);
    }

    /// Of the arcs from `start` on, keeps those that have each `(tape, label)` of `wanted`.
    pub fn retain_with(&mut self, start: usize, wanted: &[(usize, Label)]) {
        let mut kept = start;
        for arc in start..self.len() {
            if wanted.iter().all(|&(tape, label)| self.get(arc).label(tape) == label) {
                self.copy_within(arc, kept);
                kept += 1;
            }
        }
        self.truncate(kept);
    }

    /// Overwrites the arc at `to` with the one at `from`.
    #[inline]
    pub fn copy_within(&mut self, from: usize, to: usize) {
        self.labels.iter_mut().for_each(|column| column[to] = column[from]);
        self.weights[to] = self.weights[from];
        self.targets[to] = self.targets[from];
    }
}

/// One arc of a machine or of an [`ArcList`].
#[derive(Clone, Copy)]
pub struct ArcRef<'a, W> {
    list: &'a ArcList<W>,
    position: usize,
}

impl<'a, W: Copy> ArcRef<'a, W> {
    /// The state that the arc leads to.
    #[inline]
    pub fn target(self) -> StateId {
        self.list.targets[self.position]
    }

    /// The arc's weight.
    #[inline]
    pub fn weight(self) -> W {
        self.list.weights[self.position]
    }

    /// The label on a tape. An arc reads nothing on a tape that it lacks, so that gives ε.
    #[inline]
    pub fn label(self, tape: usize) -> Label {
        self.list.labels.get(tape).map_or(Label::EPSILON, |column| column[self.position])
    }

    /// The labels of all tapes.
    #[inline]
    pub fn labels(self) -> impl ExactSizeIterator<Item = Label> + Clone + 'a {
        let position = self.position;
        self.list.labels.iter().map(move |column| column[position])
    }

    /// Whether the arc has ε on every tape.
    #[inline]
    pub fn is_epsilon(self) -> bool {
        self.labels().all(Label::is_epsilon)
    }

    #[doc(hidden)]
    #[inline]
    pub fn position(self) -> usize {
        self.position
    }
}

impl<W: Copy + fmt::Debug> fmt::Debug for ArcRef<'_, W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ArcRef")
            .field("labels", &self.labels().collect::<Vec<_>>())
            .field("weight", &self.weight())
            .field("target", &self.target())
            .finish()
    }
}
