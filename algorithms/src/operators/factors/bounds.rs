//! Lower bounds on the cost still to come, from sub-joins.
//!
//! The factors stand in a ring, and each pair of neighbours is swept backwards with the
//! [relaxed](super::relaxation) host. One string must serve all pairs, so the sum of their least costs never
//! overestimates, once each factor and the host count once in it. Carrillo and Lipman (1988) bound
//! alignments so, with all pairs; the ring's bound is as high on average, and takes k sweeps.
//!
//! Where ⊕ is not idempotent, the paths of one string add up, and the best class is taken at each step.

use smallvec::SmallVec;
use wmta_core::internal::{Budget, Components, Graph, report_steps};
use wmta_core::semiring::Semiring;
use wmta_core::{Limits, StateId, Wmta};

use super::classes::Classes;
use super::relaxation::Relaxation;
use crate::operators::{Attempt, Stop};
use crate::support::weights::cost;

const NEVER: f64 = f64::INFINITY;
/// A term that costs this much more than a sum leaves no trace in it.
const NEGLIGIBLE: f64 = 40.0;
/// Costs on a cycle that have not settled after so many rounds, besides one for each state, are taken to fall without end.
const MOST_ROUNDS: usize = 100;

/// Unlike `f64::min`, it is one instruction.
#[inline(always)]
pub(super) fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

/// ⊕ on costs.
#[inline(always)]
fn plus(a: f64, b: f64, adds: bool) -> f64 {
    let (least, gap) = (lesser(a, b), (a - b).abs());
    if adds && gap < NEGLIGIBLE { least - (-gap).exp().ln_1p() } else { least }
}

/// A factor, with costs for weights.
pub(super) struct Costs {
    pub finals: Vec<f64>,
    pub components: Components,
    /// For each state and each of its targets: the cost of each class, and then of ε.
    pub arcs: Vec<Vec<(usize, Vec<f64>)>>,
    classes: usize,
}

impl Costs {
    pub fn new(finals: Vec<f64>, components: Components, classes: usize) -> Self {
        Self { arcs: vec![Vec::new(); finals.len()], finals, components, classes }
    }

    /// Every string costs nothing.
    fn free(classes: usize) -> Self {
        let mut free = Self::new(vec![0.0], Graph::borrowed(&[0, 0], &[]).components(), classes);
        (0..classes).for_each(|class| free.add([0, 0], Some(class), 0.0, false));
        free
    }

    pub fn add(
        &mut self,
        [source, target]: [usize; 2],
        class: Option<usize>,
        cost: f64,
        adds: bool,
    ) {
        let arcs = &mut self.arcs[source];
        let place = arcs.iter().position(|arc| arc.0 == target).unwrap_or(arcs.len());
        arcs.extend((place == arcs.len()).then(|| (target, vec![NEVER; self.classes + 1])));
        let known = &mut arcs[place].1[class.unwrap_or(self.classes)];
        *known = plus(*known, cost, adds);
    }
}

impl<W: Semiring> Classes<W> {
    /// The factors as the bounds read them.
    pub fn costs(&self, factors: &[Wmta<W>]) -> Vec<Costs> {
        let costs = |(factor, &first): (&Wmta<W>, &usize)| {
            let finals = factor.final_weights().iter().map(|&weight| cost(weight)).collect();
            let mut costs = Costs::new(finals, factor.graph().components(), self.count());
            let classes = self.steps.iter().zip((0..).map(Some)).chain([(&self.silent, None)]);
            for (steps, class) in classes {
                let own = first as u32..(first + factor.state_count()) as u32;
                for step in steps.iter().filter(|step| own.contains(&step.source)) {
                    let ends = [step.source, step.target].map(|state| state as usize - first);
                    costs.add(ends, class, cost(step.weight), !W::IDEMPOTENT);
                }
            }
            costs
        };
        factors.iter().zip(&self.firsts).map(costs).collect()
    }
}

pub(super) struct Bounds {
    pairs: Vec<Pair>,
    /// The first state of each factor, and then the number of all.
    firsts: Vec<usize>,
    /// What the factors' and the host's costs are multiplied by in a sweep. Whole numbers stay exact.
    scales: [f64; 2],
    /// What the sum over the pairs is divided by.
    divisor: f64,
    adds: bool,
}

struct Pair {
    factors: [usize; 2],
    /// The least cost from each state of the first, of the second, and of the host, in that order.
    to_end: Vec<f64>,
    /// The same whatever the state of the second.
    least: Vec<f64>,
    host_states: usize,
}

impl Bounds {
    /// It gives up if the tables exceed the limits, or a cycle makes costs fall without end.
    pub fn new(
        mut factors: Vec<Costs>,
        host: &Relaxation,
        adds: bool,
        limits: Limits,
    ) -> Attempt<Self> {
        let count = factors.len();
        let (pairs, appearances) = if count > 2 { (count, 2.0) } else { (1, 1.0) };
        if count == 1 {
            factors.push(Costs::free(factors[0].classes));
        }
        let scale = if adds { 1.0 } else { pairs as f64 };
        let scales = [scale, scale * appearances / pairs as f64];
        let mut firsts = vec![0];
        factors
            .iter()
            .zip(0..)
            .for_each(|(it, at): (_, usize)| firsts.push(firsts[at] + it.finals.len()));
        let ring = (0..pairs).map(|first| [first, (first + 1) % factors.len()]);
        let cells =
            |pair: [usize; 2]| pair.map(|at| factors[at].finals.len()).iter().product::<usize>();
        let cells = ring.clone().map(cells).sum::<usize>().saturating_mul(host.finals.len());
        if cells > Budget::new(limits, 0, 2 * size_of::<f64>()).arcs {
            return Err(Stop::GaveUp);
        }
        let sweep = if adds { sweep::<true> } else { sweep::<false> };
        let pair = |pair: [usize; 2]| {
            let (to_end, host_states) =
                (sweep(pair.map(|at| &factors[at]), host, scales)?, host.finals.len());
            let mut least = vec![NEVER; factors[pair[0]].finals.len() * host_states];
            let rows = to_end.chunks(factors[pair[1]].finals.len() * host_states);
            for (least, row) in least.chunks_mut(host_states).zip(rows) {
                row.iter()
                    .zip((0..host_states).cycle())
                    .for_each(|(it, at)| least[at] = it.min(least[at]));
            }
            Ok(Pair { factors: pair, to_end, least, host_states })
        };
        let pairs = ring.map(pair).collect::<Attempt<_>>()?;
        Ok(Self { pairs, firsts, scales, divisor: scale * appearances, adds })
    }

    pub fn cells(&self) -> usize {
        self.pairs.iter().map(|pair| pair.to_end.len()).sum()
    }

    /// The bound for a column, whose costs are not negative, and a state of the relaxed host.
    pub fn of(&self, column: &mut Vec<f64>, host: u32) -> f64 {
        self.scale(column);
        let of_pair = |pair: &Pair| {
            let costs = pair.factors.map(|at| &column[self.firsts[at]..self.firsts[at + 1]]);
            if self.adds {
                pair.bound::<true>(costs, host as usize)
            } else {
                pair.bound::<false>(costs, host as usize)
            }
        };
        self.pairs.iter().map(of_pair).sum::<f64>() / self.divisor
    }

    /// For each entry of a column, the bound for the paths through it; or some cost between `most` and that. The host
    /// has one state.
    pub fn through_each(&self, column: &mut Vec<f64>, most: f64) -> Vec<f64> {
        // The pairs pass over entries on the premise that no cost is negative.
        let mut taken_out = 0.0;
        for states in self.firsts.windows(2) {
            let own = column.get_mut(states[0]..states[1]).unwrap_or_default();
            let least = own.iter().copied().fold(0.0, lesser);
            own.iter_mut().for_each(|cost| *cost -= least);
            taken_out += least;
        }
        self.scale(column);
        let entries = |pair: &Pair| pair.factors.map(|at| self.firsts[at]..self.firsts[at + 1]);
        let costs = |pair: &Pair| entries(pair).map(|own| &column[own]);
        let least = SmallVec::<[f64; 16]>::from_iter(
            self.pairs.iter().map(|pair| pair.bound::<false>(costs(pair), 0)),
        );
        let sum = least.iter().sum::<f64>() + taken_out * self.divisor;
        let (room, mut bounds) =
            (most * self.divisor - sum, vec![sum / self.divisor; column.len()]);
        for (pair, least) in self.pairs.iter().zip(least).filter(|_| room >= 0.0) {
            let own = entries(pair)
                .into_iter()
                .flatten()
                .zip(pair.through_each(costs(pair), least + room));
            own.for_each(|(entry, bound)| bounds[entry] += (bound - least) / self.divisor);
        }
        bounds
    }

    fn scale(&self, column: &mut Vec<f64>) {
        column.iter_mut().for_each(|cost| *cost *= self.scales[0]);
        // That of the free factor, if there is one.
        column.push(0.0);
    }
}

impl Pair {
    /// The same for the entries of its two factors.
    fn through_each(&self, [first, second]: [&[f64]; 2], most: f64) -> Vec<f64> {
        let (mut bounds, mut passed_over) = (vec![NEVER; first.len() + second.len()], NEVER);
        let (of_first, of_second) = bounds.split_at_mut(first.len());
        for (row, of_row) in of_first.iter_mut().enumerate() {
            let least = first[row] + self.least[row];
            if least > most {
                (*of_row, passed_over) = (least, least.min(passed_over));
                continue;
            }
            for ((of_column, own), rest) in
                of_second.iter_mut().zip(second).zip(&self.to_end[row * second.len()..])
            {
                let cost = first[row] + own + rest;
                (*of_row, *of_column) = (lesser(*of_row, cost), lesser(*of_column, cost));
            }
        }
        of_second.iter_mut().for_each(|bound| *bound = bound.min(passed_over));
        bounds
    }

    /// The row of the first factor's best state goes first, after which most others cannot matter.
    #[inline]
    fn bound<const ADDS: bool>(&self, [first, second]: [&[f64]; 2], host: usize) -> f64 {
        let first_reached = || first.iter().position(|&cost| cost < NEVER);
        let best = first.iter().position(|&cost| cost == 0.0).or_else(first_reached).unwrap_or(0);
        let mut bound = NEVER;
        for row in (best..first.len()).chain((0..best).rev()) {
            let least = first[row] + self.least[row * self.host_states + host];
            if least < bound + if ADDS { NEGLIGIBLE } else { 0.0 } {
                let to_end = self.to_end[row * second.len() * self.host_states + host..].iter();
                let terms = second.iter().zip(to_end.step_by(self.host_states));
                let sum = terms.fold(NEVER, |sum, (own, rest)| plus(own + rest, sum, ADDS));
                bound = plus(first[row] + sum, bound, ADDS);
            }
        }
        bound
    }
}

/// Each pair of components is visited after all that it leads to, and again until its costs settle.
fn sweep<const ADDS: bool>(
    [first, second]: [&Costs; 2],
    host: &Relaxation,
    scales: [f64; 2],
) -> Attempt<Vec<f64>> {
    let (width, states) = (second.finals.len(), host.finals.len());
    let mut to_end = vec![NEVER; first.finals.len() * width * states];
    let (mut landed, mut own) = (vec![NEVER; host.landings.len()], vec![NEVER; states]);
    let [scale, host_scale] = scales;
    let mut update = |to_end: &mut [f64], p: usize, q: usize| {
        let cell = |p: usize, q: usize| (p * width + q) * states..(p * width + q + 1) * states;
        landed.fill(NEVER);
        for ((next_p, a), (next_q, b)) in
            first.arcs[p].iter().flat_map(|a| second.arcs[q].iter().map(move |b| (a, b)))
        {
            let onward = &to_end[cell(*next_p, *next_q)];
            for (sum, &[class, target]) in landed.iter_mut().zip(&host.landings) {
                let cost = scale * (a[class as usize] + b[class as usize]);
                *sum = plus(cost + onward[target as usize], *sum, ADDS);
            }
        }
        let end = scale * (first.finals[p] + second.finals[q]);
        for &state in &host.order {
            let best =
                |best: f64, cost: f64, rest: f64| plus(host_scale * cost + rest, best, false);
            let state = state as usize;
            let read =
                host.arcs[state].iter().fold(best(NEVER, host.finals[state], end), |all, it| {
                    best(all, it.1, landed[it.0 as usize])
                });
            // On a cycle or a long chain of ε-arcs, a target has its cost from the round before.
            let onward = |target: usize| {
                if ADDS && own[target] < NEVER {
                    own[target]
                } else {
                    own[target].min(to_end[cell(p, q)][target])
                }
            };
            own[state] = host.silent[state]
                .iter()
                .fold(read, |all, it| best(all, it.1, onward(it.0 as usize)));
        }
        let silent = first.arcs[p].iter().map(|it| (cell(it.0, q), it.1[first.classes]));
        let silent =
            silent.chain(second.arcs[q].iter().map(|it| (cell(p, it.0), it.1[second.classes])));
        for (onward, cost) in silent.filter(|it| it.1 < NEVER) {
            own.iter_mut()
                .zip(&to_end[onward])
                .for_each(|(sum, rest)| *sum = plus(scale * cost + rest, *sum, ADDS));
        }
        let mut has_changed = false;
        for (known, own) in to_end[cell(p, q)].iter_mut().zip(&mut own) {
            has_changed |= *own < *known;
            *known = std::mem::replace(own, NEVER).min(*known);
        }
        has_changed
    };
    let indexes = |states: &[StateId]| Vec::from_iter(states.iter().map(|state| state.index()));
    let columns = Vec::from_iter(second.components.iter().rev().map(indexes));
    for rows in first.components.iter().rev().map(indexes) {
        for columns in &columns {
            let mut round = |_| {
                let cells = rows.iter().flat_map(|&p| columns.iter().map(move |&q| (p, q)));
                cells.fold(false, |has_changed, (p, q)| update(&mut to_end, p, q) | has_changed)
            };
            if (0..MOST_ROUNDS + rows.len() * columns.len()).all(&mut round) {
                return Err(Stop::GaveUp);
            }
        }
        report_steps(width)?;
    }
    Ok(to_end)
}
