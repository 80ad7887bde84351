//! A case's machines, and running a method on them.

use std::collections::BTreeMap;
use std::hint::black_box;
use std::time::Duration;

use wmta_algorithms::explain::{MAX_ARCS, MAX_STATES};
use wmta_core::{Error, Limits, Result};
use wmta_reports::Figure;
use wmta_runtime::{Context, Machine, Statistics};

use crate::method::{Run, Task};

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

/// A case's inputs, each a list of operands.
pub(crate) struct Workload {
    machines: Vec<Machine>,
    inputs: Vec<Vec<usize>>,
}

impl Workload {
    /// Inputs share their large machines, which are known by being clones.
    pub fn new(inputs: Vec<Vec<Machine>>) -> Self {
        let mut machines: Vec<Machine> = Vec::new();
        let mut place = |machine: Machine| {
            machines.iter().position(|known| known.is_clone_of(&machine)).unwrap_or_else(|| {
                machines.push(machine);
                machines.len() - 1
            })
        };
        let inputs = inputs
            .into_iter()
            .map(|operands| operands.into_iter().map(&mut place).collect())
            .collect();
        Self { machines, inputs }
    }

    /// The same machines without their indexes, so that each method builds those it needs.
    pub fn fresh(&self) -> Self {
        Self {
            machines: self.machines.iter().map(Machine::without_indexes).collect(),
            inputs: self.inputs.clone(),
        }
    }

    pub fn inputs(&self) -> usize {
        self.inputs.len()
    }

    fn operands(&self) -> impl Iterator<Item = Vec<&Machine>> {
        self.inputs
            .iter()
            .map(|input| input.iter().map(|&machine| &self.machines[machine]).collect())
    }

    /// Runs on every input, and looks at the results.
    pub fn examine(&self, task: Task<'_>) -> Result<Outcome> {
        let (mut outcome, context) = (Outcome::default(), &mut Context::new());
        for operands in self.operands() {
            let (machine, statistics) = task.run(&operands, context)?;
            outcome.record(&statistics, operands[0]);
            outcome.count([
                ("states", machine.state_count() as u64),
                ("arcs", machine.arc_count() as u64),
            ]);
            outcome.count(operands.get(1).map(|second| ("t2_arcs", second.arc_count() as u64)));
            if self.inputs() == 1 {
                outcome.remarks.extend(describe(&machine).map(|holds| ("holds".into(), holds)));
            }
            outcome.totals.push(match machine.total(context) {
                Err(Error::Diverges(_) | Error::DivergesOverUnknown { .. }) => f64::INFINITY,
                total => total?.value(),
            });
        }
        let inputs = self.inputs() as u64;
        outcome.counters.values_mut().for_each(|sum| *sum = (*sum + inputs / 2) / inputs);

        let usages = || self.machines.iter().map(Machine::index_usage);
        outcome.index_time = usages().map(|usage| usage.build_time).sum();
        outcome.count([("index_bytes", usages().map(|usage| usage.bytes as u64).sum())]);
        if let Run::Compose { filter, .. } = task.run
            && let Ok(automaton) = filter.automaton(self.inputs[0].len())
        {
            outcome.count([
                ("filter_states", automaton.state_count() as u64),
                ("filter_arcs", automaton.arc_count() as u64),
            ]);
        }
        Ok(outcome)
    }

    /// Runs on every input, and does nothing else.
    pub fn exercise(&self, task: Task<'_>, context: &mut Context) -> Result<()> {
        self.operands().try_for_each(|operands| {
            black_box(task.run(&operands, context)).map(|(result, _)| result.recycle(context))
        })
    }

    /// The first input's operands, and what each named task builds of them.
    pub fn figures(&self, case: &str, tasks: &[(&str, Task<'_>)]) -> Result<Vec<Figure>> {
        // A figure's whole machine goes into the record.
        let plain = |caption: String, machine: &Machine| match machine.state_count() <= MAX_STATES
            && machine.arc_count() <= MAX_ARCS
        {
            true => Ok(Figure::of_machine(format!("{case}, {caption}."), machine)),
            false => {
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
            // These methods compose only on the way to what is drawn.
            let shows_stages = !matches!(
                task.run,
                Run::IntersectAsAcceptors | Run::BestOfWhole(_) | Run::AlignWhole
            );
            let mut context = Context::new().explaining(shows_stages);
            let (machine, stages) = (task.run(&operands, &mut context)?.0, context.take_stages());
            figures.extend(stages.iter().map(|stage| stage.figure(&format!("{case}, {method}"))));
            if stages.is_empty() {
                figures.push(plain(format!("the result of {method}"), &machine)?);
            }
        }
        Ok(figures)
    }
}

impl Outcome {
    fn count(&mut self, counters: impl IntoIterator<Item = (&'static str, u64)>) {
        counters
            .into_iter()
            .for_each(|(name, count)| *self.counters.entry(name.into()).or_default() += count);
    }

    fn record(&mut self, statistics: &Statistics, input: &Machine) {
        if let Some(work) = statistics.work {
            self.count([
                ("states_built", work.states),
                ("arcs_built", work.arcs),
                ("lookups", work.lookups),
                ("bytes", work.bytes),
            ]);
            self.count((work.cells > 0).then_some(("cells", work.cells)));
        }
        if let Some(states) = statistics.states_built {
            let verdict = match statistics.truncation.as_ref().map(|cut| cut.delay()) {
                None => "exact".into(),
                Some(usize::MAX) => "lacks unknown symbols".into(),
                Some(delay) => format!("truncated at {delay}"),
            };
            self.count([("states_built", states)]);
            self.remarks.insert("verdict".into(), verdict);
            self.is_partial |= statistics.truncation.is_some();
        }
        if let Some((limits, succeeded)) = statistics.paper {
            self.count([("delay_max", limits.max() as u64), ("delay_max2", limits.max2() as u64)]);
            self.remarks.insert("test".into(), if succeeded { "succeeds" } else { "fails" }.into());
        }
        if let Some((branch, gave_up)) = statistics.optimized {
            self.count([
                ("input_states", input.state_count() as u64),
                ("input_arcs", input.arc_count() as u64),
            ]);
            self.remarks.insert(
                "branch".into(),
                format!("{branch}{}", if gave_up { ", over budget" } else { "" }),
            );
        }
    }
}

/// A small relation in words.
fn describe(machine: &Machine) -> Option<String> {
    const SHOWN: usize = 3;
    match machine.tuples(&mut Context::new().limits(Limits::default().max_states(10_000))) {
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
