//! Solving a component in closed form, by taking its states out one by one.
//!
//! The paths through a state become arcs between its neighbours, with the star of its loop in the
//! middle. States with few neighbours go first. A large core that would fill up with such arcs is
//! left to iteration.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::{FxHashMap, FxHashSet};
use wmta_core::internal::report_steps;
use wmta_core::semiring::Semiring;

use super::{System, Unsolved, iterate, star};

/// This many states are eliminated in a fraction of a second, however dense their arcs.
const SMALL_CORE: usize = 250;
/// The most arcs that elimination may write beyond its cheap steps.
const MAX_WORK: usize = 100_000_000;

pub(super) fn solve<W: Semiring>(system: &System<W>, sums: &mut [W]) -> Result<(), Unsolved> {
    let mut graph = Graph::new(system);
    let mut by_cost: BinaryHeap<_> =
        (0..system.size()).map(|state| Reverse((graph.cost(state), state))).collect();
    let mut is_out = vec![false; system.size()];
    let (mut taken_out, mut work) = (Vec::new(), 0);
    while let Some(Reverse((cost, state))) = by_cost.pop() {
        if is_out[state] || cost != graph.cost(state) {
            continue;
        }
        report_steps(1)?;
        let is_cheap = cost <= 2 * (graph.sources[state].len() + graph.arcs[state].len());
        if !is_cheap && system.size() - taken_out.len() > SMALL_CORE {
            if iterate::is_possible::<W>() {
                graph.solve_core(&is_out, sums)?;
                break;
            }
            if work == 0 {
                graph.check_one_cycle(state)?;
            }
            work += cost;
            if work > MAX_WORK {
                return Err(Unsolved::TooSlow);
            }
        }
        let neighbours: Vec<u32> =
            graph.sources[state].iter().chain(graph.arcs[state].keys()).copied().collect();
        taken_out.push(graph.take_out(state, sums)?);
        is_out[state] = true;
        by_cost.extend(
            neighbours
                .into_iter()
                .map(|other| Reverse((graph.cost(other as usize), other as usize))),
        );
    }
    for TakenOut { state, star, incoming } in taken_out.into_iter().rev() {
        sums[state] = incoming
            .into_iter()
            .fold(sums[state], |sum, (source, weight)| sum + sums[source as usize] * weight)
            * star;
    }
    Ok(())
}

struct Graph<W> {
    /// Without loops.
    arcs: Vec<FxHashMap<u32, W>>,
    sources: Vec<FxHashSet<u32>>,
    loops: Vec<W>,
    error: f64,
}

/// What gives a state its sum, once the states that outlasted it have theirs.
struct TakenOut<W> {
    state: usize,
    star: W,
    incoming: Vec<(u32, W)>,
}

impl<W: Semiring> Graph<W> {
    fn new(system: &System<W>) -> Self {
        let size = system.size();
        let mut graph = Self {
            arcs: vec![FxHashMap::default(); size],
            sources: vec![FxHashSet::default(); size],
            loops: vec![W::zero(); size],
            error: system.error(),
        };
        for source in 0..size {
            system
                .arcs(source)
                .for_each(|(target, weight)| graph.add(source as u32, target as u32, weight));
        }
        graph
    }

    fn add(&mut self, source: u32, target: u32, weight: W) {
        let sum = if source == target {
            &mut self.loops[source as usize]
        } else {
            self.sources[target as usize].insert(source);
            self.arcs[source as usize].entry(target).or_insert_with(W::zero)
        };
        *sum = *sum + weight;
    }

    /// The arcs that taking a state out would write.
    fn cost(&self, state: usize) -> usize {
        self.sources[state].len() * self.arcs[state].len()
    }

    fn take_out(&mut self, state: usize, sums: &mut [W]) -> Result<TakenOut<W>, Unsolved> {
        let star = star(self.loops[state], self.error).ok_or(Unsolved::DivergesAt(state))?;
        let sources = std::mem::take(&mut self.sources[state]).into_iter();
        let incoming: Vec<(u32, W)> = sources
            .filter_map(|source| {
                Some((source, self.arcs[source as usize].remove(&(state as u32))?))
            })
            .collect();
        for (target, onward) in std::mem::take(&mut self.arcs[state]) {
            self.sources[target as usize].remove(&(state as u32));
            sums[target as usize] = sums[target as usize] + sums[state] * star * onward;
            incoming
                .iter()
                .for_each(|&(source, weight)| self.add(source, target, weight * star * onward));
        }
        Ok(TakenOut { state, star, incoming })
    }

    /// Where every cycle diverges, as in counting, one of them tells so before much work is done.
    fn check_one_cycle(&self, start: usize) -> Result<(), Unsolved> {
        let step = |state: usize| {
            self.arcs[state].iter().next().map(|(&target, &weight)| (target as usize, weight))
        };
        let on_cycle =
            std::iter::successors(Some(start), |&state| Some(step(state)?.0)).nth(self.arcs.len());
        let Some(first) = on_cycle else { return Ok(()) };
        let steps = std::iter::successors(step(first), |&(state, _)| {
            step(state).filter(|_| state != first)
        });
        steps
            .fold(W::one(), |product, (_, weight)| product * weight)
            .star()
            .map(drop)
            .ok_or(Unsolved::DivergesAt(first))
    }

    fn solve_core(&self, is_out: &[bool], sums: &mut [W]) -> Result<(), Unsolved> {
        let core: Vec<usize> = (0..is_out.len()).filter(|&state| !is_out[state]).collect();
        let places: FxHashMap<u32, u32> = core.iter().map(|&state| state as u32).zip(0..).collect();
        let arcs = |&state: &usize| {
            let all = self.arcs[state]
                .iter()
                .map(|(&target, &weight)| (target, weight))
                .chain([(state as u32, self.loops[state])]);
            all.map(|(target, weight)| (places[&target], weight))
        };
        let mut local: Vec<W> = core.iter().map(|&state| sums[state]).collect();
        iterate::solve(&System::new(core.iter().map(arcs)), &mut local).map_err(|unsolved| {
            match unsolved {
                Unsolved::DivergesAt(place) => Unsolved::DivergesAt(core[place]),
                other => other,
            }
        })?;
        core.into_iter().zip(local).for_each(|(state, sum)| sums[state] = sum);
        Ok(())
    }
}
