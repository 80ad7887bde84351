//! The forward–backward pass over one row.
//!
//! A *cell* is a position in each string, and a *node* a state that is reached in a cell. The forward pass
//! takes the cells in order and lists the edges between nodes, and the backward pass reads that list from its end.

use std::ops::{Add, Mul};

use smallvec::SmallVec;
use wmta_core::internal::{Budget, report_steps};
use wmta_core::semiring::{Log, One, Zero};
use wmta_core::{Limits, Result};

use super::closure::Closure;
use super::index::Index;
use super::{Layout, Trainer};

/// Plain probabilities are trusted from this to its inverse. Beyond, the row is done again in logarithms.
const SMALL: f64 = 1e-250;
/// Ends a cell's list of edges.
const NONE: u32 = u32::MAX;
/// A long row reports to its monitor after this many edges.
const EDGES_BETWEEN_REPORTS: usize = 1 << 18;

/// A probability or its logarithm. The first is several times as fast, and the second cannot underflow.
trait Mass: Zero + One + Add + Mul + Copy {
    fn probability(self) -> f64;
    fn cost(self) -> f64;
    /// `count` over this.
    fn into_share(self, count: f64) -> Self;
}

impl Mass for f64 {
    fn probability(self) -> f64 {
        self
    }
    fn cost(self) -> f64 {
        -self.ln()
    }
    fn into_share(self, count: f64) -> Self {
        count / self
    }
}

impl Mass for Log {
    fn probability(self) -> f64 {
        (-self.value()).exp()
    }
    fn cost(self) -> f64 {
        self.value()
    }
    fn into_share(self, count: f64) -> Self {
        Self::new(-count.ln() - self.value())
    }
}

#[derive(Clone, Copy)]
struct Edge {
    source: u32,
    /// A state, until its cell is reached, and then a node.
    target: u32,
    /// The place of its weight and its count.
    place: u32,
    /// The edge before it that enters the same cell.
    next: u32,
}

/// The memory of a pass, which serves one row after another. Node 0 stands before the start.
#[derive(Default)]
pub(super) struct Trellis {
    edges: Vec<Edge>,
    /// For each cell, the last edge that enters it.
    entering: Vec<u32>,
    /// The state of each node of the present cell. One that has yet to leap has the number of states added.
    states: Vec<u32>,
    /// For each of those, its place there, if it is there.
    places: Vec<u32>,
    /// The forward or backward sums of the nodes, as plain numbers.
    sums: [Vec<f64>; 2],
}

/// What all rows of a round share.
pub(super) struct Pass<'a> {
    index: &'a Index,
    closure: &'a Closure,
    layout: Layout,
    /// The machine's weights and then those of the leaps, in both forms.
    costs: Vec<Log>,
    probabilities: Vec<f64>,
    starts: Vec<u32>,
    /// Whether no state's ways on sum to more than one, so that what has underflowed stays negligible.
    is_stochastic: bool,
    /// Whether no weight can take a trusted probability out of range.
    is_moderate: bool,
    limits: Limits,
}

/// For one set of tapes that arcs read, within a run of cells that differ only in the last string.
#[derive(Clone, Copy, Default)]
struct Read {
    /// The key without the last string's code, and what that adds.
    key: u64,
    stride: u64,
    /// How many cells on it leads.
    cells: usize,
}

impl<'a> Pass<'a> {
    pub fn new(trainer: &'a Trainer, closure: &'a Closure) -> Self {
        let Trainer { machine, weights, layout, index, .. } = trainer;
        let costs: Vec<Log> =
            weights.iter().copied().chain(closure.leaps.iter().map(|it| it.1)).collect();
        let probabilities: Vec<f64> = costs.iter().map(|cost| cost.probability()).collect();
        let sum = |places: std::ops::Range<usize>| probabilities[places].iter().sum::<f64>();
        let is_stochastic = machine.states().zip(layout.finals()).all(|(state, place)| {
            sum(machine.arc_range(state)) + probabilities[place] <= 1.0 + 1e-9
        }) && sum(layout.initials()) <= 1.0 + 1e-9;
        let is_moderate = costs.iter().all(|cost| cost.is_zero() || cost.value().abs() < 100.0);
        let starts = machine.initial_states().iter().map(|start| start.0.number()).collect();
        Self {
            index,
            closure,
            layout: *layout,
            costs,
            probabilities,
            starts,
            is_stochastic,
            is_moderate,
            limits: trainer.limits,
        }
    }

    /// How many counts it keeps.
    pub fn len(&self) -> usize {
        self.costs.len()
    }

    /// Adds the counts of a row that was `seen` so often, and gives its cost, unless it has no path.
    pub fn count(
        &self,
        strings: &[&[u32]],
        seen: f64,
        trellis: &mut Trellis,
        counts: &mut [f64],
    ) -> Result<Option<f64>> {
        let [mut before, mut onward] = std::mem::take(&mut trellis.sums);
        self.forward(strings, &self.probabilities, trellis, &mut before)?;
        let is_sound = |sum: &f64| (SMALL..1.0 / SMALL).contains(sum);
        let is_trusted = match self.is_stochastic {
            true => before.last().is_some_and(is_sound),
            false => self.is_moderate && before.iter().all(is_sound),
        };
        let cost = if is_trusted && (1e-20..1e20).contains(&seen) {
            backward(&trellis.edges, &self.probabilities, seen, (&before, &mut onward), counts)
        } else {
            let mut before = Vec::new();
            self.forward(strings, &self.costs, trellis, &mut before)?;
            backward(&trellis.edges, &self.costs, seen, (&before, &mut Vec::new()), counts)
        };
        trellis.sums = [before, onward];
        Ok(cost)
    }

    /// Lists the edges, and gives each node the sum of the paths to it. The last node stands after the end.
    fn forward<M: Mass>(
        &self,
        strings: &[&[u32]],
        weights: &[M],
        trellis: &mut Trellis,
        sums: &mut Vec<M>,
    ) -> Result<()> {
        let cells = strings.iter().fold(1_usize, |cells, it| cells.saturating_mul(it.len() + 1));
        let budget = Budget::new(self.limits, 24, 16);
        budget.check_work(cells, "combinations of positions in a row")?;
        trellis.begin(cells, self.layout, &self.starts);
        sums.clear();
        sums.push(M::one());

        let (outer, last) = (&strings[..strings.len() - 1], strings[strings.len() - 1]);
        let mut positions: SmallVec<[usize; 4]> = outer.iter().map(|_| 0).collect();
        let mut reads: SmallVec<[Read; 8]> =
            self.index.strides.iter().map(|it| Read::new(it, strings)).collect();
        let (end, mut reported) = (self.index.end(outer.len()), 0);
        for first in (0..cells).step_by(last.len() + 1) {
            for (read, strides) in reads.iter_mut().zip(&self.index.strides) {
                let code =
                    |at: usize| outer[at].get(positions[at]).map_or(self.index.end(at), |it| *it);
                read.key = (0..outer.len()).map(|at| strides[at] * u64::from(code(at))).sum();
            }
            let reads = &reads[..];
            for (cell, &code) in (first..).zip(last.iter().chain([&end])) {
                self.reach(cell, weights, trellis, sums);
                self.leave(cell, (reads, code), trellis, sums.len());
                if trellis.edges.len() - reported > EDGES_BETWEEN_REPORTS {
                    report_steps(
                        trellis.edges.len() - std::mem::replace(&mut reported, trellis.edges.len()),
                    )?;
                    budget.check_arcs(reported)?;
                }
            }
            if let Some(at) = (0..outer.len()).rfind(|&at| positions[at] < outer[at].len()) {
                positions[at] += 1;
                positions[at + 1..].fill(0);
            }
        }
        let (first_node, after_end) = (sums.len() - trellis.states.len(), sums.len() as u32);
        let mut total = M::zero();
        for (node, &state) in (first_node..).zip(&trellis.states) {
            if let Some(place) = self.layout.finals().nth(state as usize) {
                total = total + sums[node] * weights[place];
                trellis.edges.push(Edge {
                    source: node as u32,
                    target: after_end,
                    place: place as u32,
                    next: NONE,
                });
            }
        }
        sums.push(total);
        budget.check_arcs(trellis.edges.len())?;
        report_steps(trellis.edges.len() - reported)
    }

    /// Makes the nodes of a cell: those that its edges enter, and then those that they leap to.
    #[inline]
    fn reach<M: Mass>(&self, cell: usize, weights: &[M], trellis: &mut Trellis, sums: &mut Vec<M>) {
        let Trellis { edges, entering, states, places, .. } = trellis;
        let (first_node, count, has_leaps) =
            (sums.len(), self.layout.states as u32, !self.closure.leaps.is_empty());
        states.clear();
        let mut enter = |states: &mut Vec<u32>, state: u32, source: u32, place: u32| {
            let (mass, known) =
                (sums[source as usize] * weights[place as usize], &mut places[state as usize]);
            if states.get(*known as usize) == Some(&state) {
                let sum = &mut sums[first_node + *known as usize];
                *sum = *sum + mass;
            } else {
                *known = states.len() as u32;
                states.push(state);
                sums.push(mass);
            }
            first_node as u32 + *known
        };
        let mut next = entering[cell];
        while let Some(edge) = edges.get_mut(next as usize) {
            let leaps = has_leaps && !self.closure.from(edge.target as usize).is_empty();
            edge.target =
                enter(states, edge.target + if leaps { count } else { 0 }, edge.source, edge.place);
            next = edge.next;
        }
        for at in 0..if has_leaps { states.len() } else { 0 } {
            let Some(state) = states[at].checked_sub(count) else { continue };
            for leap in self.closure.from(state as usize) {
                let (source, place) = ((first_node + at) as u32, (self.layout.len() + leap) as u32);
                let target = enter(states, self.closure.leaps[leap].0.number(), source, place);
                edges.push(Edge { source, target, place, next: NONE });
            }
        }
    }

    /// Lists the edges that leave a cell, in which the last string has this code. Its nodes are the last so far.
    #[inline]
    fn leave(
        &self,
        cell: usize,
        (reads, code): (&[Read], u32),
        trellis: &mut Trellis,
        nodes: usize,
    ) {
        let Trellis { edges, entering, states, .. } = trellis;
        for (source, &state) in ((nodes - states.len()) as u32..).zip(&*states) {
            if state as usize >= self.layout.states {
                continue;
            }
            for group in self.index.groups(state as usize) {
                let Read { key, stride, cells } = reads[group.reads];
                for step in self.index.steps(group, key + stride * u64::from(code)) {
                    let next = std::mem::replace(&mut entering[cell + cells], edges.len() as u32);
                    edges.push(Edge { source, target: step.target, place: step.arc, next });
                }
            }
        }
    }
}

impl Read {
    fn new(strides: &[u64], strings: &[&[u32]]) -> Self {
        let places = strides.iter().zip(strings);
        let cells = places.fold(0, |cells, (&stride, string)| {
            cells * (string.len() + 1) + usize::from(stride > 0)
        });
        Self { key: 0, stride: strides[strides.len() - 1], cells }
    }
}

impl Trellis {
    fn begin(&mut self, cells: usize, layout: Layout, starts: &[u32]) {
        self.places.resize(2 * layout.states, 0);
        self.entering.clear();
        self.entering.resize(cells, NONE);
        self.edges.clear();
        for &target in starts {
            let next = std::mem::replace(&mut self.entering[0], self.edges.len() as u32);
            self.edges.push(Edge {
                source: 0,
                target,
                place: layout.initials().start as u32 + target,
                next,
            });
        }
    }
}

/// Adds each edge's expected count, and gives the cost of all paths, unless there is none.
fn backward<M: Mass>(
    edges: &[Edge],
    weights: &[M],
    seen: f64,
    (before, onward): (&[M], &mut Vec<M>),
    counts: &mut [f64],
) -> Option<f64> {
    let total = *before.last().filter(|total| !total.is_zero())?;
    onward.clear();
    onward.resize(before.len() - 1, M::zero());
    onward.push(total.into_share(seen));
    for &Edge { source, target, place, .. } in edges.iter().rev() {
        let (source, rest) = (source as usize, weights[place as usize] * onward[target as usize]);
        onward[source] = onward[source] + rest;
        counts[place as usize] += (before[source] * rest).probability();
    }
    Some(total.cost())
}
