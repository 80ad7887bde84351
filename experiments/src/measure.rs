//! The methods of an experiment on one case: run once, compared, drawn and timed.

use wmta_algorithms::explain::{MAX_ARCS, MAX_STATES};
use wmta_core::internal::report_steps;
use wmta_core::{Error, Result};
use wmta_reports::Figure;
use wmta_reports::record::{Agreement, Failure, FailureKind, Record};
use wmta_runtime::{Context, Machine};

use crate::data::Workload;
use crate::experiment::Experiment;
use crate::figures::Figures;
use crate::file::Case;
use crate::method::{Call, Functions, Method, Output, Stop, Surroundings};
use crate::{agreement, timing};

/// By what share weights may differ unless the file says: as summing in another order explains, and as
/// OpenFst's single precision and its δ do.
const TOLERANCE: f64 = 1e-9;
const TOLERANCE_FOR_COMMANDS: f64 = 1e-3;

pub(crate) struct Race<'a> {
    pub experiment: &'a Experiment,
    pub case: &'a Case,
    pub workload: Workload,
    pub functions: &'a Functions,
    pub repetitions: usize,
}

/// A method that has given a result for every input.
struct Finisher<'a> {
    method: &'a Method,
    calls: Vec<Call>,
    figures: Figures,
}

impl Race<'_> {
    /// Adds a measurement or a failure of each method to the record, and the drawings to its section of that number.
    pub fn run(&self, record: &mut Record, section: usize) -> Result<()> {
        let (mut finishers, mut tries_proof) = (Vec::new(), true);
        // The first of the results that tell the most, which all others must agree with.
        let mut reference: Option<(&Method, Vec<Output>)> = None;
        for method in
            self.experiment.plan.methods.iter().filter(|it| !self.case.without.contains(&it.name))
        {
            let (mut finisher, outputs) = match self.examine(method) {
                Ok(examined) => examined,
                Err(stop) => {
                    record.failures.push(self.failure(method, stop)?);
                    continue;
                }
            };
            if !method.may_be_wrong
                && outputs.iter().all(|output| output.statistics.truncation.is_none())
            {
                if let Some((first, expected)) = &reference {
                    let tolerance = self.tolerance([&expected[0], &outputs[0]]);
                    let agreement = self.compare(
                        [first, method],
                        [expected, &outputs],
                        tolerance,
                        &mut tries_proof,
                    )?;
                    let remarks = [
                        ("agreement", agreement.remark().into()),
                        ("tolerance", format!("{tolerance:e}")),
                    ];
                    finisher
                        .figures
                        .remarks
                        .extend(remarks.map(|(name, remark)| (name.into(), remark)));
                }
                if reference.as_ref().is_none_or(|(_, expected)| {
                    expected[0].kind.strength() < outputs[0].kind.strength()
                }) {
                    reference = Some((method, outputs));
                }
            }
            finishers.push(finisher);
        }
        drop(reference);
        if !self.case.draw.is_empty() {
            record.experiments[section].figures.extend(self.drawings(&finishers)?);
        }
        self.time(finishers, record)
    }

    fn examine<'m>(&self, method: &'m Method) -> Result<(Finisher<'m>, Vec<Output>), Stop> {
        let around = Surroundings {
            pairs: &self.case.on,
            functions: self.functions,
            folder: &self.experiment.folder,
        };
        let workload = self.workload.fresh();
        let calls = workload
            .inputs()
            .map(|operands| Call::new(method, operands, &around))
            .collect::<Result<Vec<_>>>()?;
        let outputs = calls.iter().map(Call::examine).collect::<Result<Vec<_>, _>>()?;
        Ok((
            Finisher { method, figures: Figures::new(&workload, &calls, &outputs), calls },
            outputs,
        ))
    }

    fn tolerance(&self, outputs: [&Output; 2]) -> f64 {
        let usual = if outputs.iter().any(|it| it.is_from_command) {
            TOLERANCE_FOR_COMMANDS
        } else {
            TOLERANCE
        };
        self.experiment.plan.tolerance.map_or(usual, |it| it.0)
    }

    /// The weakest agreement on any input.
    fn compare(
        &self,
        methods: [&Method; 2],
        [expected, found]: [&[Output]; 2],
        tolerance: f64,
        tries_proof: &mut bool,
    ) -> Result<Agreement> {
        let mut weakest = Agreement::Proved;
        for (a, b) in expected.iter().zip(found) {
            // A proof that fails has used up its limits, and the other results of the case are much the same.
            // Two of one size are mostly alike state by state, which is soon seen.
            let size = |it: &Output| [it.machine.state_count(), it.machine.arc_count()];
            let finding = agreement::compare([a, b], tolerance, *tries_proof || size(a) == size(b));
            *tries_proof &= finding != Ok(Agreement::Probed);
            report_steps(0)?;
            weakest = weakest.max(finding.map_err(|[a, b]| {
                Error::Invalid(format!(
                    "the methods disagree: {} gives {a}, and {} gives {b}; mark a method that is meant to be wrong \
                     with `may_be_wrong: true`, or allow for rounding with `tolerance`",
                    methods[0].name, methods[1].name
                ))
            })?);
        }
        Ok(weakest)
    }

    fn time(&self, finishers: Vec<Finisher<'_>>, record: &mut Record) -> Result<()> {
        let mut stops: Vec<Option<Stop>> = finishers.iter().map(|_| None).collect();
        // All methods reuse the same memory.
        let mut context = Context::new();
        let samples = timing::interleaved(finishers.len(), self.repetitions, |at| {
            if stops[at].is_none() {
                context = std::mem::take(&mut context).limits(finishers[at].method.limits);
                stops[at] = finishers[at]
                    .calls
                    .iter()
                    .try_for_each(|call| call.exercise(&mut context))
                    .err();
            }
            Ok(())
        })?;
        for ((Finisher { method, calls, figures }, samples), stop) in
            finishers.into_iter().zip(samples).zip(stops)
        {
            let samples = samples.iter().map(|seconds| seconds / calls.len() as f64).collect();
            match stop {
                Some(stop) => record.failures.push(self.failure(method, stop)?),
                None => record.measurements.push(figures.with_times(self.names(method), samples)),
            }
        }
        Ok(())
    }

    fn names<'n>(&'n self, method: &'n Method) -> [&'n str; 3] {
        [self.experiment.name(), &self.case.name, &method.name]
    }

    /// It is an error if the whole run was cancelled.
    fn failure(&self, method: &Method, stop: Stop) -> Result<Failure> {
        report_steps(0)?;
        let (kind, reason) = match stop {
            Stop::Error(error) if error.is_limit() => (FailureKind::Limit, error.to_string()),
            Stop::Error(error) => (FailureKind::Error, error.to_string()),
            Stop::Timeout { after, has_ended } => {
                let rest = if has_ended {
                    ""
                } else {
                    ", and could not be stopped, so it may have slowed what came after"
                };
                (FailureKind::Timeout, format!("it took more than {} s{rest}", after.as_secs_f64()))
            }
        };
        Ok(Failure::new(self.names(method), kind, reason))
    }

    /// The first input's operands, and what the methods that the case names build of them.
    fn drawings(&self, finishers: &[Finisher<'_>]) -> Result<Vec<Figure>> {
        let case = &self.case.name;
        // A figure's whole machine goes into the record.
        let plain = |caption: String, machine: &Machine| match machine.state_count() <= MAX_STATES
            && machine.arc_count() <= MAX_ARCS
        {
            true => Ok(Figure::of_machine(format!("{case}, {caption}."), machine)),
            false => {
                Err(Error::Invalid(format!("{caption} is too large to draw; leave `draw` out")))
            }
        };
        let operands = self.workload.inputs().next().unwrap_or_default();
        let figures = operands
            .iter()
            .zip(1..)
            .map(|(machine, number)| plain(format!("operand {number}"), machine));
        let mut figures = figures.collect::<Result<Vec<_>>>()?;
        for Finisher { method, calls, .. } in
            finishers.iter().filter(|it| self.case.draw.contains(&it.method.name))
        {
            let (machine, stages) = match calls[0].explain() {
                Ok(explained) => explained,
                Err(stop) => {
                    return Err(Error::Invalid(format!(
                        "{} cannot be drawn: {}",
                        method.name,
                        self.failure(method, stop)?.reason
                    )));
                }
            };
            figures.extend(
                stages.iter().map(|stage| stage.figure(&format!("{case}, {}", method.name))),
            );
            if stages.is_empty() {
                figures.push(plain(format!("the result of {}", method.name), &machine)?);
            }
        }
        Ok(figures)
    }
}
