//! The best paths, or the best tuples where a tuple weighs as much as its best path.
//!
//! Beginnings of paths are taken best first. Once `count` distinct ones have reached a state, a
//! further one cannot be part of an answer: each of those, with the same ending, would beat it.
//! A beginning offers only the best of its arcs, and the next when that one is taken.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use wmta_core::internal::{Budget, PrefixTree, check_weight};
use wmta_core::semiring::Semiring;
use wmta_core::{ArcList, Automaton, Error, Limits, Result, StateId, Tuple};

use crate::support::state_map::StateMap;
use crate::support::tuple_table::TupleTable;
use crate::support::weights::Ranked;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Distinct {
    Tuples,
    Paths,
}

pub(super) struct BestFirst<'a, W> {
    machine: &'a dyn Automaton<Weight = W>,
    /// For each state, the weight of its best way to an end, if that is known.
    outlook: Option<&'a [W]>,
    count: usize,
    distinct: Distinct,
    budget: Budget,
    /// The arcs of the states visited.
    arcs: ArcList<W>,
    /// Their positions, each state's in order of promise.
    order: Vec<u32>,
    visits: StateMap<Visits>,
    strings: PrefixTree,
    /// The beginnings taken: a string for each tape, a state, and 1 if the path has ended there.
    taken: TupleTable,
    /// A beginning for each visit of a state, with the weight of its path.
    visited: Vec<(u32, W)>,
    /// A promise, a turn among equal promises, and the step that makes it.
    pending: BinaryHeap<Reverse<(Ranked<W>, u32, Step)>>,
    offers: usize,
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
        outlook: Option<&'a [W]>,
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
            offers: 0,
            pending: BinaryHeap::new(),
            machine,
            outlook,
            count,
            distinct,
        }
    }

    pub fn run(mut self) -> Result<Vec<Tuple<W>>> {
        let (tapes, initial) = (self.arcs.tapes(), self.machine.list_initial()?);
        for (&(state, weight), place) in initial.iter().zip(0..) {
            self.offer(self.promise(weight, state), Step::Start { place })?;
        }
        let (mut found, mut beginning) = (Vec::new(), vec![0; tapes + 2]);
        while found.len() < self.count
            && let Some(Reverse((_, _, step))) = self.pending.pop()
        {
            let Some(weight) = self.take(step, &initial, &mut beginning)? else { continue };
            let known = self.taken.len();
            let id = self.taken.intern(&beginning);
            self.budget.check_states(self.taken.len())?;
            if self.taken.len() == known && self.distinct == Distinct::Tuples {
                continue;
            }
            if let Step::End { .. } = step {
                let names = beginning
                    .iter()
                    .zip(self.machine.alphabets())
                    .map(|(&string, alphabet)| alphabet.spell(self.strings.labels(string)));
                found.push(Tuple::new(names, check_weight(weight)?));
            } else {
                self.visit(id, StateId::new(beginning[tapes]), weight)?;
            }
        }
        Ok(found)
    }

    /// Writes the beginning that a step leads to and returns its weight, unless its state has been
    /// visited enough.
    fn take(
        &mut self,
        step: Step,
        initial: &[(StateId, W)],
        beginning: &mut [u32],
    ) -> Result<Option<W>> {
        let tapes = self.arcs.tapes();
        Ok(match step {
            Step::Start { place } => {
                let (state, weight) = initial[place as usize];
                beginning.fill(PrefixTree::ROOT);
                beginning[tapes] = state.number();
                self.is_open(state).then_some(weight)
            }
            Step::Follow { visit, place, end } => {
                self.offer_arc(visit, place + 1..end)?;
                let arc = self.arcs.get(self.order[place as usize] as usize);
                if !self.is_open(arc.target()) {
                    return Ok(None);
                }
                let (from, weight) = self.visited[visit as usize];
                for ((string, &before), label) in
                    beginning.iter_mut().zip(self.taken.get(from)).zip(arc.labels())
                {
                    *string = self.strings.append(before, label);
                }
                beginning[tapes..].copy_from_slice(&[arc.target().number(), 0]);
                Some(weight * arc.weight())
            }
            Step::End { visit } => {
                let (from, weight) = self.visited[visit as usize];
                beginning.copy_from_slice(self.taken.get(from));
                let state = StateId::new(beginning[tapes]);
                beginning[tapes..].copy_from_slice(&[0, 1]);
                Some(weight * self.machine.weigh_final(state)?)
            }
        })
    }

    fn visit(&mut self, beginning: u32, state: StateId, weight: W) -> Result<()> {
        if self.visits[state].count == 0 {
            self.visits[state].arcs = self.list_arcs(state)?;
        }
        self.visits[state].count += 1;
        let visit = self.visited.len() as u32;
        self.visited.push((beginning, weight));
        self.offer(weight * self.machine.weigh_final(state)?, Step::End { visit })?;
        self.offer_arc(visit, self.visits[state].arcs.clone())
    }

    fn list_arcs(&mut self, state: StateId) -> Result<Range<u32>> {
        let start = self.arcs.len();
        self.machine.list_arcs(state, &mut self.arcs)?;
        self.budget.check_arcs(self.arcs.len())?;
        let (places, mut order) =
            (start as u32..self.arcs.len() as u32, std::mem::take(&mut self.order));
        let promise = |&arc: &u32| {
            self.promise(self.arcs.weights()[arc as usize], self.arcs.targets()[arc as usize])
        };
        order.extend(places.clone());
        order[start..].iter().try_for_each(|arc| check_rank(promise(arc)))?;
        order[start..].sort_by_key(|arc| Ranked(promise(arc)));
        self.order = order;
        Ok(places)
    }

    /// Offers the first arc at these places of `order` that is still of use.
    fn offer_arc(&mut self, visit: u32, mut places: Range<u32>) -> Result<()> {
        let arc = |place: u32| self.arcs.get(self.order[place as usize] as usize);
        let Some(place) = places.find(|&place| self.is_open(arc(place).target())) else {
            return Ok(());
        };
        let weight = self.visited[visit as usize].1 * arc(place).weight();
        self.offer(
            self.promise(weight, arc(place).target()),
            Step::Follow { visit, place, end: places.end },
        )
    }

    fn offer(&mut self, promise: W, step: Step) -> Result<()> {
        check_rank(promise)?;
        if !promise.is_zero() {
            // With an outlook every step leads to an answer, and taking the oldest lets shorter
            // tuples win ties. Without one, the newest reaches an end before all ties are built.
            let turn = match step {
                Step::End { .. } => 0,
                Step::Start { .. } => {
                    if self.outlook.is_some() {
                        0
                    } else {
                        u32::MAX
                    }
                }
                Step::Follow { visit, .. } => {
                    if self.outlook.is_some() {
                        visit
                    } else {
                        !visit
                    }
                }
            };
            self.pending.push(Reverse((Ranked(promise), turn, step)));
            self.offers += 1;
        }
        self.budget.check_arcs(self.offers)
    }

    /// The best that a path can come to, which has this weight at this state.
    #[inline]
    fn promise(&self, weight: W, state: StateId) -> W {
        self.outlook.map_or(weight, |outlook| weight * outlook[state.index()])
    }

    #[inline]
    fn is_open(&self, state: StateId) -> bool {
        (self.visits[state].count as usize) < self.count
    }
}

fn check_rank<W: Semiring>(weight: W) -> Result<()> {
    if weight.rank(weight).is_some() { Ok(()) } else { Err(Error::Overflow { semiring: W::NAME }) }
}
