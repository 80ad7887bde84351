//! A machine's arcs by their symbols on one tape, and the depth-first walk of all paths that read a string.
//!
//! A word mostly has a few paths. Each state knows which symbols can be read next from it, so few ε-arcs
//! are followed in vain.

use std::ops::Range;

use wmta_core::internal::{Graph, prefetch_each};
use wmta_core::{Label, StateId};

use crate::flags::{Check, Checks, Value};
use crate::rows::Buckets;

/// How many arcs one path may have, for each symbol and once more.
const DEPTH_PER_SYMBOL: usize = 32;

/// In a set of next symbols, the end of the string. The others share the remaining bits.
pub(super) const END: u64 = 1 << 63;
const UNKNOWN: u32 = Label::unknown(0).id();

#[inline]
pub(super) fn bit(key: u32) -> u64 {
    1 << (key & 63).min(62)
}

/// An arc of a path, and the position in the string before it.
pub(super) type Passage = (u32, u32);

#[derive(Clone, Copy, Debug)]
struct State {
    /// Its arcs begin here. Those that read nothing come first, and then the others by their symbol.
    first: u32,
    first_reading: u32,
    /// The symbols that can be read next.
    next: u64,
}

#[derive(Clone, Copy, Debug)]
struct Step {
    /// The symbols that can be read next from its target. Asking the target would miss the cache.
    next: u64,
    target: u32,
    arc: u32,
}

/// A machine's arcs, arranged by one input tape.
#[derive(Debug)]
pub(super) struct Walker {
    states: Vec<State>,
    finals: Vec<bool>,
    steps: Vec<Step>,
    /// Each step's input label, with one for all unknown symbols, and 0 for a flag.
    keys: Vec<u32>,
    pub checks: Checks,
}

/// A step that is yet to be taken, with the position and the lengths of the path and of the changes before it.
struct Pending {
    step: u32,
    reads: bool,
    position: u32,
    depth: u32,
    changes: u32,
}

impl Walker {
    pub fn new(
        graph: &Graph<'_>,
        finals: Vec<bool>,
        (tape, labels): (usize, &[Label]),
        is_open: bool,
        checks: Checks,
    ) -> Self {
        let (mut states, mut steps) =
            (Vec::with_capacity(finals.len() + 1), Vec::with_capacity(labels.len()));
        let mut silent = Vec::new();
        for state in graph.states() {
            let (first, mut next) = (steps.len(), if finals[state.index()] { END } else { 0 });
            for (arc, target) in graph.arc_range(state).zip(graph.successors(state)) {
                let (label, list) = (labels[arc].id(), checks.list_of(arc));
                let key = if checks.is_on_tape(list, tape) {
                    0
                } else if is_open {
                    label.min(UNKNOWN)
                } else {
                    label
                };
                if key == 0 {
                    silent.push((target.number(), state.number()))
                } else {
                    next |= bit(key)
                }
                steps.push((key, arc as u32, target.number()));
            }
            steps[first..].sort_unstable();
            let first_reading = first + steps[first..].partition_point(|&(key, ..)| key == 0);
            states.push(State { first: first as u32, first_reading: first_reading as u32, next });
        }
        states.push(State { first: steps.len() as u32, first_reading: 0, next: 0 });
        look_ahead(&mut states, &silent);
        let (keys, steps) = steps
            .into_iter()
            .map(|(key, arc, target)| {
                (key, Step { next: states[target as usize].next, target, arc })
            })
            .unzip();
        Self { states, finals, steps, keys, checks }
    }

    /// The key by which a label of an input finds its arcs.
    #[inline]
    pub fn key(label: Label, is_unknown: bool) -> u32 {
        if is_unknown { UNKNOWN } else { label.id() }
    }

    /// Gives `found` each path from a state that reads these keys, and its last state. It gives up, with
    /// `None`, where `found` does, and after too many steps.
    pub fn walk(
        &self,
        start: StateId,
        keys: &[u32],
        most_steps: usize,
        found: &mut dyn FnMut(&[Passage], StateId) -> Option<()>,
    ) -> Option<()> {
        let (mut steps_left, max_depth) = (most_steps, DEPTH_PER_SYMBOL * (keys.len() + 1));
        let (mut values, mut changes) = (vec![0; self.checks.features], Vec::<(u32, Value)>::new());
        let (mut path, mut pending) = (Vec::with_capacity(32), Vec::with_capacity(32));
        let wanted = |position: usize| keys.get(position).map_or(END, |&key| bit(key));
        let (mut state, mut position) = (start.index(), 0);
        loop {
            let (State { first, first_reading, .. }, end) =
                (self.states[state], self.states[state + 1].first);
            // Its keys and its steps then come from memory together.
            prefetch_each(&self.steps, [first as usize, (end as usize).wrapping_sub(1)]);
            let reading = match keys.get(position) {
                Some(&key) => self.with_key(first_reading..end, key),
                None if self.finals[state] => {
                    found(&path, StateId::new(state as u32)).map(|()| 0..0)?
                }
                None => 0..0,
            };
            steps_left =
                steps_left.checked_sub(reading.len() + (first_reading - first) as usize)?;
            let (depth, changed) = (path.len() as u32, changes.len() as u32);
            let mut add = |steps: Range<u32>, reads: bool| {
                let (wanted, position) = (wanted(position + usize::from(reads)), position as u32);
                for step in steps.rev().filter(|&it| self.steps[it as usize].next & wanted != 0) {
                    prefetch_each(&self.states, [self.steps[step as usize].target as usize]);
                    pending.push(Pending { step, reads, position, depth, changes: changed });
                }
            };
            add(first..first_reading, false);
            add(reading, true);
            (state, position) = loop {
                let Some(next) = pending.pop() else { return Some(()) };
                let step = self.steps[next.step as usize];
                while changes.len() > next.changes as usize
                    && let Some((feature, value)) = changes.pop()
                {
                    values[feature as usize] = value;
                }
                let mut passes = |check: &Check| {
                    let Some(value) = check.outcome(&values) else { return false };
                    changes.push((
                        check.feature,
                        std::mem::replace(&mut values[check.feature as usize], value),
                    ));
                    true
                };
                let list = self.checks.list_of(step.arc as usize);
                if list == 0 || self.checks.checks(list).iter().all(&mut passes) {
                    path.truncate(next.depth as usize);
                    path.push((step.arc, next.position));
                    break (step.target as usize, next.position as usize + usize::from(next.reads));
                }
            };
            if path.len() > max_depth {
                return None;
            }
        }
    }

    /// Visits the target and the position of each arc of a state that reads a key, or with `None` nothing,
    /// and from whose target one of the `next` symbols can be read.
    #[inline(always)]
    pub fn for_each_step(
        &self,
        state: u32,
        key: Option<u32>,
        next: u64,
        mut visit: impl FnMut(u32, u32),
    ) {
        let own = self.states[state as usize];
        let steps = match key {
            None => own.first..own.first_reading,
            Some(key) if own.next & bit(key) == 0 => return,
            Some(key) => {
                self.with_key(own.first_reading..self.states[state as usize + 1].first, key)
            }
        };
        for step in &self.steps[steps.start as usize..steps.end as usize] {
            if step.next & next != 0 {
                visit(step.target, step.arc);
            }
        }
    }

    #[inline]
    fn with_key(&self, range: Range<u32>, key: u32) -> Range<u32> {
        let keys = &self.keys[range.start as usize..range.end as usize];
        let first = keys.partition_point(|&own| own < key);
        let count = keys[first..].iter().take_while(|&&own| own == key).count();
        range.start + first as u32..range.start + (first + count) as u32
    }
}

/// Gives each state the next symbols of those to which it has `silent` arcs, which are targets and sources.
fn look_ahead(states: &mut [State], silent: &[(u32, u32)]) {
    let targets = Vec::from_iter(silent.iter().map(|&(target, _)| target));
    let incoming = Buckets::new(&targets, states.len());
    let mut pending =
        Vec::from_iter((0..states.len() as u32).filter(|&it| !incoming.range(it).is_empty()));
    while let Some(state) = pending.pop() {
        let next = states[state as usize].next;
        for source in incoming.rows[incoming.range(state)].iter().map(|&it| silent[it as usize].1) {
            let own = &mut states[source as usize].next;
            pending.extend((std::mem::replace(own, *own | next) != *own).then_some(source));
        }
    }
}
