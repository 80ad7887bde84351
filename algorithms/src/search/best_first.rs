//! The best paths, or the best tuples where a tuple weighs as much as its best path.
//!
//! Prefixes of paths are taken best first, and of equal weights the shorter first. Once `count`
//! distinct ones have reached a state, a further one cannot be part of an answer: each of those, with
//! the same suffix, would beat it. A prefix enqueues only the best of its arcs, and the next when that
//! one is taken.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use wmta_core::internal::{Budget, PrefixTree, check_weight, checkpoint, sort};
use wmta_core::semiring::Semiring;
use wmta_core::{ArcList, ArcRef, Automaton, Error, Label, Limits, Result, StateId, Tuple};

use super::answers::AnswerBudget;
use super::score::{Score, length};
use crate::support::interner::TupleTable;
use crate::support::state_map::StateMap;
use crate::support::weights::Ranked;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Distinct {
    Tuples,
    Paths,
    /// Only the weights of paths are wanted, so their symbols do not count.
    Weights,
}

impl Distinct {
    #[inline]
    pub(super) fn length<W: Semiring>(self, arc: ArcRef<'_, W>) -> u32 {
        if self == Self::Weights { 0 } else { length(arc) }
    }
}

/// For each state, a weight that its best path to an end is no better than. No arc makes a path and
/// its bound better.
pub(crate) type Bound<'a, W> = &'a dyn Fn(StateId) -> W;

/// The weight of each state's best path to an end, and the fewest symbols on such a path.
pub(crate) type Heuristic<'a, W> = &'a dyn Fn(StateId) -> (W, u32);

/// Which of two prefixes goes first, if both can end with one weight and one length.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Ties {
    Oldest,
    /// It reaches an end before all ties are built.
    Newest,
}

/// The number of a whole path's strings in its search, and its score.
pub(crate) type Found<W> = (u32, Score<W>);

pub(crate) struct BestFirst<'a, W> {
    machine: &'a dyn Automaton<Weight = W>,
    heuristic: Heuristic<'a, W>,
    ties: Ties,
    count: usize,
    distinct: Distinct,
    budget: Budget,
    answers: AnswerBudget,
    /// The arcs of the states visited.
    arcs: ArcList<W>,
    /// Their positions, each state's in order of priority.
    order: Vec<u32>,
    visits: StateMap<Visits>,
    strings: PrefixTree,
    /// The prefixes taken: a string for each tape, a state, and 1 if the path has ended there.
    taken: TupleTable,
    visited: Vec<Visit<W>>,
    queue: BinaryHeap<Reverse<Entry<W>>>,
    enqueued: usize,
}

/// A queue entry: its A* priority, a tie-breaker, and the step that it takes.
type Entry<W> = (Score<W>, u32, Step);

/// A prefix that has reached a state.
#[derive(Clone, Copy)]
struct Visit<W> {
    prefix: u32,
    weight: W,
    length: u32,
    /// The weight by which it was taken.
    priority: W,
}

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
        ties: Ties,
        count: usize,
        distinct: Distinct,
        limits: Limits,
    ) -> Self {
        let tapes = machine.alphabets().len();
        Self {
            budget: Budget::for_machine::<W>(limits, tapes + 10, 9 * tapes + 12),
            answers: AnswerBudget::new(limits),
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
            ties,
            count,
            distinct,
        }
    }

    /// How many entries its queue has had.
    pub fn steps(&self) -> usize {
        self.enqueued
    }

    /// The best paths, for whose symbols there is room.
    pub fn run(&mut self) -> Result<Vec<Found<W>>> {
        let (tapes, initial) = (self.arcs.tapes(), self.machine.list_initial()?);
        for (&(state, weight), place) in initial.iter().zip(0..) {
            let (to_end, length) = (self.heuristic)(state);
            self.enqueue(weight * to_end, length, Step::Start { place })?;
        }
        let (mut found, mut prefix) = (Vec::new(), vec![0; tapes + 2]);
        while found.len() < self.count
            && let Some(Reverse(((Ranked(priority), _), _, step))) = self.queue.pop()
        {
            let Some((weight, length)) = self.take(step, &initial, &mut prefix)? else { continue };
            let known = self.taken.len();
            let id = self.taken.intern(&prefix);
            self.budget.check_states(self.taken.len())?;
            if self.taken.len() == known && self.distinct == Distinct::Tuples {
                continue;
            }
            if let Step::End { .. } = step {
                self.answers.reserve(length as usize)?;
                found.push((id, (Ranked(check_weight(weight)?), length)));
            } else {
                let visit = Visit { prefix: id, weight, length, priority };
                self.visit(StateId::new(prefix[tapes]), visit)?;
            }
        }
        // Rounding can take them in another order.
        sort::sort_by(&mut found, |a, b| a.1.cmp(&b.1));
        Ok(found)
    }

    /// The tuples of what it has found, with each string as `arrange` leaves it.
    pub fn spell(
        &mut self,
        found: &[Found<W>],
        arrange: fn(&mut [Label]),
    ) -> Result<Vec<Tuple<W>>> {
        let labels = |&string: &u32| {
            let mut labels = self.strings.labels(string);
            arrange(&mut labels);
            labels
        };
        let tuple = |&(id, (Ranked(weight), _)): &Found<W>| {
            let strings = self.taken.get(id).iter().map(labels).zip(self.machine.alphabets());
            self.answers.spell(strings, weight)
        };
        found.iter().map(tuple).collect()
    }

    /// Writes the prefix that a step leads to and returns its weight and length, unless its state has been
    /// visited enough.
    fn take(
        &mut self,
        step: Step,
        initial: &[(StateId, W)],
        prefix: &mut [u32],
    ) -> Result<Option<(W, u32)>> {
        let tapes = self.arcs.tapes();
        Ok(match step {
            Step::Start { place } => {
                let (state, weight) = initial[place as usize];
                prefix.fill(PrefixTree::ROOT);
                prefix[tapes] = state.number();
                self.may_visit(state).then_some((weight, 0))
            }
            Step::Follow { visit, place, end } => {
                self.enqueue_arc(visit, place + 1..end)?;
                let arc = self.arcs.get(self.order[place as usize] as usize);
                if !self.may_visit(arc.target()) {
                    return Ok(None);
                }
                let Visit { prefix: from, weight, length, .. } = self.visited[visit as usize];
                for ((string, &before), label) in
                    prefix.iter_mut().zip(self.taken.get(from)).zip(arc.labels())
                {
                    let label =
                        if self.distinct == Distinct::Weights { Label::EPSILON } else { label };
                    *string = self.strings.append(before, label);
                }
                prefix[tapes..].copy_from_slice(&[arc.target().number(), 0]);
                Some((weight * arc.weight(), length.saturating_add(self.distinct.length(arc))))
            }
            Step::End { visit } => {
                let Visit { prefix: from, weight, length, .. } = self.visited[visit as usize];
                prefix.copy_from_slice(self.taken.get(from));
                let state = StateId::new(prefix[tapes]);
                prefix[tapes..].copy_from_slice(&[0, 1]);
                Some((weight * self.machine.weigh_final(state)?, length))
            }
        })
    }

    fn visit(&mut self, state: StateId, own: Visit<W>) -> Result<()> {
        if self.visits[state].count == 0 {
            self.visits[state].arcs = self.list_arcs(state)?;
        }
        self.visits[state].count += 1;
        let visit = self.visited.len() as u32;
        self.visited.push(own);
        let priority = self.priority(own, self.machine.weigh_final(state)?);
        self.enqueue(priority, own.length, Step::End { visit })?;
        self.enqueue_arc(visit, self.visits[state].arcs.clone())
    }

    fn list_arcs(&mut self, state: StateId) -> Result<Range<u32>> {
        let start = self.arcs.len();
        self.machine.list_arcs(state, &mut self.arcs)?;
        self.budget.check_arcs(self.arcs.len())?;
        let (places, mut order) =
            (start as u32..self.arcs.len() as u32, std::mem::take(&mut self.order));
        order.extend(places.clone());
        order[start..].iter().try_for_each(|&arc| check_rank(self.way_on(arc).0.0))?;
        sort::sort_by(&mut order[start..], |&a, &b| self.way_on(a).cmp(&self.way_on(b)));
        self.order = order;
        Ok(places)
    }

    /// The score of the best path to an end that begins with an arc.
    #[inline]
    fn way_on(&self, arc: u32) -> Score<W> {
        let arc = self.arcs.get(arc as usize);
        let (to_end, length) = (self.heuristic)(arc.target());
        (Ranked(arc.weight() * to_end), length.saturating_add(self.distinct.length(arc)))
    }

    /// Enqueues the first arc at these places of `order` that is still of use.
    fn enqueue_arc(&mut self, visit: u32, mut places: Range<u32>) -> Result<()> {
        let target = |place: u32| self.arcs.targets()[self.order[place as usize] as usize];
        let Some(place) = places.find(|&place| self.may_visit(target(place))) else {
            return Ok(());
        };
        let (own, (Ranked(to_end), length)) =
            (self.visited[visit as usize], self.way_on(self.order[place as usize]));
        let step = Step::Follow { visit, place, end: places.end };
        self.enqueue(self.priority(own, to_end), own.length.saturating_add(length), step)
    }

    fn enqueue(&mut self, priority: W, length: u32, step: Step) -> Result<()> {
        check_rank(priority)?;
        if !priority.is_zero() {
            let age = match step {
                Step::End { .. } => None,
                Step::Start { .. } => Some(0),
                Step::Follow { visit, .. } => Some(visit),
            };
            let tie_breaker =
                age.map_or(0, |age| if self.ties == Ties::Oldest { age } else { !age });
            self.queue.push(Reverse(((Ranked(priority), length), tie_breaker, step)));
            self.enqueued += 1;
            checkpoint(self.enqueued)?;
        }
        self.budget.check_work(self.enqueued, "entries in its queue")
    }

    /// The A* priority of a prefix with a way to an end. A best way keeps the prefix's own, so that
    /// rounding breaks no tie.
    #[inline]
    fn priority(&self, visit: Visit<W>, to_end: W) -> W {
        let state = StateId::new(self.taken.get(visit.prefix)[self.arcs.tapes()]);
        if to_end == (self.heuristic)(state).0 { visit.priority } else { visit.weight * to_end }
    }

    #[inline]
    fn may_visit(&self, state: StateId) -> bool {
        (self.visits[state].count as usize) < self.count
    }
}

pub(super) fn check_rank<W: Semiring>(weight: W) -> Result<()> {
    if weight.rank(weight).is_some() { Ok(()) } else { Err(Error::Overflow { semiring: W::NAME }) }
}
