//! From a label to its run in a sorted stretch of labels, in constant time.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::Label;

/// A table over all ids in a span is used if it is at most this many times the labels present.
const MAX_SPARSENESS: usize = 8;

/// Each label has a slot, and each slot a run of positions. Slot 0 is ε's.
#[derive(Clone, Debug)]
pub(super) struct Directory {
    epsilons: Range<u32>,
    /// The least label after ε.
    least: u32,
    /// The number of slots after ε's.
    slots: u32,
    layout: Layout,
}

#[derive(Clone, Debug)]
enum Layout {
    /// The ids are consecutive and each has `length` positions, so a run can be computed.
    Even { length: u32 },
    /// A slot for every id in the span.
    Dense { starts: Box<[u32]> },
    /// A slot for every id that is present.
    Sparse { starts: Box<[u32]>, slots: Box<FxHashMap<Label, u32>> },
}

impl Directory {
    /// `label_at` must not decrease over `positions`. `runs` is scratch space.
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
            return Self {
                epsilons: start..end,
                least: 1,
                slots: 0,
                layout: Layout::Even { length: 0 },
            };
        };
        let span = (previous.id() - least.id()) as usize + 1;
        let length = (end - first) / runs.len() as u32;
        let is_even = span == runs.len()
            && first + length * span as u32 == end
            && runs.iter().zip(0..).all(|(&(_, start), slot)| start == first + slot * length);

        let (slots, layout) = if is_even {
            (span, Layout::Even { length })
        } else if span <= MAX_SPARSENESS * runs.len() {
            let mut starts = Vec::with_capacity(span + 1);
            runs.iter().for_each(|&(label, start)| {
                starts.resize((label.id() - least.id()) as usize + 1, start)
            });
            starts.push(end);
            (span, Layout::Dense { starts: starts.into() })
        } else {
            let starts = runs.iter().map(|&(_, start)| start).chain([end]).collect();
            (
                runs.len(),
                Layout::Sparse {
                    starts,
                    slots: Box::new(runs.iter().map(|&(label, _)| label).zip(0..).collect()),
                },
            )
        };
        Self { epsilons: start..first, least: least.id(), slots: slots as u32, layout }
    }

    /// A label's slot and run. A label that is absent has an empty run and no slot that exists.
    #[inline(always)]
    pub fn find(&self, label: Label) -> (usize, Range<u32>) {
        if label.is_epsilon() {
            return (0, self.epsilons.clone());
        }
        let offset = match &self.layout {
            Layout::Sparse { slots, .. } => slots.get(&label).copied().unwrap_or(self.slots),
            _ => label.id().wrapping_sub(self.least),
        };
        if offset < self.slots {
            (offset as usize + 1, self.run(offset))
        } else {
            (usize::MAX, 0..0)
        }
    }

    /// The run of every slot.
    pub fn ranges(&self) -> impl Iterator<Item = Range<usize>> {
        let runs = std::iter::once(self.epsilons.clone())
            .chain((0..self.slots).map(|offset| self.run(offset)));
        runs.map(|run| run.start as usize..run.end as usize)
    }

    #[inline]
    fn run(&self, offset: u32) -> Range<u32> {
        match &self.layout {
            Layout::Even { length } => {
                let start = self.epsilons.end + offset * length;
                start..start + length
            }
            Layout::Dense { starts } | Layout::Sparse { starts, .. } => {
                starts[offset as usize]..starts[offset as usize + 1]
            }
        }
    }

    pub fn bytes(&self) -> usize {
        size_of::<Self>()
            + match &self.layout {
                Layout::Even { .. } => 0,
                Layout::Dense { starts } => 4 * starts.len(),
                Layout::Sparse { starts, slots } => 4 * starts.len() + 9 * slots.capacity(),
            }
    }
}
