//! The best tuples where a tuple weighs the sum of its paths.
//!
//! The search spells the first tape symbol by symbol, then the second, and so on, so it meets each
//! tuple once however it is cut into arcs. A node holds the weight with which its prefix reaches
//! each state, and a bound on every tuple that begins so. The node with the best bound goes next,
//! and so a finished tuple comes out only when nothing can beat it.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, hash_map};
use std::ops::Range;

use rustc_hash::FxHashMap;
use wmta_core::internal::{Budget, PrefixTree, check_weight, report_steps, sort};
use wmta_core::semiring::Commutative;
use wmta_core::{Error, Label, Limits, Result, StateId, Tuple, Wmta};

use super::answers::AnswerBudget;
use super::distance::Distances;
use super::score::{fewest_symbols, length};
use super::string_bounds::string_bounds;
use crate::compose::Composer;
use crate::compose::product::{Product, Source};
use crate::support::weights::Ranked;

pub(super) fn search<W: Commutative>(
    machine: &Wmta<W>,
    count: usize,
    limits: Limits,
) -> Result<Vec<Tuple<W>>> {
    let (stages, nodes, entries, queue) = Default::default();
    let mut search = Search {
        stages,
        nodes,
        entries,
        queue,
        strings: PrefixTree::default(),
        stages_size: 0,
        limits,
    };
    search.begin_stage(machine.trim_in_place()?, Vec::new(), W::zero())?;

    let (mut found, budget) = (Vec::new(), Budget::new(limits, 400, 100));
    let mut answers = AnswerBudget::new(limits);
    while found.len() < count
        && let Some(Reverse((Ranked(bound), _, Reverse(node)))) = search.queue.pop()
    {
        let Node { stage, string, kind } = search.nodes[node].clone();
        match kind {
            Kind::Prefix(entries) => search.expand(stage, string, entries, bound)?,
            Kind::Whole(weight) => {
                let strings = [&search.stages[stage].earlier[..], &[string]].concat();
                if strings.len() < machine.tapes() {
                    search.begin_stage(search.restrict(stage, string)?, strings, bound)?;
                } else {
                    answers.reserve(strings.iter().map(|&it| search.strings.length(it)).sum())?;
                    found.push((strings, check_weight(weight)?));
                }
            }
        }
        report_steps(1)?;
        budget.check_states(search.nodes.len())?;
        budget.check_work(search.entries.len() + search.stages_size, "weighted states")?;
    }
    let tuple = |(strings, weight): (Vec<u32>, W)| {
        let labels = strings.iter().map(|&string| search.strings.labels(string));
        answers.spell(labels.zip(machine.alphabets()), weight)
    };
    found.into_iter().map(tuple).collect()
}

struct Search<W> {
    stages: Vec<Stage<W>>,
    nodes: Vec<Node<W>>,
    /// States, with the weight and the fewest symbols on the later tapes with which a prefix reaches them.
    entries: Vec<(StateId, W, u32)>,
    queue: BinaryHeap<Entry<W>>,
    strings: PrefixTree,
    /// The states and arcs of all stages but the first.
    stages_size: usize,
    limits: Limits,
}

/// The best bound goes first. Of equal ones, that with the shortest tuple in reach, on the latest
/// tape, and then the newest; so neither an endless cycle nor a flood of ties holds the search up.
type Entry<W> = Reverse<(Ranked<W>, (usize, usize), Reverse<usize>)>;

/// The search of one tape, given the strings on those before it.
struct Stage<W> {
    earlier: Vec<u32>,
    /// The paths that read those strings. Its first tape is the one to spell.
    machine: Wmta<W>,
    /// Sums over the arcs with ε on that tape.
    closure: Distances<W>,
    bounds: Vec<W>,
    /// On all its tapes, from each state to an end.
    fewest_symbols: Vec<u32>,
}

#[derive(Clone)]
struct Node<W> {
    stage: usize,
    string: u32,
    kind: Kind<W>,
}

#[derive(Clone)]
enum Kind<W> {
    /// The string may go on from these entries.
    Prefix(Range<usize>),
    /// The string ends here, and all its paths weigh this much.
    Whole(W),
}

impl<W: Commutative> Search<W> {
    fn begin_stage(&mut self, machine: Wmta<W>, earlier: Vec<u32>, parent: W) -> Result<()> {
        let fewest_symbols = fewest_symbols(&machine, None)?;
        let closure = Distances::new(machine.filter_arcs(|arc| arc.label(0).is_epsilon())?);
        self.stages_size +=
            if earlier.is_empty() { 0 } else { machine.state_count() + machine.arc_count() };
        self.stages.push(Stage {
            earlier,
            bounds: string_bounds(&machine)?,
            machine: machine.clone(),
            closure,
            fewest_symbols,
        });
        self.enqueue_prefix(
            self.stages.len() - 1,
            PrefixTree::ROOT,
            machine.initial_states().iter().map(|&(state, weight)| (state, weight, 0)),
            parent,
        )
    }

    /// The paths of a stage that read a string on its first tape, without that tape.
    fn restrict(&self, stage: usize, string: u32) -> Result<Wmta<W>> {
        let machine = &self.stages[stage].machine;
        let acceptor =
            Wmta::from_labels(&machine.alphabets()[0], &self.strings.labels(string), W::one())?;
        let product = Product::join(
            [Source::Stored(&acceptor), Source::Stored(machine)],
            (0, 0),
            [],
            1..machine.tapes(),
        );
        Ok(product.eager(&Composer::new().limits(self.limits))?.0)
    }

    fn expand(&mut self, stage: usize, string: u32, entries: Range<usize>, bound: W) -> Result<()> {
        let Stage { machine, closure, .. } = &mut self.stages[stage];
        let entries = &self.entries[entries];
        closure.spread(entries.iter().map(|&(state, weight, _)| (state, weight)))?;
        let (passed, mut shortest) = (symbols_passed(machine, entries), u32::MAX);
        let (mut whole, mut onward) = (W::zero(), Vec::<(Label, (StateId, W, u32))>::new());
        for (state, weight) in closure.reached() {
            let passed = passed.get(&state).copied().unwrap_or(0);
            if !machine.final_weight(state).is_zero() {
                (whole, shortest) =
                    (whole + weight * machine.final_weight(state), shortest.min(passed));
            }
            for arc in machine.arcs(state).filter(|arc| !arc.label(0).is_epsilon()) {
                onward.push((
                    arc.label(0),
                    (arc.target(), weight * arc.weight(), passed + length(arc) - 1),
                ));
            }
        }
        sort::sort_by_key(&mut onward, |(label, _)| (!label.id()).into());
        for alike in onward.chunk_by(|a, b| a.0 == b.0) {
            let longer = self.strings.append(string, alike[0].0);
            self.enqueue_prefix(stage, longer, alike.iter().map(|&(_, entry)| entry), bound)?;
        }
        self.enqueue(
            Node { stage, string, kind: Kind::Whole(whole) },
            whole,
            shortest as usize,
            bound,
        )
    }

    fn enqueue_prefix(
        &mut self,
        stage: usize,
        string: u32,
        entries: impl Iterator<Item = (StateId, W, u32)>,
        parent: W,
    ) -> Result<()> {
        let start = self.entries.len();
        self.entries.extend(entries);
        let (Stage { bounds, fewest_symbols, .. }, entries) =
            (&self.stages[stage], &self.entries[start..]);
        let bound = entries
            .iter()
            .fold(W::zero(), |sum, &(state, weight, _)| sum + weight * bounds[state.index()]);
        let to_come = entries
            .iter()
            .map(|&(state, _, passed)| passed as usize + fewest_symbols[state.index()] as usize)
            .min()
            .unwrap_or(0);
        self.enqueue(
            Node { stage, string, kind: Kind::Prefix(start..self.entries.len()) },
            bound,
            to_come,
            parent,
        )
    }

    fn enqueue(&mut self, node: Node<W>, bound: W, to_come: usize, parent: W) -> Result<()> {
        if bound.rank(bound).is_none() {
            return Err(Error::Overflow { semiring: W::NAME });
        } else if !bound.is_zero() {
            // Rounding must not break ties, or the search would wander among equal bounds.
            let bound = if bound.approx_eq(parent) { parent } else { bound };
            let Stage { earlier, machine, .. } = &self.stages[node.stage];
            let spelt = earlier.iter().chain([&node.string]).map(|&it| self.strings.length(it));
            let distance = (spelt.sum::<usize>() + to_come, machine.tapes());
            self.queue.push(Reverse((Ranked(bound), distance, Reverse(self.nodes.len()))));
            self.nodes.push(node);
        }
        Ok(())
    }
}

/// The fewest symbols on the later tapes, for each state that some entries reach with ε on the first.
fn symbols_passed<W: Commutative>(
    machine: &Wmta<W>,
    entries: &[(StateId, W, u32)],
) -> FxHashMap<StateId, u32> {
    let entries = entries.iter().filter(|_| machine.tapes() > 1);
    let mut queue =
        BinaryHeap::from_iter(entries.map(|&(state, _, passed)| Reverse((passed, state))));
    let mut fewest = FxHashMap::default();
    while let Some(Reverse((passed, state))) = queue.pop() {
        if let hash_map::Entry::Vacant(entry) = fewest.entry(state) {
            entry.insert(passed);
            let silent = machine.arcs(state).filter(|arc| arc.label(0).is_epsilon());
            queue.extend(silent.map(|arc| Reverse((passed + length(arc), arc.target()))));
        }
    }
    fewest
}
