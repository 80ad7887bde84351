//! The acceptors of some rules' targets and contexts, run side by side.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::network::{BOUNDARY, ListTable, Network, Symbol, UNKNOWN};

/// A set of states, by its number.
pub(super) type Set = u32;
pub(super) const EMPTY: Set = 0;
/// Stands for any set of right contexts in which one has been read to its end.
pub(super) const MATCHED: Set = u32::MAX;

const DEAD: u32 = u32::MAX;

/// The states of all acceptors have one numbering, and one table of transitions.
pub(super) struct Recognizers<'n> {
    known: &'n [Symbol],
    added: Vec<(&'n Network, Range<u32>)>,
    /// For each state: the target for each known symbol, the boundary, and an unknown symbol.
    table: Vec<u32>,
    finals: Vec<bool>,
    has_arcs: Vec<bool>,
    sets: ListTable<u32>,
    steps: FxHashMap<(Set, Symbol), Set>,
    scratch: Vec<u32>,
}

impl<'n> Recognizers<'n> {
    pub fn new(known: &'n [Symbol]) -> Self {
        let (added, table, finals, has_arcs, steps, scratch) = Default::default();
        Self { known, added, table, finals, has_arcs, sets: ListTable::default(), steps, scratch }
    }

    /// The states of an acceptor, of which the first is initial. Equal acceptors share theirs.
    pub fn add(&mut self, acceptor: &'n Network) -> Range<u32> {
        if let Some((_, states)) = self.added.iter().find(|(other, _)| *other == acceptor) {
            return states.clone();
        }
        let (graph, first) = (acceptor.graph(), self.finals.len() as u32);
        self.table.resize(self.table.len() + graph.state_count() * (self.known.len() + 2), DEAD);
        for state in graph.states() {
            for arc in graph.arcs(state) {
                let entry = self.entry(first + state, arc.letter().upper());
                self.table[entry] = first + arc.target();
            }
            self.finals.push(graph.is_final(state));
            self.has_arcs.push(!graph.arcs(state).is_empty());
        }
        self.added.push((acceptor, first..self.finals.len() as u32));
        first..self.finals.len() as u32
    }

    fn entry(&self, state: u32, symbol: Symbol) -> usize {
        let column = match symbol {
            UNKNOWN.. => self.known.len() + 1,
            BOUNDARY => self.known.len(),
            _ => self.known.partition_point(|&other| other < symbol),
        };
        state as usize * (self.known.len() + 2) + column
    }

    pub fn next(&self, state: u32, symbol: Symbol) -> Option<u32> {
        Some(self.table[self.entry(state, symbol)]).filter(|&next| next != DEAD)
    }

    pub fn is_final(&self, state: u32) -> bool {
        self.finals[state as usize]
    }

    pub fn is_last(&self, state: u32) -> bool {
        !self.has_arcs[state as usize]
    }

    pub fn set(&mut self, states: impl IntoIterator<Item = u32>) -> Set {
        self.scratch.clear();
        self.scratch.extend(states);
        self.sets.intern_set(&mut self.scratch)
    }

    /// Whether a set has a final one of these states, of which it has at most one.
    pub fn accepts(&self, set: Set, states: &Range<u32>) -> bool {
        let members = self.sets.get(set);
        let own = members.get(members.partition_point(|&state| state < states.start));
        own.is_some_and(|state| states.contains(state) && self.is_final(*state))
    }

    pub fn step(&mut self, set: Set, symbol: Symbol) -> Set {
        if set == EMPTY {
            return EMPTY;
        } else if let Some(&next) = self.steps.get(&(set, symbol)) {
            return next;
        }
        let targets: Vec<u32> =
            self.sets.get(set).iter().filter_map(|&it| self.next(it, symbol)).collect();
        let next = self.set(targets);
        self.steps.insert((set, symbol), next);
        next
    }

    /// A set of right contexts, or `MATCHED`.
    pub fn or_matched(&self, set: Set) -> Set {
        if self.sets.get(set).iter().any(|&state| self.is_final(state)) { MATCHED } else { set }
    }

    pub fn union(&mut self, a: Set, b: Set) -> Set {
        if a == EMPTY || b == EMPTY || a == b {
            return a.max(b);
        }
        self.scratch.clear();
        self.scratch.extend(self.sets.get(a).iter().chain(self.sets.get(b)));
        self.sets.intern_set(&mut self.scratch)
    }
}
