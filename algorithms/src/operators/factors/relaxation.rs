//! A small stand-in for the host, in which no string costs more than it does there.
//!
//! The states that the factors' own symbols reach stay as they are. Every other is merged with those that
//! are entered by the same class, and an arc between merged states costs the least of those that it stands
//! for. Failure arcs count as ε. So a language model is exact along the given strings, and a bigram model
//! elsewhere. That is enough while the answers stay close to the strings. Where they do not, the host is taken whole.

use rustc_hash::FxHashMap;
use wmta_core::internal::{checkpoint, sort};
use wmta_core::semiring::Commutative;
use wmta_core::{ArcRef, Label, MAX_TAPES, Result, StateId};

use super::classes::Classes;
use crate::query::Operand;
use crate::support::weights::cost;

/// Longer chains of ε-arcs count as this long.
const LONGEST_CHAIN: u8 = 7;

/// What decides with which others a state of the host is merged.
pub(super) struct Contexts {
    tape: usize,
    /// For each state, a symbol by which it is entered, and the length of its longest chain of ε-arcs.
    /// Merging two states of one chain would make a cycle of a back-off cost, which may be negative.
    of_state: Vec<(Label, u8)>,
}

impl Contexts {
    /// It tells those of one machine apart.
    pub fn key<W: Commutative>(host: &Operand<W>, tape: usize) -> usize {
        let failure = host.special().and_then(|special| special.phi).unwrap_or_default();
        (failure.id() as usize).wrapping_mul(MAX_TAPES).wrapping_add(tape)
    }

    pub fn new<W: Commutative>(host: &Operand<W>, tape: usize) -> Self {
        let mut of_state = vec![(Label::EPSILON, 0); host.machine.state_count()];
        let mut silent = Vec::new();
        for state in host.machine.states() {
            for arc in host.machine.arcs(state) {
                match symbol(host, tape, arc) {
                    Some(label) => of_state[arc.target().index()].0 = label,
                    None => silent.push([state, arc.target()].map(StateId::index)),
                }
            }
        }
        for &[source, target] in (0..LONGEST_CHAIN).flat_map(|_| &silent) {
            of_state[source].1 = of_state[source].1.max(LONGEST_CHAIN.min(of_state[target].1 + 1));
        }
        Self { tape, of_state }
    }
}

/// What an arc has on a tape, unless that is ε or it is a failure arc.
fn symbol<W: Commutative>(host: &Operand<W>, tape: usize, arc: ArcRef<'_, W>) -> Option<Label> {
    let is_failure = host.special().is_some_and(|special| special.phi == Some(arc.label(0)));
    Some(arc.label(tape)).filter(|label| !label.is_epsilon() && !is_failure)
}

/// Its weights are costs. Its last state leads to every other for nothing, so no state has a lower bound.
#[derive(Default)]
pub(super) struct Relaxation {
    /// The state for each of the host's, unless there is only one.
    of_state: Vec<u32>,
    pub finals: Vec<f64>,
    /// The distinct pairs of a class and a target.
    pub landings: Vec<[u32; 2]>,
    /// For each state, the landing and the cost of each arc, from the least; and the target and the cost of each ε-arc.
    pub arcs: Vec<Vec<(u32, f64)>>,
    pub silent: Vec<Vec<(u32, f64)>>,
    /// The states, with the targets of ε-arcs first.
    pub order: Vec<u32>,
}

impl Relaxation {
    /// Every string costs nothing.
    pub fn free(classes: usize) -> Self {
        Self {
            of_state: Vec::new(),
            finals: vec![0.0],
            landings: (0..classes as u32).map(|class| [class, 0]).collect(),
            arcs: vec![(0..classes as u32).map(|class| (class, 0.0)).collect()],
            silent: vec![Vec::new()],
            order: vec![0],
        }
    }

    /// At most `most_exact` states stay as they are.
    pub fn of<W: Commutative>(
        host: &Operand<W>,
        contexts: &Contexts,
        classes: &Classes<W>,
        most_exact: usize,
    ) -> Result<Self> {
        const ENTERED_BY_NONE: u32 = u32::MAX;
        let (machine, Contexts { tape, of_state }, symbols) =
            (&host.machine, contexts, &classes.symbols);
        let class = |arc| symbol(host, *tape, arc).map(|label| symbols.class(label));
        let (mut own, mut exact) = (Self::default(), Vec::new());
        own.of_state.resize(machine.state_count(), u32::MAX);
        let mut keep = |state: StateId, exact: &mut Vec<StateId>| {
            if own.of_state[state.index()] == u32::MAX && exact.len() < most_exact {
                own.of_state[state.index()] = exact.len() as u32;
                exact.push(state);
            }
        };
        machine.initial_states().iter().for_each(|start| keep(start.0, &mut exact));
        // Over few symbols, the class of those that no string has is no larger than the others.
        let is_small = |class: u32| {
            symbols.members[class as usize].is_some() || machine.state_count() <= most_exact
        };
        for next in 0.. {
            let Some(&state) = exact.get(next) else { break };
            let arcs = machine
                .arcs(state)
                .filter(|arc| class(*arc).is_none_or(|it| it.is_some_and(is_small)));
            arcs.for_each(|arc| keep(arc.target(), &mut exact));
        }

        let mut chains = Vec::from_iter(exact.iter().map(|state| of_state[state.index()].1));
        let mut merged = FxHashMap::default();
        for (number, &(label, chain)) in
            own.of_state.iter_mut().zip(of_state).filter(|it| *it.0 == u32::MAX)
        {
            let key = (symbols.class(label).unwrap_or(ENTERED_BY_NONE), chain);
            *number = *merged.entry(key).or_insert_with(|| {
                chains.push(chain);
                chains.len() as u32 - 1
            });
        }
        own.finals.resize(chains.len(), f64::INFINITY);
        let mut least = FxHashMap::default();
        for (state, &source) in machine.states().zip(&own.of_state) {
            checkpoint(state.index() + 1)?;
            let end = &mut own.finals[source as usize];
            *end = end.min(cost(machine.final_weight(state)));
            for arc in machine.arcs(state) {
                let class = match class(arc) {
                    Some(None) => continue,
                    class => class.flatten(),
                };
                let key = (source, class, own.of_state[arc.target().index()]);
                let known = least.entry(key).or_insert(f64::INFINITY);
                *known = cost(arc.weight()).min(*known);
            }
        }
        own.add_arcs(least, &chains);
        Ok(own)
    }

    fn add_arcs(&mut self, least: FxHashMap<(u32, Option<u32>, u32), f64>, chains: &[u8]) {
        (self.arcs, self.silent) = (vec![Vec::new(); chains.len()], vec![Vec::new(); chains.len()]);
        let mut numbers = FxHashMap::default();
        for ((source, class, target), cost) in least {
            let Some(class) = class else {
                self.silent[source as usize].push((target, cost));
                continue;
            };
            let landing = *numbers.entry([class, target]).or_insert_with(|| {
                self.landings.push([class, target]);
                self.landings.len() as u32 - 1
            });
            self.arcs[source as usize].push((landing, cost));
        }
        self.arcs.iter_mut().for_each(|arcs| sort::sort_by(arcs, |a, b| a.1.total_cmp(&b.1)));
        self.order.extend(0..chains.len() as u32);
        self.order.sort_by_key(|&state| chains[state as usize]);
        self.silent.push(self.order.iter().map(|&state| (state, 0.0)).collect());
        self.order.push(chains.len() as u32);
        self.arcs.push(Vec::new());
        self.finals.push(f64::INFINITY);
    }

    #[inline]
    pub fn state(&self, host: StateId) -> u32 {
        self.of_state.get(host.index()).copied().unwrap_or(0)
    }

    /// The least cost of reading a class from a state, through ε-arcs first, and going on as `to_end` says.
    pub fn least_way_on(&self, state: u32, class: u32, to_end: &mut dyn FnMut(u32) -> f64) -> f64 {
        let (floor, mut best) = (to_end(self.finals.len() as u32 - 1), f64::INFINITY);
        let (mut pending, mut least) = (vec![(state, 0.0)], FxHashMap::default());
        while let Some((state, before)) = pending.pop() {
            if before < *least.get(&state).unwrap_or(&f64::INFINITY) {
                least.insert(state, before);
                pending.extend(self.silent[state as usize].iter().map(|it| (it.0, before + it.1)));
                for &(landing, cost) in &self.arcs[state as usize] {
                    let [own, target] = self.landings[landing as usize];
                    if before + cost + floor >= best {
                        break;
                    } else if own == class {
                        best = best.min(before + cost + to_end(target));
                    }
                }
            }
        }
        best
    }
}
