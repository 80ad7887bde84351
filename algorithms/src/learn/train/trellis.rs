//! The forward–backward pass over one row.
//!
//! The [trellis](crate::operators::trellis) lists the edges between the states that are reached in each *cell*, which
//! is a position in each string. The forward pass reads that list from its start, and the backward pass from its end.

use std::ops::{Add, Mul};

use smallvec::SmallVec;
use wmta_core::Result;
use wmta_core::internal::Budget;
use wmta_core::semiring::{Boolean, Log, One, Zero};

use super::closure::Closure;
use super::direct::Round;
use crate::operators::Stop;
use crate::operators::trellis::{Edge, Moves, Trellis};

/// Plain probabilities are trusted from this to its inverse. Beyond, the row is done again in logarithms.
const SMALL: f64 = 1e-250;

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

/// What all rows of a round share.
pub(super) struct Pass<'a> {
    round: Round<'a>,
    closure: &'a Closure,
    /// The machine's weights and then those of the leaps, in both forms.
    costs: Vec<Log>,
    probabilities: Vec<f64>,
    /// Whether no state's ways on sum to more than one, so that what has underflowed stays negligible.
    is_stochastic: bool,
    /// Whether no weight can take a trusted probability out of range.
    cannot_overflow: bool,
}

/// A row in one of its cells. A state that has yet to leap has the number of states added.
struct Row<'a> {
    pass: &'a Pass<'a>,
    strings: &'a [&'a [u32]],
    /// For each set of tapes that arcs read: its key here, and how many cells on it leads.
    reads: SmallVec<[(u64, usize); 8]>,
}

impl<'a> Pass<'a> {
    pub fn new(round: Round<'a>, closure: &'a Closure) -> Self {
        let Round { machine, weights, layout, .. } = round;
        let costs: Vec<Log> =
            weights.iter().copied().chain(closure.leaps.iter().map(|it| it.1)).collect();
        let probabilities: Vec<f64> = costs.iter().map(|cost| cost.probability()).collect();
        let sum = |places: std::ops::Range<usize>| probabilities[places].iter().sum::<f64>();
        let is_stochastic = machine.states().zip(layout.finals()).all(|(state, place)| {
            sum(machine.arc_range(state)) + probabilities[place] <= 1.0 + 1e-9
        }) && sum(layout.initials()) <= 1.0 + 1e-9;
        let cannot_overflow = costs.iter().all(|cost| cost.is_zero() || cost.value().abs() < 100.0);
        Self { round, closure, costs, probabilities, is_stochastic, cannot_overflow }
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
        trellis: &mut Trellis<Boolean>,
        counts: &mut [f64],
    ) -> Result<Option<f64>> {
        let advance = |strides: &Vec<u64>| {
            let places = strides.iter().zip(strings);
            places.fold(0_usize, |cells, (&stride, it)| {
                cells.saturating_mul(it.len() + 1).saturating_add((stride > 0).into())
            })
        };
        let reads = self.round.index.strides.iter().map(|strides| (0, advance(strides))).collect();
        let (mut row, budget) =
            (Row { pass: self, strings, reads }, Budget::new(self.round.limits, 48, 16));
        budget.check_work(row.positions(), "combinations of positions in a row")?;
        match trellis.fill(&mut row, (None, f64::INFINITY), budget) {
            Ok(()) => {}
            Err(Stop::Failed(error)) => return Err(error),
            Err(Stop::GaveUp) => {
                budget.check_states(trellis.nodes.len()).and(budget.check_arcs(usize::MAX))?
            }
        }
        let (edges, before) = (&trellis.edges, forward(trellis, &self.probabilities));
        let is_sound = |sum: &f64| (SMALL..1.0 / SMALL).contains(sum);
        let is_trusted = match self.is_stochastic {
            true => before.last().is_some_and(is_sound),
            false => self.cannot_overflow && before.iter().all(is_sound),
        };
        Ok(match is_trusted && (1e-20..1e20).contains(&seen) {
            true => backward(edges, &self.probabilities, seen, &before, counts),
            false => backward(edges, &self.costs, seen, &forward(trellis, &self.costs), counts),
        })
    }

    #[inline]
    fn arriving(&self, state: u32) -> u32 {
        let leaps = !self.closure.leaps.is_empty() && !self.closure.from(state as usize).is_empty();
        if leaps { state + self.round.layout.states as u32 } else { state }
    }
}

impl Moves<Boolean> for Row<'_> {
    fn positions(&self) -> usize {
        self.strings.iter().fold(1, |cells, it| cells.saturating_mul(it.len() + 1))
    }

    #[inline]
    fn enter(&mut self, mut cell: usize) {
        let (index, reads) = (&self.pass.round.index, &mut self.reads[..]);
        reads.iter_mut().for_each(|read| read.0 = 0);
        for (place, string) in self.strings.iter().enumerate().rev() {
            let code =
                string.get(cell % (string.len() + 1)).copied().unwrap_or_else(|| index.end(place));
            reads
                .iter_mut()
                .zip(&index.strides)
                .for_each(|(read, it)| read.0 += it[place] * u64::from(code));
            cell /= string.len() + 1;
        }
    }

    fn starts(&self, mut visit: impl FnMut(u32, u32)) {
        let Round { machine, layout, .. } = self.pass.round;
        for state in machine.initial_states().iter().map(|start| start.0.number()) {
            visit(self.pass.arriving(state), layout.initials().start as u32 + state);
        }
    }

    #[inline]
    fn silent(&self, state: u32, mut visit: impl FnMut(u32, u32)) {
        let (closure, layout) = (self.pass.closure, self.pass.round.layout);
        for leap in (state as usize).checked_sub(layout.states).map_or(0..0, |it| closure.from(it))
        {
            visit(closure.leaps[leap].0.number(), (layout.len() + leap) as u32);
        }
    }

    #[inline]
    fn reading(&self, state: u32, mut visit: impl FnMut(u32, u32, usize)) {
        let (Round { index, layout, .. }, state) = (self.pass.round, state as usize);
        for group in if state < layout.states { index.groups(state) } else { &[] } {
            let (key, cells) = self.reads[group.reads];
            index
                .steps(group, key)
                .iter()
                .for_each(|it| visit(self.pass.arriving(it.target), it.arc, cells));
        }
    }

    fn end(&self, state: u32) -> Option<u32> {
        self.pass.round.layout.finals().nth(state as usize).map(|place| place as u32)
    }

    #[inline]
    fn score(&self, _: u32) -> (Boolean, u32) {
        (Boolean::one(), 0)
    }
}

/// The sum of the paths to each node.
fn forward<M: Mass>(trellis: &Trellis<Boolean>, weights: &[M]) -> Vec<M> {
    let mut sums = vec![M::zero(); trellis.nodes.len()];
    sums[0] = M::one();
    for &Edge { source, target, place, .. } in &trellis.edges {
        sums[target as usize] =
            sums[target as usize] + sums[source as usize] * weights[place as usize];
    }
    sums
}

/// Adds each edge's expected count, and gives the cost of all paths, unless there is none.
fn backward<M: Mass>(
    edges: &[Edge],
    weights: &[M],
    seen: f64,
    before: &[M],
    counts: &mut [f64],
) -> Option<f64> {
    let total = *before.last().filter(|total| !total.is_zero())?;
    let mut onward = vec![M::zero(); before.len()];
    onward[before.len() - 1] = total.into_share(seen);
    for &Edge { source, target, place, .. } in edges.iter().rev() {
        let (source, rest) = (source as usize, weights[place as usize] * onward[target as usize]);
        onward[source] = onward[source] + rest;
        counts[place as usize] += (before[source] * rest).probability();
    }
    Some(total.cost())
}
