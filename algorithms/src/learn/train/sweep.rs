//! The forward–backward pass over one row, for a machine of few states.
//!
//! The [dense sweep](crate::operators::sweep) gives the backward sums, and on the reversed machine and strings the
//! forward ones. It lists no edges, and is several times as fast as the [trellis](super::trellis).

use std::ops::{Add, Range};

use wmta_core::Result;
use wmta_core::internal::Budget;
use wmta_core::semiring::Zero;

use super::Trainer;
use crate::operators::sweep::grid::{
    Accumulator, Grid, Keep, PerString, Program, Read, Step, sweep,
};

/// Every step is tried in every cell, so a machine with more is left to the trellis, which follows what is reached.
const MOST_STEPS: usize = 48;
/// Each run of rows has counts of its own for all entries.
const MOST_ENTRIES: usize = 1 << 18;
/// Plain probabilities are trusted while nothing can be more than e to this times the total, or over one.
const RANGE: f64 = 550.0;

/// Unlike a real weight, it does not look for underflow.
#[derive(Clone, Copy)]
struct Probability(f64);

impl Add for Probability {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl Zero for Probability {
    fn zero() -> Self {
        Self(0.0)
    }
    fn is_zero(&self) -> bool {
        self.0 == 0.0
    }
}

impl Accumulator for Probability {
    #[inline(always)]
    fn accumulate(self, a: Self, b: Self) -> Self {
        Self(self.0 + a.0 * b.0)
    }
}

/// What all rows of a round share.
pub(super) struct Sweep<'a> {
    trainer: &'a Trainer,
    /// Those of the machine, and of its reversal.
    steps: [Vec<Step>; 2],
    /// The sum of the arcs of each entry, which differ only on hidden tapes.
    table: Vec<Probability>,
    entry_of_arc: Vec<usize>,
    /// The machine's weights.
    probabilities: Vec<Probability>,
    /// The logarithm of the most that one step can multiply a sum by, or 0.
    growth: f64,
}

impl<'a> Sweep<'a> {
    /// `None` if the machine is too large for tables, or has an arc that reads nothing on the given tapes.
    pub fn new(trainer: &'a Trainer) -> Option<Self> {
        let Trainer { machine, index, weights, layout, .. } = trainer;
        let probabilities =
            Vec::from_iter(weights.iter().map(|cost| Probability((-cost.value()).exp())));
        let (mut kinds, mut steps, mut table) = (Vec::new(), Vec::new(), Vec::new());
        let (mut entry_of_arc, mut arcs) = (vec![0; layout.arcs], 0);
        for (source, reads, key, step) in index.arcs() {
            let (arc, target) = (step.arc as usize, step.target as usize);
            let place =
                kinds.iter().position(|&it| it == [source, target, reads]).unwrap_or(kinds.len());
            if place == kinds.len() {
                let fits = |&last: &usize| last < MOST_ENTRIES - table.len() && place < MOST_STEPS;
                let (first, last) =
                    (table.len(), usize::try_from(index.last_key(reads)).ok().filter(fits)?);
                let read =
                    |&stride: &u64| Read { length: (stride > 0).into(), stride: stride as usize };
                steps.push(Step {
                    source,
                    target,
                    first,
                    reads: index.strides[reads].iter().map(read).collect(),
                });
                kinds.push([source, target, reads]);
                table.resize(first + last + 1, Probability::zero());
            }
            entry_of_arc[arc] = steps[place].first + key as usize;
            table[entry_of_arc[arc]].0 += probabilities[arc].0;
            arcs += 1;
        }
        let sum = |places: Range<usize>| probabilities[places].iter().map(|it| it.0).sum::<f64>();
        let ways_on = machine
            .states()
            .zip(layout.finals())
            .map(|(state, end)| sum(machine.arc_range(state)) + probabilities[end].0);
        let growth = ways_on.fold(sum(layout.initials()), f64::max).ln().max(0.0);
        let reversed = steps
            .iter()
            .map(|it| Step { source: it.target, target: it.source, ..it.clone() })
            .collect();
        let mut steps = [steps, reversed];
        steps.iter_mut().for_each(|steps| Step::sort(steps));
        (arcs == layout.arcs && layout.states <= MOST_STEPS).then_some(Self {
            trainer,
            steps,
            table,
            entry_of_arc,
            probabilities,
            growth,
        })
    }

    /// How many counts it keeps, besides those of the machine's weights.
    pub fn len(&self) -> usize {
        self.table.len()
    }

    /// Adds the counts of a row that was `seen` so often, and gives its cost: to `ends` for the initial and
    /// final weights, and to `entries` for the table. `None` if the row has no path, or may have underflowed.
    pub fn count(
        &self,
        strings: &[&[u32]],
        seen: f64,
        [ends, entries]: [&mut [f64]; 2],
    ) -> Result<Option<f64>> {
        let Trainer { layout, limits, .. } = self.trainer;
        let size = strings.iter().fold(layout.states, |size, it| size.saturating_mul(it.len() + 1));
        let headroom =
            RANGE - self.growth * (2 + strings.iter().map(|it| it.len()).sum::<usize>()) as f64;
        if headroom <= 0.0
            || size == 0
            || size > Budget::new(*limits, 24, 16).arcs
            || !(1e-20..1e20).contains(&seen)
        {
            return Ok(None);
        }
        let swept = |side: usize, ends: Range<usize>, strings: &[&[u32]]| {
            sweep(
                Program {
                    finals: &self.probabilities[ends],
                    steps: &self.steps[side],
                    table: &self.table,
                },
                strings,
                Keep::All,
            )
        };
        let at_end = |grid: &Grid<Probability>, (place, state): (usize, usize)| {
            grid.value(state, strings.iter().map(|_| 0)).0 * self.probabilities[place].0
        };
        let backward = swept(0, layout.finals(), strings)?;
        let total: f64 = layout.initials().zip(0..).map(|it| at_end(&backward, it)).sum();
        if -total.ln() > headroom {
            return Ok(None);
        }
        let codes = smallvec::SmallVec::<[u32; 64]>::from_iter(
            strings.iter().flat_map(|it| it.iter().rev().copied()),
        );
        let mut rest = &codes[..];
        let reversed =
            PerString::from_iter(strings.iter().filter_map(|it| rest.split_off(..it.len())));
        let (forward, share) = (swept(1, layout.initials(), &reversed)?, seen / total);
        for (grid, places) in [(&backward, layout.initials()), (&forward, layout.finals())] {
            places.zip(0..).for_each(|it| ends[it.0] += share * at_end(grid, it));
        }
        self.count_entries(strings, [&forward, &backward], share, entries);
        Ok(Some(-total.ln()))
    }

    /// An entry's own weight is left out, since it is the same in every row.
    fn count_entries(
        &self,
        strings: &[&[u32]],
        [forward, backward]: [&Grid<Probability>; 2],
        share: f64,
        counts: &mut [f64],
    ) {
        let (outer, last) = (&strings[..strings.len() - 1], strings[strings.len() - 1]);
        let positions = &mut PerString::from_elem(0, outer.len())[..];
        loop {
            for step in &self.steps[0] {
                let Some(entry) = step.entry(outer, positions) else { continue };
                let before = forward
                    .row(step.source, outer.iter().zip(&*positions).map(|(it, at)| it.len() - at));
                let after = backward.row(
                    step.target,
                    positions.iter().zip(&step.reads).map(|(at, it)| at + it.length),
                );
                let through = before
                    .iter()
                    .rev()
                    .zip(&after[step.length()..])
                    .map(|(a, b)| a.0 * (b.0 * share));
                match step.length() {
                    0 => counts[entry] += through.sum::<f64>(),
                    _ => through
                        .zip(last)
                        .for_each(|(count, &code)| counts[entry + code as usize] += count),
                }
            }
            let Some(at) = (0..outer.len()).rfind(|&at| positions[at] < outer[at].len()) else {
                return;
            };
            positions[at] += 1;
            positions[at + 1..].iter_mut().for_each(|position| *position = 0);
        }
    }

    /// Gives each arc its share of its entry's count.
    pub fn share_out(&self, of_entries: &[f64], counts: &mut [f64]) {
        for (arc, &entry) in self.entry_of_arc.iter().enumerate() {
            counts[arc] += of_entries[entry] * self.probabilities[arc].0;
        }
    }
}
