//! The figures of a method on a case, other than its time.

use std::collections::BTreeMap;

use wmta_core::{Error, Limits};
use wmta_reports::record::Measurement;
use wmta_runtime::{Context, Machine, Statistics};

use crate::data::Workload;
use crate::method::{Call, Kind, Output};

/// The counters and remarks that some method gives.
pub(crate) const FIGURES: &[&str] = &[
    "t2_arcs",
    "states_built",
    "arcs_built",
    "lookups",
    "bytes",
    "cells",
    "steps",
    "states",
    "arcs",
    "index_bytes",
    "filter_states",
    "filter_arcs",
    "holds",
    "verdict",
    "agreement",
    "tolerance",
    "test",
    "delay_max",
    "delay_max2",
    "branch",
    "input_states",
    "input_arcs",
];

#[derive(Default)]
pub(crate) struct Figures {
    /// Means over the inputs.
    counters: BTreeMap<String, u64>,
    pub remarks: BTreeMap<String, String>,
    /// `None` if it is infinite, or was not found.
    total_weight: Option<f64>,
    index_seconds: f64,
}

impl Figures {
    /// Of a method that has run once on each input of its workload.
    pub fn new(workload: &Workload, calls: &[Call], outputs: &[Output]) -> Self {
        let (mut figures, context, inputs) =
            (Self::default(), &mut Context::new(), outputs.len() as u64);
        for (operands, Output { machine, statistics, kind, steps, .. }) in
            workload.inputs().zip(outputs)
        {
            figures.record(statistics, &operands[0]);
            figures.count((*steps > 0).then_some(("steps", *steps)));
            figures.count(operands.get(1).map(|second| ("t2_arcs", second.arc_count() as u64)));
            if *kind != Kind::Total {
                figures.count([
                    ("states", machine.state_count() as u64),
                    ("arcs", machine.arc_count() as u64),
                ]);
                let holds = (inputs == 1).then(|| describe(machine)).flatten();
                figures.remarks.extend(holds.map(|holds| ("holds".into(), holds)));
            }
        }
        figures.counters.values_mut().for_each(|sum| *sum = (*sum + inputs / 2) / inputs);
        let totals = outputs.iter().map(|output| Some(output.machine.total(context).ok()?.value()));
        let total: Option<f64> = totals.sum();
        figures.total_weight =
            total.map(|total| total / inputs as f64).filter(|mean| mean.is_finite());

        let usages = || workload.machines().iter().map(Machine::index_usage);
        figures.index_seconds = usages().map(|usage| usage.build_time.as_secs_f64()).sum();
        figures.count([("index_bytes", usages().map(|usage| usage.bytes as u64).sum())]);
        let operands = workload.inputs().next().map_or(0, |operands| operands.len());
        if let Some(Ok(automaton)) =
            calls.first().and_then(Call::filter).map(|it| it.automaton(operands))
        {
            figures.count([
                ("filter_states", automaton.state_count() as u64),
                ("filter_arcs", automaton.arc_count() as u64),
            ]);
        }
        figures
    }

    /// `names` are those of the experiment, the case and the method.
    pub fn with_times(self, names: [&str; 3], samples: Vec<f64>) -> Measurement {
        let mut measurement = Measurement::new(names, samples);
        (measurement.index_seconds, measurement.total_weight) =
            (self.index_seconds, self.total_weight);
        (measurement.counters, measurement.remarks) = (self.counters, self.remarks);
        measurement
    }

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
