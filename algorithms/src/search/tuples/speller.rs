//! Meeting each distinct tuple once, in the order of names, without holding the others.
//!
//! The first tape is spelt depth first. All paths that have read one string there go on together,
//! and those that also agree on the other tapes and in their state are merged.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use smallvec::{SmallVec, smallvec};
use wmta_core::internal::{Budget, PrefixTree, check_weight, checkpoint, sort};
use wmta_core::semiring::Semiring;
use wmta_core::{Label, Result, StateId, Wmta};

use super::spelling::Spelling;
use crate::search::distance::Distances;
use crate::support::path_counts::{Count, PathCounts};

/// Is given the strings of a tuple, as a [`Spelling`] numbers them, and its weight.
pub(super) type Visit<'a, W> = &'a mut dyn FnMut(&[Vec<Label>], W) -> Result<()>;

/// What a path has read on the tapes after the first: its length in all, and a string for each.
type Others = (usize, SmallVec<[u32; 4]>);

struct Path<W> {
    others: Others,
    state: StateId,
    weight: W,
}

/// A path that has just read a symbol on the first tape.
struct Branch<W> {
    /// The length of that tape, and its last symbol.
    prefix: (usize, Label),
    /// How many of the other tapes' strings it and its siblings need.
    strings: u32,
    path: Path<W>,
}

pub(super) struct Speller<'a, W> {
    machine: &'a Wmta<W>,
    /// For each tape, the number of each arc's symbol.
    columns: Vec<Vec<Label>>,
    closure: Option<Distances<W>>,
    /// The bound on each tape, and for each tape and state the fewest symbols still to come.
    bound: Option<(usize, Vec<Vec<i64>>)>,
    strings: PrefixTree,
    tuple: Vec<Vec<Label>>,
    /// The paths with the current first tape, of which the shortest go first.
    paths: BinaryHeap<Path<W>>,
    branches: Vec<Branch<W>>,
    steps: usize,
}

impl<'a, W: Semiring> Speller<'a, W> {
    /// Every state of the machine is on a path, or has no arcs. Its tuples within the bound are finitely many.
    pub fn new(
        machine: &'a Wmta<W>,
        spelling: &Spelling,
        max_length: Option<usize>,
    ) -> Result<Self> {
        let fewest = || {
            let counts = PathCounts::new(machine);
            (0..machine.tapes()).map(|tape| counts.least(Count::length(tape)).sums).collect()
        };
        let epsilon_arcs =
            (machine.epsilon_arc_count() > 0).then(|| machine.filter_arcs(|arc| arc.is_epsilon()));
        let start = |&(state, weight): &(StateId, W)| Path {
            others: (0, smallvec![PrefixTree::ROOT; machine.tapes() - 1]),
            state,
            weight,
        };
        let column = |(tape, labels): (usize, &Vec<Label>)| {
            labels
                .iter()
                .map(|label| spelling.numbers[tape].get(label).copied().unwrap_or_default())
                .collect()
        };
        Ok(Self {
            machine,
            columns: machine.arc_list().columns().iter().enumerate().map(column).collect(),
            closure: epsilon_arcs.transpose()?.map(Distances::new),
            bound: max_length.map(|length| (length, fewest())),
            strings: PrefixTree::default(),
            tuple: vec![Vec::new(); machine.tapes()],
            paths: machine.initial_states().iter().map(start).collect(),
            branches: Vec::new(),
            steps: 0,
        })
    }

    /// `held` bounds the prefixes that are in memory at a time, and `all` those that are met.
    pub fn run(mut self, [held, all]: [Budget; 2], visit: Visit<'_, W>) -> Result<()> {
        loop {
            let mut ended = self.follow_other_tapes(held, all)?;
            sort::sort_by(&mut ended, |a, b| a.0.cmp(&b.0));
            for (others, weight) in ended {
                self.tuple.splice(1.., others);
                visit(&self.tuple, check_weight(weight)?)?;
            }
            let Some(&Branch { prefix, strings, .. }) = self.branches.last() else { return Ok(()) };
            self.strings.truncate(strings);
            self.tuple[0].splice(prefix.0 - 1.., [prefix.1]);
            while let Some(branch) = self.branches.pop_if(|branch| branch.prefix == prefix) {
                self.paths.push(branch.path);
            }
        }
    }

    /// Takes all arcs without a symbol on the first tape, and leaves a branch for each other arc.
    /// Returns the other tapes of the tuples that end on the way.
    fn follow_other_tapes(
        &mut self,
        held: Budget,
        all: Budget,
    ) -> Result<Vec<(Vec<Vec<Label>>, W)>> {
        let (first_branch, mut ended) = (self.branches.len(), Vec::new());
        let mut states: SmallVec<[(StateId, W); 4]> = SmallVec::new();
        while let Some(Path { others, state, weight }) = self.paths.pop() {
            match states.last_mut() {
                Some((last, sum)) if *last == state => *sum = *sum + weight,
                _ => states.push((state, weight)),
            }
            if self.paths.peek().is_some_and(|next| next.others == others) {
                continue;
            }
            if let Some(closure) = &mut self.closure {
                closure.spread(states.drain(..))?;
                states.extend(closure.reached());
            }
            let mut sum = W::zero();
            for (state, weight) in states.drain(..) {
                sum = sum + weight * self.machine.final_weight(state);
                self.take_arcs(&others, state, weight);
                self.steps += 1;
                checkpoint(self.steps)?;
            }
            if !sum.is_zero() {
                ended.push((
                    others.1.iter().map(|&string| self.strings.labels(string)).collect(),
                    sum,
                ));
            }
            all.check_states(self.steps)?;
            held.check_states(self.strings.count() as usize)?;
            held.check_work(self.paths.len() + self.branches.len(), "open paths")?;
        }
        let branches = &mut self.branches[first_branch..];
        branches.iter_mut().for_each(|branch| branch.strings = self.strings.count());
        sort::sort_by_key(branches, |branch| (!branch.prefix.1.id()).into());
        Ok(ended)
    }

    fn take_arcs(&mut self, others: &Others, state: StateId, weight: W) {
        for arc in self.machine.arcs(state).filter(|arc| !arc.is_epsilon()) {
            let symbol = |tape: usize| self.columns[tape][arc.position()];
            let length = |tape: usize| {
                let before = match tape.checked_sub(1) {
                    None => self.tuple[0].len(),
                    Some(other) => self.strings.length(others.1[other]),
                };
                before + usize::from(!symbol(tape).is_epsilon())
            };
            let is_too_long = self.bound.as_ref().is_some_and(|(most, fewest)| {
                (0..fewest.len())
                    .any(|tape| length(tape) + fewest[tape][arc.target().index()] as usize > *most)
            });
            if is_too_long {
                continue;
            }
            let (prefix, total) = ((length(0), symbol(0)), (1..self.tuple.len()).map(length).sum());
            let strings = others
                .1
                .iter()
                .zip(1..)
                .map(|(&string, tape)| self.strings.append(string, symbol(tape)));
            let path = Path {
                others: (total, strings.collect()),
                state: arc.target(),
                weight: weight * arc.weight(),
            };
            if symbol(0).is_epsilon() {
                self.paths.push(path);
            } else {
                self.branches.push(Branch { prefix, strings: 0, path });
            }
        }
    }
}

impl<W> Ord for Path<W> {
    fn cmp(&self, other: &Self) -> Ordering {
        (&other.others, other.state).cmp(&(&self.others, self.state))
    }
}

impl<W> PartialOrd for Path<W> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<W> PartialEq for Path<W> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<W> Eq for Path<W> {}
