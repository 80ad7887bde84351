//! From a label to its run in a sorted stretch of labels, in constant time.

use std::ops::Range;
use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use crate::Label;

/// A table over all ids in a span is used if it is at most this many times the labels present.
const MAX_SPARSENESS: usize = 8;

/// Each label has a slot, and each slot a run of positions. Slot 0 is ε's.
///
/// Of the three layouts one is in use, and the other two are empty. They are tried in order, which
/// costs less than asking which it is.
#[derive(Clone, Debug, Default)]
pub(super) struct Directory {
    epsilons: Range<u32>,
    /// The least label after ε.
    least: u32,
    /// This many ids are consecutive and each has `even_length` positions, so a run can be computed.
    even_slots: u32,
    even_length: u32,
    /// Where the run of every id in the span starts.
    dense: Box<[u32]>,
    sparse: Option<Box<Sparse>>,
}

/// Labels that lie far apart.
#[derive(Clone, Debug)]
struct Sparse {
    /// Each label and where its run starts, and then where the last run ends.
    runs: Box<[(Label, u32)]>,
    /// The slot and the run of each. Many states are only scanned, so this waits for a look-up.
    table: OnceLock<FxHashMap<Label, (u32, Range<u32>)>>,
}

impl Sparse {
    fn find(&self, label: Label) -> Option<(usize, Range<u32>)> {
        let entry =
            |(ends, slot): (&[(Label, u32)], u32)| (ends[0].0, (slot, ends[0].1..ends[1].1));
        let table = self.table.get_or_init(|| self.runs.windows(2).zip(1..).map(entry).collect());
        table.get(&label).map(|(slot, run)| (*slot as usize, run.clone()))
    }
}

impl Directory {
    /// `label_at` must not decrease over `positions`. `runs` is left with each label after ε,
    /// and where its run starts.
    pub fn new(
        positions: Range<usize>,
        label_at: impl Fn(usize) -> Label,
        runs: &mut Vec<(Label, u32)>,
    ) -> Self {
        let (start, end) = (positions.start as u32, positions.end as u32);
        runs.clear();
        let mut previous = Label::EPSILON;
        for position in positions {
            let label = label_at(position);
            if label != std::mem::replace(&mut previous, label) {
                runs.push((label, position as u32));
            }
        }
        let Some(&(least, first)) = runs.first() else {
            return Self { epsilons: start..end, ..Self::default() };
        };
        let span = (previous.id() - least.id()) as usize + 1;
        let length = (end - first) / runs.len() as u32;
        let is_even = span == runs.len()
            && first + length * span as u32 == end
            && runs.iter().zip(0..).all(|(&(_, start), slot)| start == first + slot * length);

        let mut directory = Self { epsilons: start..first, least: least.id(), ..Self::default() };
        if is_even {
            (directory.even_slots, directory.even_length) = (span as u32, length);
        } else if span <= MAX_SPARSENESS * runs.len() {
            let mut starts = Vec::with_capacity(span + 1);
            runs.iter().for_each(|&(label, start)| {
                starts.resize((label.id() - least.id()) as usize + 1, start)
            });
            starts.push(end);
            directory.dense = starts.into();
        } else {
            let runs = [runs, &[(Label::EPSILON, end)][..]].concat().into();
            directory.sparse = Some(Box::new(Sparse { runs, table: OnceLock::new() }));
        }
        directory
    }

    /// A label's slot and run. A label that is absent has an empty run, or no slot that exists.
    #[inline(always)]
    pub fn find(&self, label: Label) -> (usize, Range<u32>) {
        let offset = label.id().wrapping_sub(self.least);
        let slot = (offset as usize).wrapping_add(1);
        if offset < self.even_slots {
            let start = self.epsilons.end + offset * self.even_length;
            (slot, start..start + self.even_length)
        } else if label.is_epsilon() {
            (0, self.epsilons.clone())
        } else if let Some(&[start, end, ..]) = self.dense.get(offset as usize..) {
            (slot, start..end)
        } else {
            let found = self.sparse.as_ref().and_then(|sparse| sparse.find(label));
            found.unwrap_or((usize::MAX, 0..0))
        }
    }

    /// With its hash table, if it may get one.
    pub fn bytes(&self) -> usize {
        size_of::<Self>()
            + 4 * self.dense.len()
            + self.sparse.as_ref().map_or(0, |sparse| 32 * sparse.runs.len())
    }
}
