//! The outputs of the paths that a walk has found, or of the rows of a list.

use std::ops::Range;

use wmta_core::internal::{check_weight, sort};
use wmta_core::semiring::Commutative;
use wmta_core::{Label, Result};

use super::Reading;
use super::walker::Passage;
use crate::operators::{Attempt, Stop};
use crate::rows::RowIndex;
use crate::support::weights::Ranked;

/// Each distinct output once, with the ⊕ of its paths. Of equal weights the shorter comes first, and then
/// that of the earlier arcs.
pub(crate) struct Outputs<W> {
    /// The strings of each path, each ended with ε.
    labels: Vec<Label>,
    found: Vec<(Range<usize>, W)>,
}

impl<W: Commutative> Reading<'_, W> {
    /// It gives up after so many steps, or arcs of all paths together; after so many paths; and if a path has an unknown symbol
    /// that the string does not decide.
    pub fn depth_first(&self, most_steps: usize, most_paths: usize) -> Attempt<Outputs<W>> {
        let (&Self { machine, walker, .. }, mut arcs_left) = (self, most_steps);
        let mut all = Outputs::new();
        for &(start, weight) in machine.initial_states() {
            let walked = walker.walk(start, &self.keys, most_steps, &mut |path, last| {
                arcs_left =
                    arcs_left.checked_sub(path.len()).filter(|_| all.found.len() < most_paths)?;
                let (first, weights) = (all.labels.len(), machine.arc_list().weights());
                self.spell(path, &mut all.labels)?;
                let weighed = if machine.has_unweighted_arcs() { &[] } else { path };
                let weight =
                    weighed.iter().fold(weight, |weight, &(arc, _)| weight * weights[arc as usize]);
                all.found.push((first..all.labels.len(), weight * machine.final_weight(last)));
                Some(())
            });
            walked.ok_or(Stop::GaveUp)?;
        }
        all.rank()?;
        Ok(all)
    }

    fn spell(&self, path: &[Passage], labels: &mut Vec<Label>) -> Option<()> {
        let symbol = |(arc, position): Passage, tape| self.symbol(arc, tape, || position as usize);
        if !W::IDEMPOTENT && self.machine.is_open() {
            (0..self.machine.tapes())
                .try_for_each(|tape| path.iter().try_for_each(|&it| symbol(it, tape).map(drop)))?;
        }
        for &tape in self.outputs {
            let mut end = labels.len();
            labels.resize(end + path.len() + 1, Label::EPSILON);
            // Which arcs write ε cannot be predicted, so each is written, and then overwritten.
            for &passage in path {
                labels[end] = symbol(passage, tape)?;
                end += usize::from(!labels[end].is_epsilon());
            }
            labels.truncate(end + 1);
        }
        Some(())
    }
}

impl<W: Commutative> Outputs<W> {
    fn new() -> Self {
        Self { labels: Vec::with_capacity(128), found: Vec::with_capacity(8) }
    }

    /// Those of the rows of a list that have this string.
    pub fn of_rows(index: &RowIndex<W>, string: &[Label], outputs: &[usize]) -> Result<Self> {
        let mut all = Self::new();
        for row in index.rows_with(string, outputs) {
            let first = all.labels.len();
            for &tape in outputs {
                all.labels.extend_from_slice(index.rows.string(row, tape));
                all.labels.push(Label::EPSILON);
            }
            all.found.push((first..all.labels.len(), index.rows.weights[row]));
        }
        all.rank().map(|()| all)
    }

    /// The string itself, on so many tapes.
    pub fn of_string(string: &[Label], tapes: usize, weight: W) -> Result<Self> {
        let ended = string.iter().copied().chain([Label::EPSILON]);
        let labels = Vec::from_iter(std::iter::repeat_n(ended, tapes).flatten());
        let mut only = Self { found: vec![(0..labels.len(), weight)], labels };
        only.rank().map(|()| only)
    }

    fn rank(&mut self) -> Result<()> {
        let Self { labels, found } = self;
        let of = |place: &Range<usize>| &labels[place.clone()];
        if found.len() > 1 {
            sort::sort_by(found, |a, b| {
                a.0.len()
                    .cmp(&b.0.len())
                    .then_with(|| of(&a.0).iter().rev().cmp(of(&b.0).iter().rev()))
            });
            found.dedup_by(|(later, weight), (first, sum)| {
                let is_same = of(later) == of(first);
                *sum = if is_same { *sum + *weight } else { *sum };
                is_same
            });
        }
        found.iter().try_for_each(|&(_, weight)| check_weight(weight).map(drop))?;
        found.retain(|(_, weight)| !weight.is_zero());
        if found.len() > 1 {
            let key =
                |(place, weight): &(Range<usize>, W)| (Ranked(*weight), place.len(), place.start);
            sort::sort_by(found, |a, b| key(a).cmp(&key(b)));
        }
        Ok(())
    }

    /// Those of the first so many outputs.
    pub fn symbols(&self, count: usize) -> usize {
        let labels = self.found.iter().take(count).flat_map(|it| &self.labels[it.0.clone()]);
        labels.filter(|label| !label.is_epsilon()).count()
    }

    /// The strings of each output, and its weight.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (impl Iterator<Item = &[Label]>, W)> {
        let strings = |place: &Range<usize>| {
            self.labels[place.start..place.end - 1].split(|label| label.is_epsilon())
        };
        self.found.iter().map(move |(place, weight)| (strings(place), *weight))
    }
}
