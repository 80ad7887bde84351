//! The outputs of the paths that a walk has found, or of the rows of a list.

use std::ops::Range;

use smallvec::SmallVec;
use wmta_core::internal::{check_weight, sort};
use wmta_core::semiring::Commutative;
use wmta_core::{Label, Result, Wmta};

use super::row_index::RowIndex;
use super::walk::{Passage, Walker};
use crate::support::weights::Ranked;

/// How many arcs all paths together may have, for each symbol and once more.
const ARCS_PER_SYMBOL: usize = 1024;

/// Each distinct output once, with the ⊕ of its paths. Of equal weights the shorter comes first, and then
/// that of the earlier arcs.
pub(super) struct Outputs<W> {
    /// The strings of each path, each ended with ε.
    labels: SmallVec<[Label; 128]>,
    found: SmallVec<[(Range<usize>, W); 8]>,
}

/// A machine with a string on one tape, and the tapes that are wanted.
pub(super) struct Reading<'a, W> {
    pub machine: &'a Wmta<W>,
    pub walker: &'a Walker,
    pub tape: usize,
    pub string: &'a [Label],
    pub outputs: &'a [usize],
}

impl<W: Commutative> Reading<'_, W> {
    /// `None` if there are too many paths, or one has an unknown symbol that the string does not decide.
    pub fn outputs(&self, most_steps: usize) -> Result<Option<Outputs<W>>> {
        let (&Self { machine, walker, .. }, keys) = (self, self.keys());
        let (mut all, mut arcs_left) = (
            Outputs { labels: SmallVec::new(), found: SmallVec::new() },
            most_steps.min(ARCS_PER_SYMBOL * (keys.len() + 1) + 2 * machine.arc_count()),
        );
        for &(start, weight) in machine.initial_states() {
            let walked = walker.walk(start, &keys, most_steps, &mut |path, last| {
                arcs_left = arcs_left.checked_sub(path.len())?;
                let (first, weights) = (all.labels.len(), machine.arc_list().weights());
                self.spell(path, &mut all.labels)?;
                let weighed = if machine.has_unweighted_arcs() { &[] } else { path };
                let weight =
                    weighed.iter().fold(weight, |weight, &(arc, _)| weight * weights[arc as usize]);
                all.found.push((first..all.labels.len(), weight * machine.final_weight(last)));
                Some(())
            });
            if walked.is_none() {
                return Ok(None);
            }
        }
        all.rank().map(|()| Some(all))
    }

    /// The best output alone, where ⊕ picks and the machine has no flags. `None` as for all outputs.
    pub fn best_output(&self, most_steps: usize) -> Option<Outputs<W>> {
        let mut best = Outputs { labels: SmallVec::new(), found: SmallVec::new() };
        if let Some((path, weight)) =
            self.walker.best_path(self.machine, &self.keys(), self.outputs, most_steps)?
        {
            self.spell(&path, &mut best.labels)?;
            best.found.push((0..best.labels.len(), weight));
        }
        Some(best)
    }

    fn keys(&self) -> SmallVec<[u32; 64]> {
        let known = self.machine.alphabets()[0].table().filter(|_| self.machine.is_open());
        let key =
            |&label: &Label| Walker::key(label, known.is_some_and(|known| !known.contains(label)));
        self.string.iter().map(key).collect()
    }

    fn spell(&self, path: &[Passage], labels: &mut SmallVec<[Label; 128]>) -> Option<()> {
        let (columns, checks) = (self.machine.arc_list().columns(), &self.walker.checks);
        let symbol = |(arc, position): Passage, tape: usize| match columns[tape][arc as usize] {
            label if label.is_unknown() && self.machine.is_open() => {
                (columns[self.tape][arc as usize] == label).then(|| self.string[position as usize])
            }
            _ if checks.is_on_tape(checks.list_of(arc as usize), tape) => Some(Label::EPSILON),
            label => Some(label),
        };
        if !W::IDEMPOTENT && self.machine.is_open() {
            (0..columns.len())
                .try_for_each(|tape| path.iter().try_for_each(|&it| symbol(it, tape).map(drop)))?;
        }
        for &tape in self.outputs {
            for &passage in path {
                match symbol(passage, tape)? {
                    Label::EPSILON => {}
                    label => labels.push(label),
                }
            }
            labels.push(Label::EPSILON);
        }
        Some(())
    }
}

impl<W: Commutative> Outputs<W> {
    /// Those of the rows of a list that have this string.
    pub fn of_rows(index: &RowIndex<W>, string: &[Label], outputs: &[usize]) -> Result<Self> {
        let mut all = Self { labels: SmallVec::new(), found: SmallVec::new() };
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

    fn rank(&mut self) -> Result<()> {
        let Self { labels, found } = self;
        let of = |place: &Range<usize>| &labels[place.clone()];
        if found.len() > 1 {
            sort::sort_by(found, |a, b| of(&a.0).cmp(of(&b.0)));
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
