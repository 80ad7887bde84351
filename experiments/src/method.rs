//! The methods that an experiment can name, and running one on a case's machines.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::hint::black_box;
use std::time::Duration;

use serde::Deserialize;
use wmta_algorithms::compose::{self, Composer};
use wmta_algorithms::search::total;
use wmta_core::semiring::Commutative;
use wmta_core::{Result, Wmta};

/// The counters and remarks that some method gives.
pub(crate) const FIGURES: &[&str] = &[
    "t2_arcs",
    "states_built",
    "arcs_built",
    "lookups",
    "states",
    "arcs",
    "index_bytes",
    "filter_states",
    "filter_arcs",
];

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Method {
    pub name: String,
    pub run: Operation,
    /// It is there to show a wrong answer, so it need not agree with the others.
    #[serde(default)]
    pub may_be_wrong: bool,
}

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) enum Operation {
    Compose {
        #[serde(default, with = "Strategy")]
        strategy: compose::Strategy,
        #[serde(default, with = "Filter")]
        filter: compose::Filter,
        #[serde(default, with = "Matcher")]
        matcher: compose::Matcher,
        #[serde(default, with = "StateTable")]
        state_table: compose::StateTable,
    },
}

/// Lets a file name the variants of an option, so that the algorithms need not know serde.
macro_rules! spelt_as {
    ($($name:ident = $remote:literal { $($variant:ident),* })*) => {$(
        #[derive(Deserialize)]
        #[serde(remote = $remote)]
        enum $name { $($variant),* }
    )*};
}

spelt_as! {
    Strategy = "compose::Strategy" { Combined, Lateral, Central, Pairwise }
    Filter = "compose::Filter" { Sequence, Symmetric, TwoWay, TwoWayMirrored, Unfiltered }
    Matcher = "compose::Matcher" { Indexed, Scan }
    StateTable = "compose::StateTable" { Auto, Dense, Packed, Tuples }
}

/// A semiring whose weights can be recorded as numbers.
pub(crate) trait Weight: Commutative + Display {}
impl<W: Commutative + Display> Weight for W {}

/// What a method makes of a case's inputs.
#[derive(Default)]
pub(crate) struct Outcome {
    /// The total weight of each input's result.
    pub totals: Vec<f64>,
    /// Means over the inputs.
    pub counters: BTreeMap<String, u64>,
    pub remarks: BTreeMap<String, String>,
    pub index_time: Duration,
}

/// A case's inputs, whatever their semiring.
pub(crate) trait Workload {
    /// The same machines without their indexes, so that each method builds those it needs.
    fn fresh(&self) -> Box<dyn Workload>;
    fn inputs(&self) -> usize;
    /// Runs on every input, and looks at the results.
    fn examine(&self, operation: Operation) -> Result<Outcome>;
    /// Runs on every input, and does nothing else.
    fn exercise(&self, operation: Operation) -> Result<()>;
}

/// Each input is a list of operands.
pub(crate) fn workload<W: Weight>(inputs: Vec<Vec<Wmta<W>>>) -> Box<dyn Workload> {
    // Inputs share their large machines. Sharing them again after `fresh` needs to know which.
    let mut machines: Vec<Wmta<W>> = Vec::new();
    let mut place = |machine: Wmta<W>| {
        machines
            .iter()
            .position(|known| std::ptr::eq(known.arc_list(), machine.arc_list()))
            .unwrap_or_else(|| {
                machines.push(machine);
                machines.len() - 1
            })
    };
    let inputs =
        inputs.into_iter().map(|operands| operands.into_iter().map(&mut place).collect()).collect();
    Box::new(Inputs { machines, inputs })
}

struct Inputs<W> {
    machines: Vec<Wmta<W>>,
    inputs: Vec<Vec<usize>>,
}

impl<W: Weight> Inputs<W> {
    fn operands(&self) -> impl Iterator<Item = Vec<&Wmta<W>>> {
        self.inputs
            .iter()
            .map(|input| input.iter().map(|&machine| &self.machines[machine]).collect())
    }
}

impl<W: Weight> Workload for Inputs<W> {
    fn fresh(&self) -> Box<dyn Workload> {
        Box::new(Self {
            machines: self.machines.iter().map(Wmta::without_indexes).collect(),
            inputs: self.inputs.clone(),
        })
    }

    fn inputs(&self) -> usize {
        self.inputs.len()
    }

    fn examine(&self, operation: Operation) -> Result<Outcome> {
        let mut outcome = Outcome::default();
        for operands in self.operands() {
            let Answer { machine, mut counters } = operation.run(&operands)?;
            counters.extend([
                ("states", machine.state_count() as u64),
                ("arcs", machine.arc_count() as u64),
            ]);
            counters.extend(operands.get(1).map(|second| ("t2_arcs", second.arc_count() as u64)));
            counters.into_iter().for_each(|(name, count)| {
                *outcome.counters.entry(name.into()).or_default() += count
            });
            outcome.totals.push(total(&machine)?.to_string().parse().unwrap_or(f64::NAN));
        }
        let inputs = self.inputs() as u64;
        outcome.counters.values_mut().for_each(|sum| *sum = (*sum + inputs / 2) / inputs);

        let usages = || self.machines.iter().map(Wmta::index_usage);
        outcome.index_time = usages().map(|usage| usage.build_time).sum();
        outcome
            .counters
            .insert("index_bytes".into(), usages().map(|usage| usage.bytes as u64).sum());
        if let Operation::Compose { filter, .. } = operation
            && let Ok(automaton) = filter.automaton(self.inputs[0].len())
        {
            outcome.counters.insert("filter_states".into(), automaton.state_count() as u64);
            outcome.counters.insert("filter_arcs".into(), automaton.arc_count() as u64);
        }
        Ok(outcome)
    }

    fn exercise(&self, operation: Operation) -> Result<()> {
        self.operands().try_for_each(|operands| black_box(operation.run(&operands)).map(drop))
    }
}

struct Answer<W> {
    machine: Wmta<W>,
    counters: Vec<(&'static str, u64)>,
}

impl Operation {
    fn run<W: Weight>(self, operands: &[&Wmta<W>]) -> Result<Answer<W>> {
        match self {
            Self::Compose { strategy, filter, matcher, state_table } => {
                let composer = Composer::new()
                    .strategy(strategy)
                    .filter(filter)
                    .matcher(matcher)
                    .state_table(state_table);
                let (machine, work) = composer.compose_counting(operands)?;
                Ok(Answer {
                    machine,
                    counters: vec![
                        ("states_built", work.states),
                        ("arcs_built", work.arcs),
                        ("lookups", work.lookups),
                    ],
                })
            }
        }
    }
}
