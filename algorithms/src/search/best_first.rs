//! The best paths, or the best tuples where a tuple weighs as much as its best path.
//!
//! Beginnings of paths are taken best first. Once `count` distinct ones have reached a state, a
//! further one cannot be part of an answer: each of those, with the same ending, would beat it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use wmta_core::internal::{Budget, check_weight};
use wmta_core::semiring::Semiring;
use wmta_core::{ArcList, Automaton, Error, Limits, Result, StateId, Tuple};

use super::prefix_tree::PrefixTree;
use crate::state_map::StateMap;
use crate::tuple_table::TupleTable;
use crate::weights::Ranked;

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
    visits: StateMap<Visits>,
    strings: PrefixTree,
    /// The beginnings taken: a string for each tape, a state, and 1 if the path has ended there.
    taken: TupleTable,
    steps: Vec<Step<W>>,
    /// A promise, a turn among equal promises, and a place in `steps`.
    pending: BinaryHeap<Reverse<(Ranked<W>, u32, u32)>>,
}

#[derive(Clone)]
struct Visits {
    count: usize,
    arcs: Range<u32>,
}

/// A way to go on from a beginning, with the weight of the path so far.
#[derive(Clone, Copy)]
struct Step<W> {
    weight: W,
    how: How,
}

#[derive(Clone, Copy)]
enum How {
    Start(StateId),
    Follow { from: u32, arc: u32 },
    End { from: u32 },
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
            strings: PrefixTree::new(),
            taken: TupleTable::new(tapes + 2),
            steps: Vec::new(),
            pending: BinaryHeap::new(),
            machine,
            outlook,
            count,
            distinct,
        }
    }

    pub fn run(mut self) -> Result<Vec<Tuple<W>>> {
        let tapes = self.arcs.tapes();
        for (state, weight) in self.machine.list_initial()? {
            self.offer(weight, Some(state), How::Start(state))?;
        }
        let (mut found, mut beginning) = (Vec::new(), vec![0; tapes + 2]);
        while found.len() < self.count
            && let Some(Reverse((_, _, step))) = self.pending.pop()
        {
            let Step { weight, how } = self.steps[step as usize];
            if !self.advance(how, &mut beginning) {
                continue;
            }
            let known = self.taken.len();
            let id = self.taken.intern(&beginning);
            self.budget.check_states(self.taken.len())?;
            if self.taken.len() == known && self.distinct == Distinct::Tuples {
                continue;
            }
            if let How::End { .. } = how {
                let names = beginning
                    .iter()
                    .zip(self.machine.alphabets())
                    .map(|(&string, alphabet)| alphabet.spell(self.strings.labels(string)));
                found.push(Tuple::new(names, check_weight(weight)?));
            } else {
                self.expand(id, StateId::new(beginning[tapes]), weight)?;
            }
        }
        Ok(found)
    }

    /// Writes the beginning that a step leads to, unless its state has been visited enough.
    fn advance(&mut self, how: How, beginning: &mut [u32]) -> bool {
        let tapes = self.arcs.tapes();
        match how {
            How::Start(state) => {
                beginning.fill(PrefixTree::ROOT);
                beginning[tapes] = state.number();
                self.visits[state].count < self.count
            }
            How::Follow { from, arc } => {
                let arc = self.arcs.get(arc as usize);
                if self.visits[arc.target()].count >= self.count {
                    return false;
                }
                beginning.copy_from_slice(self.taken.get(from));
                beginning
                    .iter_mut()
                    .zip(arc.labels())
                    .for_each(|(string, label)| *string = self.strings.append(*string, label));
                beginning[tapes] = arc.target().number();
                true
            }
            How::End { from } => {
                beginning.copy_from_slice(self.taken.get(from));
                beginning[tapes..].copy_from_slice(&[0, 1]);
                true
            }
        }
    }

    fn expand(&mut self, from: u32, state: StateId, weight: W) -> Result<()> {
        if self.visits[state].count == 0 {
            let start = self.arcs.len() as u32;
            self.machine.list_arcs(state, &mut self.arcs)?;
            self.budget.check_arcs(self.arcs.len())?;
            self.visits[state].arcs = start..self.arcs.len() as u32;
        }
        self.visits[state].count += 1;
        self.offer(weight * self.machine.weigh_final(state)?, None, How::End { from })?;
        for arc in self.visits[state].arcs.clone() {
            let (target, onward) =
                (self.arcs.targets()[arc as usize], self.arcs.weights()[arc as usize]);
            if self.visits[target].count < self.count {
                self.offer(weight * onward, Some(target), How::Follow { from, arc })?;
            }
        }
        Ok(())
    }

    fn offer(&mut self, weight: W, target: Option<StateId>, how: How) -> Result<()> {
        let promise = self
            .outlook
            .zip(target)
            .map_or(weight, |(outlook, target)| weight * outlook[target.index()]);
        if promise.rank(promise).is_none() {
            return Err(Error::Overflow { semiring: W::NAME });
        } else if !promise.is_zero() {
            // With an outlook every step leads to an answer, and taking the oldest lets shorter
            // tuples win ties. Without one, the newest reaches an end before all ties are built.
            let step = self.steps.len() as u32;
            let turn = target.map_or(0, |_| if self.outlook.is_some() { step } else { !step });
            self.pending.push(Reverse((Ranked(promise), turn, step)));
            self.steps.push(Step { weight, how });
        }
        self.budget.check_arcs(self.steps.len())
    }
}
