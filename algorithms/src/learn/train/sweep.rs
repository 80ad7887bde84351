//! The forward–backward pass over one row, for a machine of few states.
//!
//! As the join does for fixed strings, it sweeps the grid of all positions and finds weights in tables by
//! their symbols. It counts on its way back, and so takes two thirds of the time of two runs of the join's sweep.
//! It is several times as fast as the [trellis](super::trellis). A *line* is a run of cells that differ only in the
//! last string's position.

use std::ops::Range;

use smallvec::SmallVec;
use wmta_core::internal::{Budget, report_steps};
use wmta_core::{Limits, Result};

use super::direct::Round;

/// Every lane is tried in every cell, so a machine with more is left to the trellis, which follows what is reached.
const MOST_LANES: usize = 48;
/// Each run of rows has counts of its own for all entries.
const MOST_ENTRIES: usize = 1 << 18;
/// Plain probabilities are trusted while nothing can be more than e to this times the total, or over one.
const RANGE: f64 = 550.0;
/// A row of so many cells reports to its monitor after each line.
const LONG_ROW: usize = 1 << 14;

/// The arcs between two states that read the same tapes.
struct Lane {
    source: usize,
    target: usize,
    /// Its place among the index's strides.
    reads: usize,
    /// Its part of the table, in which an arc's entry is its key.
    entries: Range<usize>,
    reads_last: bool,
}

/// What all rows of a round share.
pub(super) struct Sweep<'a> {
    round: Round<'a>,
    /// The lanes that lead to a later line, and those that stay in theirs.
    across: Vec<Lane>,
    along: Vec<Lane>,
    /// The sum of the arcs of each entry, which differ only on hidden tapes.
    table: Vec<f64>,
    entry_of_arc: Vec<usize>,
    /// The machine's weights.
    probabilities: Vec<f64>,
    /// The logarithm of the most that one step can multiply a sum by, or 0.
    growth: f64,
    limits: Limits,
}

/// The memory of a pass, which serves one row after another. Sums lie by line, state and last position.
#[derive(Default)]
pub(super) struct Grid {
    forward: Vec<f64>,
    backward: Vec<f64>,
    /// The last string's codes.
    codes: Vec<usize>,
    /// Each way out of a line to a later one.
    moves: Vec<Move>,
    /// Where each line's moves end.
    ends: Vec<usize>,
}

/// A lane from one line: where the two runs of sums begin, and the entry for the last string's code 0.
#[derive(Clone, Copy)]
struct Move {
    source: usize,
    target: usize,
    entry: usize,
    reads_last: bool,
}

impl<'a> Sweep<'a> {
    /// `None` if the machine is too large for tables, or has an arc that reads nothing on the given tapes.
    pub fn new(round: Round<'a>) -> Option<Self> {
        let Round { machine, index, weights, layout, .. } = round;
        let probabilities: Vec<f64> = weights.iter().map(|cost| (-cost.value()).exp()).collect();
        let (mut lanes, mut table) = (Vec::<Lane>::new(), Vec::new());
        let (mut entry_of_arc, mut arcs) = (vec![0; layout.arcs], 0);
        for (source, reads, key, step) in index.arcs() {
            let (arc, target) = (step.arc as usize, step.target as usize);
            let known = lanes
                .iter()
                .position(|it| (it.source, it.target, it.reads) == (source, target, reads));
            if known.is_none() {
                let size = usize::try_from(index.last_key(reads))
                    .ok()
                    .filter(|&size| size < MOST_ENTRIES - table.len())?;
                let (entries, reads_last) =
                    (table.len()..table.len() + size + 1, *index.strides[reads].last()? > 0);
                table.resize(entries.end, 0.0);
                lanes.push(Lane { source, target, reads, entries, reads_last });
            }
            entry_of_arc[arc] =
                lanes[..].get(known.unwrap_or(lanes.len() - 1))?.entries.start + key as usize;
            table[entry_of_arc[arc]] += probabilities[arc];
            arcs += 1;
            if lanes.len() > MOST_LANES {
                return None;
            }
        }
        let sum = |places: Range<usize>| probabilities[places].iter().sum::<f64>();
        let ways_on = machine
            .states()
            .zip(layout.finals())
            .map(|(state, end)| sum(machine.arc_range(state)) + probabilities[end]);
        let growth = ways_on.fold(sum(layout.initials()), f64::max).ln().max(0.0);
        let (across, along) = lanes.into_iter().partition(|lane| {
            index.strides[lane.reads].iter().rev().skip(1).any(|&stride| stride > 0)
        });
        (arcs == layout.arcs && layout.states <= MOST_LANES).then_some(Self {
            round,
            across,
            along,
            table,
            entry_of_arc,
            probabilities,
            growth,
            limits: round.limits,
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
        grid: &mut Grid,
        [ends, entries]: [&mut [f64]; 2],
    ) -> Result<Option<f64>> {
        let (layout, last) = (self.round.layout, strings[strings.len() - 1]);
        let size = strings.iter().fold(layout.states, |size, it| size.saturating_mul(it.len() + 1));
        let headroom =
            RANGE - self.growth * (2 + strings.iter().map(|it| it.len()).sum::<usize>()) as f64;
        if headroom <= 0.0
            || size == 0
            || size > Budget::new(self.limits, 24, 16).arcs
            || !(1e-20..1e20).contains(&seen)
        {
            return Ok(None);
        }
        grid.codes.clear();
        grid.codes.extend(last.iter().map(|&code| code as usize));
        self.list_moves(strings, grid);
        for sums in [&mut grid.forward, &mut grid.backward] {
            sums.clear();
            sums.resize(size, 0.0);
        }
        let width = last.len() + 1;
        let starts = || layout.initials().zip((0..).step_by(width));
        let finals = || layout.finals().rev().zip((0..size).rev().step_by(width));
        starts().for_each(|(place, cell)| grid.forward[cell] = self.probabilities[place]);
        self.forward(grid)?;
        let total: f64 =
            finals().map(|(place, cell)| grid.forward[cell] * self.probabilities[place]).sum();
        let cost = -total.ln();
        if cost > headroom {
            return Ok(None);
        }
        for (place, cell) in finals() {
            grid.backward[cell] = self.probabilities[place] * (seen / total);
            ends[place] += grid.forward[cell] * grid.backward[cell];
        }
        self.backward(grid, entries)?;
        starts().for_each(|(place, cell)| {
            ends[place] += self.probabilities[place] * grid.backward[cell]
        });
        Ok(Some(cost))
    }

    /// Gives each arc its share of its entry's count.
    pub fn share_out(&self, of_entries: &[f64], counts: &mut [f64]) {
        for (arc, &entry) in
            self.entry_of_arc.iter().enumerate().filter(|(_, entry)| of_entries[**entry] > 0.0)
        {
            counts[arc] += of_entries[entry] * (self.probabilities[arc] / self.table[entry]);
        }
    }

    fn list_moves(&self, strings: &[&[u32]], Grid { moves, ends, codes, .. }: &mut Grid) {
        let (outer, width) = (&strings[..strings.len() - 1], codes.len() + 1);
        let (mut positions, area): (SmallVec<[usize; 4]>, _) =
            (outer.iter().map(|_| 0).collect(), width * self.round.layout.states);
        let positions = &mut positions[..];
        moves.clear();
        ends.clear();
        loop {
            let first = ends.len() * area;
            'lanes: for lane in &self.across {
                let (mut entry, mut lines) = (lane.entries.start, 0);
                for ((string, &position), &stride) in
                    outer.iter().zip(&*positions).zip(&self.round.index.strides[lane.reads])
                {
                    lines = lines * (string.len() + 1) + usize::from(stride > 0);
                    match string.get(position) {
                        Some(&code) => entry += stride as usize * code as usize,
                        None if stride > 0 => continue 'lanes,
                        None => {}
                    }
                }
                let [source, target] =
                    [first + lane.source * width, first + lines * area + lane.target * width];
                moves.push(Move { source, target, entry, reads_last: lane.reads_last });
            }
            ends.push(moves.len());
            let Some(at) = (0..outer.len()).rfind(|&at| positions[at] < outer[at].len()) else {
                return;
            };
            positions[at] += 1;
            positions[at + 1..].iter_mut().for_each(|position| *position = 0);
        }
    }

    fn forward(&self, Grid { forward: sums, codes, moves, ends, .. }: &mut Grid) -> Result<()> {
        let (width, table, mut done) = (codes.len() + 1, &self.table[..], 0);
        let area = width * self.round.layout.states;
        for (number, &end) in ends.iter().enumerate() {
            let line = &mut sums[number * area..][..area];
            match &self.along[..] {
                // With one loop, the sum stays in a register.
                [lane] if lane.source == lane.target => {
                    let (weights, run) =
                        (&table[lane.entries.clone()], &mut line[lane.source * width..][..width]);
                    let mut sum = run[0];
                    for (next, &code) in run[1..].iter_mut().zip(&*codes) {
                        sum = *next + sum * weights[code];
                        *next = sum;
                    }
                }
                lanes => {
                    for (at, &code) in codes.iter().enumerate() {
                        for lane in lanes {
                            line[lane.target * width + at + 1] +=
                                line[lane.source * width + at] * table[lane.entries.start + code];
                        }
                    }
                }
            }
            for step in &moves[std::mem::replace(&mut done, end)..end] {
                let (earlier, later) = sums.split_at_mut(step.target);
                let (from, weights) = (&earlier[step.source..][..width], &table[step.entry..]);
                if step.reads_last {
                    for ((to, from), &code) in later[1..].iter_mut().zip(from).zip(&*codes) {
                        *to += from * weights[code];
                    }
                } else {
                    later.iter_mut().zip(from).for_each(|(to, from)| *to += from * weights[0]);
                }
            }
            if sums.len() > LONG_ROW {
                report_steps(area)?;
            }
        }
        Ok(())
    }

    fn backward(
        &self,
        Grid { forward, backward: sums, codes, moves, ends }: &mut Grid,
        counts: &mut [f64],
    ) -> Result<()> {
        let (width, table) = (codes.len() + 1, &self.table[..]);
        let area = width * self.round.layout.states;
        for (number, &end) in ends.iter().enumerate().rev() {
            for step in &moves[number.checked_sub(1).map_or(0, |before| ends[before])..end] {
                let (earlier, later) = sums.split_at_mut(step.target);
                let cells = earlier[step.source..][..width].iter_mut().zip(&forward[step.source..]);
                let weights = &table[step.entry..];
                let counts = &mut counts[step.entry..][..weights.len()];
                if step.reads_last {
                    for (((sum, before), onward), &code) in cells.zip(&later[1..]).zip(&*codes) {
                        let rest = weights[code] * onward;
                        *sum += rest;
                        counts[code] += before * rest;
                    }
                } else {
                    let mut count = 0.0;
                    for ((sum, before), onward) in cells.zip(&*later) {
                        *sum += weights[0] * onward;
                        count += before * (weights[0] * onward);
                    }
                    counts[0] += count;
                }
            }
            let (line, before) =
                (&mut sums[number * area..][..area], &forward[number * area..][..area]);
            match &self.along[..] {
                [lane] if lane.source == lane.target => {
                    let (weights, counts) =
                        (&table[lane.entries.clone()], &mut counts[lane.entries.clone()]);
                    let (run, before) =
                        (&mut line[lane.source * width..][..width], &before[lane.source * width..]);
                    let mut onward = run[width - 1];
                    for ((sum, before), &code) in run.iter_mut().zip(before).zip(&*codes).rev() {
                        let rest = weights[code] * onward;
                        onward = *sum + rest;
                        *sum = onward;
                        counts[code] += before * rest;
                    }
                }
                lanes => {
                    for (at, &code) in codes.iter().enumerate().rev() {
                        for lane in lanes {
                            let (source, entry) =
                                (lane.source * width + at, lane.entries.start + code);
                            let rest = table[entry] * line[lane.target * width + at + 1];
                            line[source] += rest;
                            counts[entry] += before[source] * rest;
                        }
                    }
                }
            }
            if sums.len() > LONG_ROW {
                report_steps(area)?;
            }
        }
        Ok(())
    }
}
