//! The best tuples where a tuple weighs the sum of its paths.
//!
//! The search spells the first tape symbol by symbol, then the second, and so on, so it meets each
//! tuple once however it is cut into arcs. A node holds the weight with which its prefix reaches
//! each state, and a bound on every tuple that begins so. The node with the best bound goes next,
//! and so a finished tuple comes out only when nothing can beat it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use wmta_core::internal::{Budget, PrefixTree, check_weight, report_steps, sort};
use wmta_core::semiring::Commutative;
use wmta_core::{Error, Label, Limits, Result, StateId, Tuple, Wmta};

use super::distance::Distances;
use super::string_bounds::string_bounds;
use crate::compose::Composer;
use crate::compose::product::{Product, Source};
use crate::support::path_counts::{Count, PathCounts};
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
                    let names = strings
                        .iter()
                        .zip(machine.alphabets())
                        .map(|(&string, alphabet)| alphabet.spell(search.strings.labels(string)));
                    found.push(Tuple::new(names, check_weight(weight)?));
                }
            }
        }
        report_steps(1)?;
        budget.check_states(search.nodes.len())?;
        budget.check_work(search.entries.len() + search.stages_size, "weighted states")?;
    }
    Ok(found)
}

struct Search<W> {
    stages: Vec<Stage<W>>,
    nodes: Vec<Node<W>>,
    entries: Vec<(StateId, W)>,
    queue: BinaryHeap<Entry<W>>,
    strings: PrefixTree,
    /// The states and arcs of all stages but the first.
    stages_size: usize,
    limits: Limits,
}

/// The best bound goes first. Of equal ones, that on the latest tape, with the shortest string in
/// reach, and then the newest; so neither an endless cycle nor a flood of ties holds the search up.
type Entry<W> = Reverse<(Ranked<W>, (usize, usize), Reverse<usize>)>;

/// The search of one tape, given the strings on those before it.
struct Stage<W> {
    earlier: Vec<u32>,
    /// The paths that read those strings. Its first tape is the one to spell.
    machine: Wmta<W>,
    /// Sums over the arcs with ε on that tape.
    closure: Distances<W>,
    bounds: Vec<W>,
    fewest_symbols: Vec<i64>,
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
        let path_counts = PathCounts::new(&machine);
        let fewest_symbols = path_counts.least(Count::length(0)).sums;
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
            machine.initial_states().iter().copied(),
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
        closure.spread(self.entries[entries].iter().copied())?;
        let (mut whole, mut onward): (W, Vec<(Label, StateId, W)>) = (W::zero(), Vec::new());
        for (state, weight) in closure.reached() {
            whole = whole + weight * machine.final_weight(state);
            let arcs = machine.arcs(state).filter(|arc| !arc.label(0).is_epsilon());
            onward.extend(arcs.map(|arc| (arc.label(0), arc.target(), weight * arc.weight())));
        }
        sort::sort_by_key(&mut onward, |(label, _, _)| (!label.id()).into());
        for alike in onward.chunk_by(|a, b| a.0 == b.0) {
            let longer = self.strings.append(string, alike[0].0);
            self.enqueue_prefix(
                stage,
                longer,
                alike.iter().map(|&(_, state, weight)| (state, weight)),
                bound,
            )?;
        }
        self.enqueue(Node { stage, string, kind: Kind::Whole(whole) }, whole, 0, bound)
    }

    fn enqueue_prefix(
        &mut self,
        stage: usize,
        string: u32,
        entries: impl Iterator<Item = (StateId, W)>,
        parent: W,
    ) -> Result<()> {
        let start = self.entries.len();
        self.entries.extend(entries);
        let (Stage { bounds, fewest_symbols, .. }, entries) =
            (&self.stages[stage], &self.entries[start..]);
        let bound = entries
            .iter()
            .fold(W::zero(), |sum, &(state, weight)| sum + weight * bounds[state.index()]);
        let to_come = entries
            .iter()
            .map(|(state, _)| fewest_symbols[state.index()] as usize)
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
            let tapes_to_come = self.stages[node.stage].machine.tapes();
            let distance = (tapes_to_come, self.strings.length(node.string) + to_come);
            self.queue.push(Reverse((Ranked(bound), distance, Reverse(self.nodes.len()))));
            self.nodes.push(node);
        }
        Ok(())
    }
}
