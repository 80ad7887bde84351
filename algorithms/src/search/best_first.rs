//! The best paths, or the best tuples where a tuple weighs as much as its best path.
//!
//! Prefixes of paths are taken best first. Once `count` distinct ones have reached a state, a
//! further one cannot be part of an answer: each of those, with the same suffix, would beat it.
//! A prefix enqueues only the best of its arcs, and the next when that one is taken.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use wmta_core::internal::{Budget, PrefixTree, check_weight, checkpoint, sort};
use wmta_core::semiring::Semiring;
use wmta_core::{ArcList, Automaton, Error, Limits, Result, StateId, Tuple};

use crate::support::state_map::StateMap;
use crate::support::tuple_table::TupleTable;
use crate::support::weights::Ranked;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Distinct {
    Tuples,
    Paths,
}

/// For each state, a weight that its best path to an end is no better than. No arc makes a path and
/// its bound better.
pub(crate) type Bound<'a, W> = &'a dyn Fn(StateId) -> W;

/// What is known of the weight of each state's best path to an end.
#[derive(Clone, Copy)]
pub(super) enum Heuristic<'a, W> {
    Bound(Bound<'a, W>),
    Exact(&'a [W]),
}

pub(super) struct BestFirst<'a, W> {
    machine: &'a dyn Automaton<Weight = W>,
    heuristic: Heuristic<'a, W>,
    count: usize,
    distinct: Distinct,
    budget: Budget,
    /// The arcs of the states visited.
    arcs: ArcList<W>,
    /// Their positions, each state's in order of priority.
    order: Vec<u32>,
    visits: StateMap<Visits>,
    strings: PrefixTree,
    /// The prefixes taken: a string for each tape, a state, and 1 if the path has ended there.
    taken: TupleTable,
    /// A prefix for each visit of a state, with the weight of its path.
    visited: Vec<(u32, W)>,
    queue: BinaryHeap<Reverse<Entry<W>>>,
    enqueued: usize,
}

/// A queue entry: its A* priority, a tie-breaker, and the step that it takes.
type Entry<W> = (Ranked<W>, u32, Step);

#[derive(Clone)]
struct Visits {
    count: u32,
    arcs: Range<u32>,
}

/// A way to go on, from the initial state at a place of the list or from a visit.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Step {
    End {
        visit: u32,
    },
    Start {
        place: u32,
    },
    /// By the arc at a place of `order`, where those of the state lie before `end`.
    Follow {
        visit: u32,
        place: u32,
        end: u32,
    },
}

impl<'a, W: Semiring> BestFirst<'a, W> {
    pub fn new(
        machine: &'a dyn Automaton<Weight = W>,
        heuristic: Heuristic<'a, W>,
        count: usize,
        distinct: Distinct,
        limits: Limits,
    ) -> Self {
        let tapes = machine.alphabets().len();
        Self {
            budget: Budget::for_machine::<W>(limits, tapes + 10, 9 * tapes + 6),
            arcs: ArcList::new(tapes),
            visits: StateMap::new(Visits { count: 0, arcs: 0..0 }),
            strings: PrefixTree::default(),
            taken: TupleTable::new(tapes + 2),
            order: Vec::new(),
            visited: Vec::new(),
            enqueued: 0,
            queue: BinaryHeap::new(),
            machine,
            heuristic,
            count,
            distinct,
        }
    }

    /// How many entries its queue has had.
    pub fn steps(&self) -> usize {
        self.enqueued
    }

    pub fn run(&mut self) -> Result<Vec<Tuple<W>>> {
        let (tapes, initial) = (self.arcs.tapes(), self.machine.list_initial()?);
        for (&(state, weight), place) in initial.iter().zip(0..) {
            self.enqueue(self.priority(weight, state), Step::Start { place })?;
        }
        let (mut found, mut prefix) = (Vec::new(), vec![0; tapes + 2]);
        while found.len() < self.count
            && let Some(Reverse((_, _, step))) = self.queue.pop()
        {
            let Some(weight) = self.take(step, &initial, &mut prefix)? else { continue };
            let known = self.taken.len();
            let id = self.taken.intern(&prefix);
            self.budget.check_states(self.taken.len())?;
            if self.taken.len() == known && self.distinct == Distinct::Tuples {
                continue;
            }
            if let Step::End { .. } = step {
                let names = prefix
                    .iter()
                    .zip(self.machine.alphabets())
                    .map(|(&string, alphabet)| alphabet.spell(self.strings.labels(string)));
                found.push(Tuple::new(names, check_weight(weight)?));
            } else {
                self.visit(id, StateId::new(prefix[tapes]), weight)?;
            }
        }
        Ok(found)
    }

    /// Writes the prefix that a step leads to and returns its weight, unless its state has been
    /// visited enough.
    fn take(
        &mut self,
        step: Step,
        initial: &[(StateId, W)],
        prefix: &mut [u32],
    ) -> Result<Option<W>> {
        let tapes = self.arcs.tapes();
        Ok(match step {
            Step::Start { place } => {
                let (state, weight) = initial[place as usize];
                prefix.fill(PrefixTree::ROOT);
                prefix[tapes] = state.number();
                self.may_visit(state).then_some(weight)
            }
            Step::Follow { visit, place, end } => {
                self.enqueue_arc(visit, place + 1..end)?;
                let arc = self.arcs.get(self.order[place as usize] as usize);
                if !self.may_visit(arc.target()) {
                    return Ok(None);
                }
                let (from, weight) = self.visited[visit as usize];
                for ((string, &before), label) in
                    prefix.iter_mut().zip(self.taken.get(from)).zip(arc.labels())
                {
                    *string = self.strings.append(before, label);
                }
                prefix[tapes..].copy_from_slice(&[arc.target().number(), 0]);
                Some(weight * arc.weight())
            }
            Step::End { visit } => {
                let (from, weight) = self.visited[visit as usize];
                prefix.copy_from_slice(self.taken.get(from));
                let state = StateId::new(prefix[tapes]);
                prefix[tapes..].copy_from_slice(&[0, 1]);
                Some(weight * self.machine.weigh_final(state)?)
            }
        })
    }

    fn visit(&mut self, prefix: u32, state: StateId, weight: W) -> Result<()> {
        if self.visits[state].count == 0 {
            self.visits[state].arcs = self.list_arcs(state)?;
        }
        self.visits[state].count += 1;
        let visit = self.visited.len() as u32;
        self.visited.push((prefix, weight));
        self.enqueue(weight * self.machine.weigh_final(state)?, Step::End { visit })?;
        self.enqueue_arc(visit, self.visits[state].arcs.clone())
    }

    fn list_arcs(&mut self, state: StateId) -> Result<Range<u32>> {
        let start = self.arcs.len();
        self.machine.list_arcs(state, &mut self.arcs)?;
        self.budget.check_arcs(self.arcs.len())?;
        let (places, mut order) =
            (start as u32..self.arcs.len() as u32, std::mem::take(&mut self.order));
        let priority = |&arc: &u32| {
            self.priority(self.arcs.weights()[arc as usize], self.arcs.targets()[arc as usize])
        };
        order.extend(places.clone());
        order[start..].iter().try_for_each(|arc| check_rank(priority(arc)))?;
        sort::sort_by(&mut order[start..], |a, b| Ranked(priority(a)).cmp(&Ranked(priority(b))));
        self.order = order;
        Ok(places)
    }

    /// Enqueues the first arc at these places of `order` that is still of use.
    fn enqueue_arc(&mut self, visit: u32, mut places: Range<u32>) -> Result<()> {
        let arc = |place: u32| self.arcs.get(self.order[place as usize] as usize);
        let Some(place) = places.find(|&place| self.may_visit(arc(place).target())) else {
            return Ok(());
        };
        let weight = self.visited[visit as usize].1 * arc(place).weight();
        self.enqueue(
            self.priority(weight, arc(place).target()),
            Step::Follow { visit, place, end: places.end },
        )
    }

    fn enqueue(&mut self, priority: W, step: Step) -> Result<()> {
        check_rank(priority)?;
        if !priority.is_zero() {
            // With an exact heuristic every step leads to an answer, and taking the oldest lets shorter
            // tuples win ties. Otherwise the newest reaches an end before all ties are built.
            let age = match step {
                Step::End { .. } => None,
                Step::Start { .. } => Some(0),
                Step::Follow { visit, .. } => Some(visit),
            };
            let takes_oldest = matches!(self.heuristic, Heuristic::Exact(_));
            let tie_breaker = age.map_or(0, |age| if takes_oldest { age } else { !age });
            self.queue.push(Reverse((Ranked(priority), tie_breaker, step)));
            self.enqueued += 1;
            checkpoint(self.enqueued)?;
        }
        self.budget.check_work(self.enqueued, "entries in its queue")
    }

    /// The A* priority of a path that has this weight at this state.
    #[inline]
    fn priority(&self, weight: W, state: StateId) -> W {
        match self.heuristic {
            Heuristic::Bound(bound) => weight * bound(state),
            Heuristic::Exact(to_end) => weight * to_end[state.index()],
        }
    }

    #[inline]
    fn may_visit(&self, state: StateId) -> bool {
        (self.visits[state].count as usize) < self.count
    }
}

pub(super) fn check_rank<W: Semiring>(weight: W) -> Result<()> {
    if weight.rank(weight).is_some() { Ok(()) } else { Err(Error::Overflow { semiring: W::NAME }) }
}
