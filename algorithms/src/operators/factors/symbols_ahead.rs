//! A second bound, for a lexicon: from a state deep in it, few symbols can still come.
//!
//! Each factor is swept backwards over just those symbols. That is weaker than the bound from pairs while
//! every symbol can come, and much stronger for a prefix whose words lack what the strings still need. So it
//! matters when the answers are far from the strings.

use wmta_core::Label;
use wmta_core::internal::Graph;

use super::bounds::{Costs, lesser};
use super::classes::Symbols;

/// In every set of symbols. The labels share the other bits.
const EPSILON: u64 = 1 << 63;

fn bit(label: Label) -> u64 {
    if label.is_epsilon() { EPSILON } else { 1 << (label.id() % 63) }
}

/// For each state of an acyclic host, the symbols on the paths from there.
pub(super) struct SymbolsAhead(Vec<u64>);

impl SymbolsAhead {
    pub fn new(graph: &Graph<'_>, labels: &[Label]) -> Self {
        let mut ahead = vec![EPSILON; graph.state_count()];
        for state in graph.topological_order().into_iter().flatten().rev() {
            for (&label, target) in
                labels[graph.arc_range(state)].iter().zip(graph.successors(state))
            {
                ahead[state.index()] |= bit(label) | ahead[target.index()];
            }
        }
        Self(ahead)
    }
}

pub(super) struct LexiconBound<'a> {
    ahead: &'a [u64],
    /// The states of all factors are numbered in one run, as in a column.
    finals: Vec<f64>,
    ends: Vec<usize>,
    /// Each after all that leave its target.
    steps: Vec<Step>,
}

/// All arcs between two states of a factor.
struct Step {
    source: usize,
    target: usize,
    /// The symbols that have each cost, from the least.
    choices: Vec<(u64, f64)>,
}

impl<'a> LexiconBound<'a> {
    /// `None` if a factor has a cycle, other than a loop that never pays.
    pub fn new(
        SymbolsAhead(ahead): &'a SymbolsAhead,
        factors: &[Costs],
        symbols: &Symbols,
    ) -> Option<Self> {
        let bits = |members: &Option<Vec<Label>>| match members {
            Some(few) => few.iter().fold(0, |bits, &label| bits | bit(label)),
            None => !EPSILON,
        };
        let bits = Vec::from_iter(symbols.members.iter().map(bits).chain([EPSILON]));
        let mut bound = Self { ahead, finals: Vec::new(), ends: Vec::new(), steps: Vec::new() };
        for factor in factors {
            let first = bound.finals.len();
            for component in factor.components.iter().rev() {
                let [source] = component else { return None };
                for (target, costs) in &factor.arcs[source.index()] {
                    let [source, target] = [first + source.index(), first + target];
                    if source != target {
                        bound.steps.push(Step { source, target, choices: choices(&bits, costs) });
                    } else if costs.iter().any(|&cost| cost < 0.0) {
                        return None;
                    }
                }
            }
            bound.finals.extend(&factor.finals);
            bound.ends.push(bound.finals.len());
        }
        Some(bound)
    }

    /// The bound for a state of the host, and the entries of a column in their order. `to_end` is room to work in.
    #[inline]
    pub fn of(
        &self,
        host: u32,
        column: impl Iterator<Item = (usize, f64)>,
        to_end: &mut Vec<f64>,
    ) -> f64 {
        self.sweep(self.ahead[host as usize], to_end);
        let mut column = column.peekable();
        let of_factor = |&end: &usize| {
            let entries = std::iter::from_fn(|| column.next_if(|entry| entry.0 < end));
            entries.map(|(state, cost)| cost + to_end[state]).fold(f64::INFINITY, lesser)
        };
        self.ends.iter().map(of_factor).sum()
    }

    /// Finds the least cost from each state of the factors.
    fn sweep(&self, ahead: u64, to_end: &mut Vec<f64>) {
        to_end.clone_from(&self.finals);
        for Step { source, target, choices } in &self.steps {
            if let Some((_, cost)) = choices.iter().find(|(symbols, _)| symbols & ahead != 0) {
                to_end[*source] = lesser(to_end[*source], cost + to_end[*target]);
            }
        }
    }
}

fn choices(bits: &[u64], costs: &[f64]) -> Vec<(u64, f64)> {
    let mut choices = Vec::<(u64, f64)>::new();
    for (&symbols, &cost) in bits.iter().zip(costs).filter(|it| *it.1 < f64::INFINITY) {
        match choices.binary_search_by(|known| known.1.total_cmp(&cost)) {
            Ok(place) => choices[place].0 |= symbols,
            Err(place) => choices.insert(place, (symbols, cost)),
        }
    }
    choices
}
