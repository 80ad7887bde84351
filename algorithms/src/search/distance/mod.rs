//! The ⊕ of the paths that lead to each state, component by component.
//!
//! Within a component the sums solve x = b ⊕ x·A, where b is what enters it and A its arcs. No
//! method here stops because a step is small, since that gives wrong sums.

mod eliminate;
mod iterate;
mod relax;

use std::cell::OnceCell;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

use wmta_core::internal::Components;
use wmta_core::semiring::{Commutative, Semiring};
use wmta_core::{Cycle, Error, Result, StateId, Wmta};

use crate::rational::reverse;
use crate::support::weights::{Ranked, ULPS, cost, noise, ulp};

/// Whether a path is as good as the best, but for the order in which its weights were multiplied.
#[inline]
pub fn ties<W: Semiring>(path: W, best: W) -> bool {
    const ROUNDING: f64 = 1e-13;
    cost(path) <= cost(best) + ROUNDING * cost(best).abs().max(1000.0)
}

/// For each state on a path, the ⊕ of the paths from an initial state to it. Others mean nothing.
pub fn from_start<W: Semiring>(machine: &Wmta<W>) -> Result<Vec<W>> {
    let Some(order) = machine.graph().topological_order() else {
        let mut distances = Distances::new(machine.trim_in_place()?);
        distances.spread(machine.initial_states().iter().copied())?;
        return Ok(distances.sums);
    };
    let mut sums = vec![W::zero(); machine.state_count()];
    machine.initial_states().iter().for_each(|&(state, weight)| sums[state.index()] = weight);
    for state in order {
        let sum = sums[state.index()];
        machine.arcs(state).for_each(|arc| {
            sums[arc.target().index()] = sums[arc.target().index()] + sum * arc.weight()
        });
    }
    Ok(sums)
}

/// For each state that can be reached, the ⊕ of the paths from it to a final state.
pub fn to_end<W: Commutative>(machine: &Wmta<W>) -> Result<Vec<W>> {
    let Some(order) = machine.graph().topological_order() else {
        // An error should show its cycle the right way round.
        return from_start(&reverse(machine)?)
            .map_err(|error| from_start(machine).err().unwrap_or(error));
    };
    let mut sums = vec![W::zero(); machine.state_count()];
    for state in order.into_iter().rev() {
        sums[state.index()] = machine.arcs(state).fold(machine.final_weight(state), |sum, arc| {
            sum + arc.weight() * sums[arc.target().index()]
        });
    }
    Ok(sums)
}

/// Sums from one set of sources after another, at a cost that follows what each set reaches.
pub(crate) struct Distances<W> {
    machine: Wmta<W>,
    components: Components,
    sums: Vec<W>,
    reached: Vec<StateId>,
    pending: BinaryHeap<Reverse<u32>>,
    is_pending: Vec<bool>,
    noise: OnceCell<f64>,
}

impl<W: Semiring> Distances<W> {
    pub fn new(machine: Wmta<W>) -> Self {
        let components = machine.graph().components();
        let (sums, is_pending) =
            (vec![W::zero(); machine.state_count()], vec![false; components.iter().len()]);
        Self {
            machine,
            components,
            sums,
            reached: Vec::new(),
            pending: BinaryHeap::new(),
            is_pending,
            noise: OnceCell::new(),
        }
    }

    /// The states that the last [`spread`](Self::spread) reached, with their sums.
    pub fn reached(&self) -> impl ExactSizeIterator<Item = (StateId, W)> + Clone {
        self.reached.iter().map(|&state| (state, self.sums[state.index()]))
    }

    /// Sums the paths from these weighted sources, the empty ones included.
    pub fn spread(&mut self, sources: impl IntoIterator<Item = (StateId, W)>) -> Result<()> {
        self.reached.drain(..).for_each(|state| self.sums[state.index()] = W::zero());
        let Self { machine, components, sums, reached, pending, is_pending, noise: known_noise } =
            self;
        let noise = || *known_noise.get_or_init(|| noise(machine));
        let add = |sums: &mut [W],
                   pending: &mut BinaryHeap<_>,
                   is_pending: &mut [bool],
                   state: StateId,
                   weight: W| {
            sums[state.index()] = sums[state.index()] + weight;
            if !std::mem::replace(&mut is_pending[components.of(state)], true) {
                pending.push(Reverse(components.of(state) as u32));
            }
        };
        sources
            .into_iter()
            .for_each(|(state, weight)| add(sums, pending, is_pending, state, weight));
        while let Some(Reverse(component)) = pending.pop() {
            let component = component as usize;
            is_pending[component] = false;
            solve(machine, components, component, sums, &noise)?;
            reached.extend_from_slice(components.members(component));
            for &state in components.members(component) {
                for arc in
                    machine.arcs(state).filter(|arc| components.of(arc.target()) != component)
                {
                    let weight = sums[state.index()] * arc.weight();
                    add(sums, pending, is_pending, arc.target(), weight);
                }
            }
        }
        Ok(())
    }
}

/// The arcs within one component, whose states are numbered from 0.
struct System<W> {
    /// The arcs of state `q` lie from `offsets[q]` to `offsets[q + 1]`.
    offsets: Vec<usize>,
    /// A target and a weight.
    arcs: Vec<(u32, W)>,
}

impl<W: Copy> System<W> {
    fn new<A: IntoIterator<Item = (u32, W)>>(states: impl Iterator<Item = A>) -> Self {
        let mut system = Self { offsets: vec![0], arcs: Vec::new() };
        for arcs in states {
            system.arcs.extend(arcs);
            system.offsets.push(system.arcs.len());
        }
        system
    }

    fn size(&self) -> usize {
        self.offsets.len() - 1
    }

    fn arcs(&self, state: usize) -> impl Iterator<Item = (usize, W)> {
        self.arcs[self.offsets[state]..self.offsets[state + 1]]
            .iter()
            .map(|&(target, weight)| (target as usize, weight))
    }
}

/// As a cost: how close the bounds on a series must come, and the most that rounding is taken to add.
const MAX_ERROR: f64 = 1e-10;

impl<W: Semiring> System<W> {
    /// How far rounding may move a sum of its paths.
    fn error(&self) -> f64 {
        (ULPS * self.arcs.iter().map(|&(_, weight)| ulp(weight)).sum::<f64>()).min(MAX_ERROR)
    }
}

/// The star of a sum that may be off by `error`. One that converges only by that has none.
fn star<W: Semiring>(sum: W, error: f64) -> Option<W> {
    sum.star().filter(|_| sum.rounded_cost().is_none_or(|[cost, _]| cost > error))
}

/// Why a system has no solution.
enum Unsolved {
    /// The paths round this state have no sum.
    DivergesAt(usize),
    /// This cycle of states makes every path better.
    Improves(Vec<usize>),
    TooSlow,
    Cancelled(Error),
}

impl From<Error> for Unsolved {
    fn from(error: Error) -> Self {
        Self::Cancelled(error)
    }
}

/// Turns what enters a component's states into their whole sums.
fn solve<W: Semiring>(
    machine: &Wmta<W>,
    components: &Components,
    component: usize,
    sums: &mut [W],
    noise: &dyn Fn() -> f64,
) -> Result<()> {
    let members = components.members(component);
    let inner = |state: StateId| {
        machine.arcs(state).filter(move |arc| components.of(arc.target()) == component)
    };
    if inner(members[0]).next().is_none() {
        return Ok(());
    }
    let system = System::new(members.iter().map(|&state| {
        inner(state).map(|arc| (components.place(arc.target()) as u32, arc.weight()))
    }));
    let mut local: Vec<W> = members.iter().map(|state| sums[state.index()]).collect();
    // The constant comes first, so that a semiring that adds has no code for the other way.
    let solved = if W::IDEMPOTENT && W::one().rank(W::zero()).is_some() {
        relax::solve(&system, &mut local, noise)
    } else {
        eliminate::solve(&system, &mut local)
    };
    members.iter().zip(local).for_each(|(state, sum)| sums[state.index()] = sum);

    let best_arc = |from: StateId, to: Option<StateId>| {
        let arcs = inner(from).filter(|arc| to.is_none_or(|to| arc.target() == to));
        arcs.min_by_key(|arc| Ranked(arc.weight())).map(|arc| arc.position())
    };
    let arcs: Vec<usize> = match solved {
        Ok(()) => return Ok(()),
        Err(Unsolved::Cancelled(error)) => return Err(error),
        Err(Unsolved::Improves(cycle)) => {
            let steps = cycle.iter().zip(cycle.iter().cycle().skip(1));
            steps.filter_map(|(&from, &to)| best_arc(members[from], Some(members[to]))).collect()
        }
        Err(Unsolved::DivergesAt(state)) => {
            let arc = best_arc(members[state], None);
            machine.graph().cycle_through(&|other| Some(other) == arc).unwrap_or_default()
        }
        Err(Unsolved::TooSlow) => {
            let problem = "could not be summed within the budget for an exact answer; optimize the machine first";
            return Err(Error::Invalid(format!(
                "the cycles among {} states around state {} {problem}",
                members.len(),
                members[0]
            )));
        }
    };
    Err(Error::Diverges(Cycle::along(machine, &arcs)))
}
