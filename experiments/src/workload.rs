//! A case's machines, and running a method on them.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::hint::black_box;
use std::time::Duration;

use wmta_algorithms::explain::{MAX_ARCS, MAX_STATES, Tracer};
use wmta_algorithms::search::{total, tuples};
use wmta_core::semiring::Commutative;
use wmta_core::{Error, Limits, Result, Wmta};
use wmta_reports::Figure;

use crate::method::{Answer, Operation, Task};

/// A semiring whose weights can be recorded as numbers.
pub(crate) trait Weight: Commutative + Display {}
impl<W: Commutative + Display> Weight for W {}

/// What a method makes of a case's inputs.
#[derive(Default)]
pub(crate) struct Outcome {
    /// The total weight of each input's result.
    pub totals: Vec<f64>,
    /// Whether some result is not proved exact, and so need not agree with others.
    pub is_partial: bool,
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
    fn examine(&self, task: Task<'_>) -> Result<Outcome>;
    /// Runs on every input, and does nothing else.
    fn exercise(&self, task: Task<'_>) -> Result<()>;
    /// The first input's operands, and what each named task builds of them.
    fn figures(&self, case: &str, tasks: &[(&str, Task<'_>)]) -> Result<Vec<Figure>>;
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

    fn examine(&self, task: Task<'_>) -> Result<Outcome> {
        let mut outcome = Outcome::default();
        for operands in self.operands() {
            let Answer { machine, mut counters, remarks, is_exact } =
                task.run(&operands, &mut Tracer::off())?;
            counters.extend([
                ("states", machine.state_count() as u64),
                ("arcs", machine.arc_count() as u64),
            ]);
            counters.extend(operands.get(1).map(|second| ("t2_arcs", second.arc_count() as u64)));
            counters.into_iter().for_each(|(name, count)| {
                *outcome.counters.entry(name.into()).or_default() += count
            });
            outcome.remarks.extend(remarks.into_iter().map(|(name, remark)| (name.into(), remark)));
            if self.inputs() == 1 {
                outcome.remarks.extend(describe(&machine).map(|holds| ("holds".into(), holds)));
            }
            outcome.is_partial |= !is_exact;
            outcome.totals.push(match total(&machine) {
                Err(Error::Diverges(_)) => f64::INFINITY,
                total => total?.to_string().parse().unwrap_or(f64::NAN),
            });
        }
        let inputs = self.inputs() as u64;
        outcome.counters.values_mut().for_each(|sum| *sum = (*sum + inputs / 2) / inputs);

        let usages = || self.machines.iter().map(Wmta::index_usage);
        outcome.index_time = usages().map(|usage| usage.build_time).sum();
        outcome
            .counters
            .insert("index_bytes".into(), usages().map(|usage| usage.bytes as u64).sum());
        if let Operation::Compose { filter, .. } = task.operation
            && let Ok(automaton) = filter.automaton(self.inputs[0].len())
        {
            outcome.counters.insert("filter_states".into(), automaton.state_count() as u64);
            outcome.counters.insert("filter_arcs".into(), automaton.arc_count() as u64);
        }
        Ok(outcome)
    }

    fn exercise(&self, task: Task<'_>) -> Result<()> {
        self.operands()
            .try_for_each(|operands| black_box(task.run(&operands, &mut Tracer::off())).map(drop))
    }

    fn figures(&self, case: &str, tasks: &[(&str, Task<'_>)]) -> Result<Vec<Figure>> {
        // A figure's whole machine goes into the record.
        let small = Limits::default().max_states(MAX_STATES).max_arcs(MAX_ARCS);
        let plain = |caption: String, machine: &Wmta<W>| match small.check(machine) {
            Ok(()) => Ok(Figure::of_machine(format!("{case}, {caption}."), machine)),
            Err(_) => {
                Err(Error::Invalid(format!("{caption} is too large to draw; leave `draw` out")))
            }
        };
        let operands = self.operands().next().unwrap_or_default();
        let figures = operands
            .iter()
            .zip(1..)
            .map(|(machine, number)| plain(format!("operand {number}"), machine));
        let mut figures = figures.collect::<Result<Vec<_>>>()?;
        for (method, task) in tasks {
            let mut tracer = Tracer::on();
            let answer = task.run(&operands, &mut tracer)?;
            figures.extend(
                tracer
                    .stages()
                    .iter()
                    .map(|stage| Figure::of_trace(&format!("{case}, {method}"), stage)),
            );
            if tracer.stages().is_empty() {
                figures.push(plain(format!("the result of {method}"), &answer.machine)?);
            }
        }
        Ok(figures)
    }
}

/// A small relation in words.
fn describe<W: Weight>(machine: &Wmta<W>) -> Option<String> {
    const SHOWN: usize = 3;
    match tuples(machine, Limits::default().max_states(10_000)) {
        Ok(tuples) if tuples.is_empty() => Some("no tuple".into()),
        Ok(tuples) if tuples.len() <= SHOWN => {
            let without_weight = |tuple: String| {
                tuple.rsplit_once(' ').map_or(String::new(), |(strings, _)| strings.into())
            };
            Some(
                tuples
                    .iter()
                    .map(ToString::to_string)
                    .map(without_weight)
                    .collect::<Vec<_>>()
                    .join(" "),
            )
        }
        Ok(tuples) => Some(format!("{} tuples", tuples.len())),
        Err(Error::Infinite(_)) => Some("infinitely many tuples".into()),
        Err(_) => None,
    }
}
