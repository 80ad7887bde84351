//! States and arcs, with no promise about them.

use std::hash::Hash;

use rustc_hash::FxHashMap;
use wmta_core::internal::checkpoint;
use wmta_core::{Error, Result};

use super::{BOUNDARY, Bounds, EPSILON, IDENTITY, RESERVED, Side, Symbol, UNKNOWN};

/// A pair of symbols. Letters are ordered by the upper one first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Letter(u32);

/// The number of a weight, or of a place in a string.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Mark(usize);

impl Mark {
    const COUNT: usize = (BOUNDARY - RESERVED) as usize * RESERVED as usize;

    pub fn new(number: usize) -> Result<Self> {
        match number < Self::COUNT {
            true => Ok(Self(number)),
            false => Err(Error::Invalid(format!("a grammar has at most {} weights", Self::COUNT))),
        }
    }

    pub fn index(self) -> usize {
        self.0
    }
}

impl Letter {
    pub const EPSILON: Self = Self::same(EPSILON);

    #[inline]
    pub const fn new(upper: Symbol, lower: Symbol) -> Self {
        Self((upper as u32) << 16 | lower as u32)
    }

    #[inline]
    pub const fn same(symbol: Symbol) -> Self {
        Self::new(symbol, symbol)
    }

    /// A letter that reads nothing, but is not ε. Neither of its halves is an unknown symbol.
    pub fn mark(Mark(number): Mark) -> Self {
        let base = usize::from(RESERVED);
        Self::new(RESERVED + (number / base) as Symbol, (number % base) as Symbol)
    }

    /// The letters for two symbols that were chosen apart: if both are unknown, they may be equal or not.
    #[inline]
    pub fn pairing(upper: Symbol, lower: Symbol) -> impl Iterator<Item = Self> {
        let are_unknown = upper.min(lower) >= UNKNOWN;
        let pair = Self::new(upper.min(UNKNOWN), lower.min(UNKNOWN));
        std::iter::once(pair).chain(are_unknown.then_some(Self::same(IDENTITY)))
    }

    /// Two strings paired from the left.
    pub fn zip<'s>(upper: &'s [Symbol], lower: &'s [Symbol]) -> impl Iterator<Item = Self> + 's {
        let at = |string: &[Symbol], place: usize| string.get(place).copied().unwrap_or(EPSILON);
        (0..upper.len().max(lower.len()))
            .map(move |place| Self::new(at(upper, place), at(lower, place)))
    }

    #[inline]
    pub fn upper(self) -> Symbol {
        (self.0 >> 16) as Symbol
    }

    #[inline]
    pub fn lower(self) -> Symbol {
        self.0 as Symbol
    }

    /// What it reads on one side.
    #[inline]
    pub fn on(self, side: Side) -> Symbol {
        match side {
            _ if self.is_mark() => EPSILON,
            Side::Upper => self.upper(),
            Side::Lower => self.lower(),
        }
    }

    #[inline]
    pub fn is_mark(self) -> bool {
        (RESERVED..BOUNDARY).contains(&self.upper())
    }

    pub fn as_mark(self) -> Option<Mark> {
        let high = usize::from(self.upper().wrapping_sub(RESERVED)) * usize::from(RESERVED);
        self.is_mark().then(|| Mark(high + usize::from(self.lower())))
    }

    #[inline]
    pub fn is_identity(self) -> bool {
        self.upper() == self.lower() && self.upper() != UNKNOWN
    }

    #[inline]
    pub fn bits(self) -> u32 {
        self.0
    }
}

/// Arcs are ordered by their letter, and then by their target.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Arc(u64);

impl Arc {
    #[inline]
    pub fn new(letter: Letter, target: u32) -> Self {
        Self(u64::from(letter.0) << 32 | u64::from(target))
    }

    #[inline]
    pub fn letter(self) -> Letter {
        Letter((self.0 >> 32) as u32)
    }

    #[inline]
    pub fn target(self) -> u32 {
        self.0 as u32
    }
}

/// It is built state by state, and state 0 is the initial one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Graph {
    offsets: Vec<u32>,
    arcs: Vec<Arc>,
    finals: Vec<bool>,
}

impl Graph {
    pub fn new() -> Self {
        Self::with_capacity(3, 4)
    }

    pub fn with_capacity(states: usize, arcs: usize) -> Self {
        let mut offsets = Vec::with_capacity(states + 1);
        offsets.push(0);
        Self { offsets, arcs: Vec::with_capacity(arcs), finals: Vec::with_capacity(states) }
    }

    /// Adds an arc to the state that is being built.
    #[inline]
    pub fn push(&mut self, letter: Letter, target: u32) {
        self.arcs.push(Arc::new(letter, target));
    }

    #[inline]
    pub fn end_state(&mut self, is_final: bool) {
        self.finals.push(is_final);
        self.offsets.push(self.arcs.len() as u32);
    }

    /// [`end_state`](Self::end_state) in a construction that has met this many states.
    #[inline]
    pub fn end_within(&mut self, is_final: bool, states: usize, bounds: Bounds) -> Result<()> {
        self.end_state(is_final);
        checkpoint(self.finals.len())?;
        bounds.budget.check_states(states)?;
        bounds.budget.check_arcs(self.arcs.len())
    }

    /// Adds the states of another graph. Its final ones get an ε-arc to `next`, if there is one.
    pub fn append(&mut self, other: &Self, next: Option<u32>, stays_final: bool) {
        let first = self.state_count() as u32;
        for state in other.states() {
            next.iter()
                .filter(|_| other.is_final(state))
                .for_each(|&it| self.push(Letter::EPSILON, it));
            self.arcs.extend(other.arcs(state).iter().map(|arc| Arc(arc.0 + u64::from(first))));
            self.end_state(stays_final && other.is_final(state));
        }
    }

    /// Drops the arcs of other letters.
    pub fn retain(&mut self, is_kept: impl Fn(Letter) -> bool) {
        let (mut start, mut kept) = (0, 0);
        for end in &mut self.offsets[1..] {
            for at in std::mem::replace(&mut start, *end as usize)..*end as usize {
                self.arcs[kept] = self.arcs[at];
                kept += usize::from(is_kept(self.arcs[at].letter()));
            }
            *end = kept as u32;
        }
        self.arcs.truncate(kept);
        self.arcs.shrink_to_fit();
    }

    /// The same states, with the letters that `rewrite` pushes in place of each.
    pub fn rewritten(&self, mut rewrite: impl FnMut(Letter, &mut dyn FnMut(Letter))) -> Self {
        let mut graph = Self::with_capacity(self.state_count(), self.arc_count());
        for state in self.states() {
            let first = graph.arcs.len();
            for arc in self.arcs(state) {
                rewrite(arc.letter(), &mut |letter| graph.push(letter, arc.target()));
            }
            graph.arcs[first..].sort_unstable();
            graph.end_state(self.is_final(state));
        }
        graph
    }

    #[inline]
    pub fn state_count(&self) -> usize {
        self.finals.len()
    }

    #[inline]
    pub fn arc_count(&self) -> usize {
        self.arcs.len()
    }

    /// The mean number of arcs at a state.
    pub fn width(&self) -> usize {
        self.arc_count() / self.state_count()
    }

    pub fn states(&self) -> std::ops::Range<u32> {
        0..self.state_count() as u32
    }

    #[inline]
    pub fn is_final(&self, state: u32) -> bool {
        self.finals[state as usize]
    }

    #[inline]
    pub fn arc_range(&self, state: u32) -> std::ops::Range<usize> {
        self.offsets[state as usize] as usize..self.offsets[state as usize + 1] as usize
    }

    #[inline]
    pub fn arcs(&self, state: u32) -> &[Arc] {
        &self.arcs[self.arc_range(state)]
    }

    #[inline]
    pub fn arcs_mut(&mut self, state: u32) -> &mut [Arc] {
        let range = self.arc_range(state);
        &mut self.arcs[range]
    }

    pub fn all_arcs(&self) -> &[Arc] {
        &self.arcs
    }

    /// The arcs of these states reversed, in a graph without final states.
    pub fn reversed_from(&self, sources: impl Iterator<Item = u32> + Clone) -> Self {
        let mut offsets = vec![0; self.state_count() + 2];
        sources
            .clone()
            .flat_map(|state| self.arcs(state))
            .for_each(|arc| offsets[arc.target() as usize + 2] += 1);
        (1..offsets.len()).for_each(|at| offsets[at] += offsets[at - 1]);
        let mut arcs = vec![Arc(0); offsets[offsets.len() - 1] as usize];
        for state in sources {
            for arc in self.arcs(state) {
                let next = &mut offsets[arc.target() as usize + 1];
                arcs[*next as usize] = Arc::new(arc.letter(), state);
                *next += 1;
            }
        }
        offsets.pop();
        Self { offsets, arcs, finals: vec![false; self.state_count()] }
    }

    /// Marks the states from which a final one can be reached.
    fn coaccessible(&self) -> Vec<bool> {
        // Most arcs lead forwards, so two passes from the end leave few states to reverse.
        let mut is_live = self.finals.clone();
        let leads_on = |is_live: &[bool], state| {
            self.arcs(state).iter().any(|arc| is_live[arc.target() as usize])
        };
        let mut others: Vec<u32> = self.states().rev().collect();
        let mut pending = Vec::new();
        for _ in 0..2 {
            pending.clear();
            others.retain(|&state| {
                let was_live = is_live[state as usize];
                is_live[state as usize] = was_live || leads_on(&is_live, state);
                pending.extend((is_live[state as usize] != was_live).then_some(state));
                !is_live[state as usize]
            });
            pending.truncate(if others.is_empty() { 0 } else { pending.len() });
        }
        if !pending.is_empty() {
            let incoming = self.reversed_from(others.iter().copied());
            while let Some(state) = pending.pop() {
                let sources = incoming.arcs(state).iter().map(|arc| arc.target());
                pending.extend(
                    sources.filter(|&it| !std::mem::replace(&mut is_live[it as usize], true)),
                );
            }
        }
        is_live
    }

    /// Drops the arcs that lead to no final state, sorts the others, and tells whether they are deterministic.
    pub(super) fn trim_and_sort(&mut self) -> bool {
        let (is_live, mut is_deterministic) = (self.coaccessible(), true);
        let (mut start, mut kept) = (0, 0);
        for end in &mut self.offsets[1..] {
            let first = kept;
            for at in std::mem::replace(&mut start, *end as usize)..*end as usize {
                self.arcs[kept] = self.arcs[at];
                kept += usize::from(is_live[self.arcs[at].target() as usize]);
            }
            let arcs = &mut self.arcs[first..kept];
            let rises = |arcs: &[Arc]| arcs.is_sorted_by(|a, b| a.letter() < b.letter());
            if !rises(arcs) {
                arcs.sort_unstable();
                is_deterministic = is_deterministic && rises(arcs);
            }
            is_deterministic &= arcs.first().is_none_or(|arc| arc.letter() != Letter::EPSILON);
            *end = kept as u32;
        }
        self.arcs.truncate(kept);
        is_deterministic
    }
}

/// Builds the states that can be reached from `start`. For each, `expand` lists its arcs and tells
/// whether it is final.
pub(crate) fn explore<K: Copy + Eq + Hash>(
    start: K,
    bounds: Bounds,
    mut expand: impl FnMut(K, &mut Vec<(Letter, K)>) -> Result<bool>,
) -> Result<Graph> {
    let (mut graph, mut arcs) = (Graph::new(), Vec::new());
    let (mut states, mut numbers) = (vec![start], FxHashMap::from_iter([(start, 0)]));
    while let Some(&state) = states.get(graph.state_count()) {
        let is_final = expand(state, &mut arcs)?;
        let mut last = (start, 0);
        for (letter, target) in arcs.drain(..) {
            if target != last.0 {
                let number = numbers.entry(target).or_insert_with(|| {
                    states.push(target);
                    states.len() as u32 - 1
                });
                last = (target, *number);
            }
            graph.push(letter, last.1);
        }
        graph.end_within(is_final, states.len(), bounds)?;
    }
    Ok(graph)
}
