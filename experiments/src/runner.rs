//! From experiments to a record.

use wmta_core::{Error, Result};
use wmta_datasets::Corpus;
use wmta_reports::record::{self, Measurement, Record, Section};
use wmta_reports::view::{Columns, Plot, View};
use wmta_reports::{Figure, totals_agree};
use wmta_runtime::Context;

use crate::claim::one_line;
use crate::data::Setting;
use crate::experiment::Experiment;
use crate::method::{Method, Task};
use crate::plan::Case;
use crate::timing;
use crate::workload::Outcome;

/// The most inputs of a quick run, which times each method once.
const QUICK_INPUTS: usize = 3;

/// Measures experiments.
///
/// # Examples
/// ```
/// use wmta_experiments::{Experiment, Runner};
///
/// let experiment: Experiment = r#"(
///     name: "mine", repetitions: 1,
///     methods: [(name: "3-way", run: Compose())],
///     cases: [(name: "small", data: Edit(words: 20))],
/// )"#.parse()?;
/// let record = Runner::new().run(&[experiment], |_, _| Ok(()))?;
/// assert_eq!(record.measurements[0].counters["t2_arcs"], 440);
/// # Ok::<(), wmta_core::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Runner {
    corpus: Option<(String, Corpus)>,
    quick: bool,
}

/// How far a run has come.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Progress<'a> {
    /// A case is about to be built and measured.
    #[non_exhaustive]
    Beginning {
        /// The experiment's name.
        experiment: &'a str,
        /// The case's name.
        case: &'a str,
        /// How many cases of the whole run are finished.
        done: usize,
        /// How many there are.
        total: usize,
    },
    /// The record has gained a case's measurements. Saving it now keeps them from an interruption.
    Measured,
    /// The record's last experiment is finished, and its claims are judged.
    Judged,
}

impl Runner {
    /// A runner for the full sizes, on generated sentences.
    pub fn new() -> Self {
        Self::default()
    }

    /// Takes the sentences from real text, which the record calls `name`.
    pub fn corpus(self, name: &str, corpus: Corpus) -> Self {
        Self { corpus: Some((name.into(), corpus)), ..self }
    }

    /// Reduces sizes and repetitions.
    pub fn quick(self, quick: bool) -> Self {
        Self { quick, ..self }
    }

    /// Measures every case of every experiment, and tells `observe` of each step.
    ///
    /// # Errors
    /// If the data cannot be had, which is known before anything is measured; if a method fails;
    /// if two methods disagree on a result; or if `observe` fails.
    pub fn run(
        &self,
        experiments: &[Experiment],
        mut observe: impl FnMut(Progress<'_>, &Record) -> Result<()>,
    ) -> Result<Record> {
        let (mut done, total) = (0, self.check(experiments)?);
        let mut record = self.empty_record();
        for experiment in experiments {
            let mut section = self.section(experiment);
            record.experiments.push(section.clone());
            for case in &experiment.plan.cases {
                observe(
                    Progress::Beginning {
                        experiment: experiment.name(),
                        case: &case.name,
                        done,
                        total,
                    },
                    &record,
                )?;
                let measured = self.measure(experiment, case, &mut section.figures);
                record.measurements.extend(measured.map_err(in_case(experiment, case))?);
                done += 1;
                observe(Progress::Measured, &record)?;
            }
            let is_shrunk = self.setting(experiment).shrink > 1;
            section.claims = experiment
                .plan
                .claims
                .iter()
                .map(|claim| claim.judge(&record, &section, is_shrunk))
                .collect();
            record.experiments.pop();
            record.experiments.push(section);
            record.complete = done == total;
            observe(Progress::Judged, &record)?;
        }
        Ok(record)
    }

    /// Finds what would stop the run halfway, and counts the cases.
    fn check(&self, experiments: &[Experiment]) -> Result<usize> {
        for (number, experiment) in experiments.iter().enumerate() {
            if experiments[..number].iter().any(|earlier| earlier.name() == experiment.name()) {
                return Err(Error::Invalid(format!(
                    "two experiments are named `{}`: rename one, or leave it out",
                    experiment.name()
                )));
            }
            let check = |case: &Case| {
                case.data.check(&self.setting(experiment)).map_err(in_case(experiment, case))
            };
            experiment.plan.cases.iter().try_for_each(check)?;
        }
        Ok(experiments.iter().map(|experiment| experiment.plan.cases.len()).sum())
    }

    fn measure(
        &self,
        experiment: &Experiment,
        case: &Case,
        figures: &mut Vec<Figure>,
    ) -> Result<Vec<Measurement>> {
        let shared = case.data.build(&self.setting(experiment))?;
        let methods: Vec<&Method> = experiment
            .plan
            .methods
            .iter()
            .filter(|method| !case.without.contains(&method.name))
            .collect();
        let workloads: Vec<_> = methods.iter().map(|_| shared.fresh()).collect();
        let pairs: Vec<(usize, usize)> = case.on.iter().map(|(j, k)| (j.0 - 1, k.0 - 1)).collect();
        let task = |at: usize| Task { run: methods[at].run, pairs: &pairs };
        let examine = |at: usize| {
            workloads[at]
                .examine(task(at))
                .map_err(|error| Error::Invalid(format!("method {}: {error}", methods[at].name)))
        };
        let outcomes = (0..methods.len()).map(examine).collect::<Result<Vec<_>>>()?;
        check_agreement(&methods, &outcomes)?;
        if !case.draw.is_empty() {
            let drawn = (0..methods.len()).filter(|&at| case.draw.contains(&methods[at].name));
            figures.extend(shared.figures(
                &case.name,
                &drawn.map(|at| (&*methods[at].name, task(at))).collect::<Vec<_>>(),
            )?);
        }

        let repetitions = self.repetitions(experiment);
        let context = &mut Context::new();
        let samples = timing::interleaved(methods.len(), repetitions, |at| {
            workloads[at].exercise(task(at), context)
        })?;
        let inputs = shared.inputs() as f64;
        let measurement = |((method, outcome), samples): ((&Method, Outcome), Vec<f64>)| {
            let samples: Vec<f64> = samples.iter().map(|seconds| seconds / inputs).collect();
            let mut measurement =
                Measurement::new([experiment.name(), &case.name, &method.name], samples);
            measurement.index_seconds = outcome.index_time.as_secs_f64();
            measurement.total_weight =
                Some(outcome.totals.iter().sum::<f64>() / inputs).filter(|mean| mean.is_finite());
            (measurement.counters, measurement.remarks) = (outcome.counters, outcome.remarks);
            measurement
        };
        Ok(methods.into_iter().zip(outcomes).zip(samples).map(measurement).collect())
    }

    fn setting<'a>(&'a self, Experiment { plan, folder, .. }: &'a Experiment) -> Setting<'a> {
        Setting {
            corpus: self.corpus.as_ref().map(|(_, corpus)| corpus),
            folder,
            seed: plan.seed,
            inputs: if self.quick { plan.inputs.0.min(QUICK_INPUTS) } else { plan.inputs.0 },
            shrink: if self.quick { plan.quick.shrink.0 } else { 1 },
        }
    }

    fn repetitions(&self, experiment: &Experiment) -> usize {
        if self.quick { 1 } else { experiment.plan.repetitions.0 }
    }

    fn empty_record(&self) -> Record {
        let input = match &self.corpus {
            Some((name, corpus)) => format!(
                "the corpus {name}, of {} sentences and {} distinct words",
                corpus.sentence_count(),
                corpus.word_count()
            ),
            None => "generated sentences, with words of Zipf-distributed frequencies".into(),
        };
        let mut record = Record::begun(input);
        record.quick = self.quick;
        record
    }

    fn section(&self, experiment: &Experiment) -> Section {
        let plan = &experiment.plan;
        let times = View {
            name: "times".into(),
            title: "Time".into(),
            cases: String::new(),
            show: Columns::EachMethod("seconds".into()),
            plot: Some(Plot { y: "seconds".into(), x: None, series: Vec::new() }),
        };
        Section {
            name: plan.name.clone(),
            title: experiment.title().into(),
            about: one_line(&plan.about),
            seed: plan.seed,
            repetitions: self.repetitions(experiment),
            inputs: self.setting(experiment).inputs,
            methods: plan.methods.iter().map(|method| method.name.clone()).collect(),
            cases: plan
                .cases
                .iter()
                .map(|case| record::Case {
                    name: case.name.clone(),
                    x: case.x,
                    published: case.published.clone(),
                })
                .collect(),
            views: if plan.views.is_empty() { vec![times] } else { plan.views.clone() },
            claims: Vec::new(),
            figures: Vec::new(),
        }
    }
}

fn in_case(experiment: &Experiment, case: &Case) -> impl FnOnce(Error) -> Error {
    move |error| {
        Error::Invalid(format!("experiment {}, case {}: {error}", experiment.name(), case.name))
    }
}

fn check_agreement(methods: &[&Method], outcomes: &[Outcome]) -> Result<()> {
    let mut trusted = methods
        .iter()
        .zip(outcomes)
        .filter(|(method, outcome)| !method.may_be_wrong && !outcome.is_partial);
    let Some((first, expected)) = trusted.next() else { return Ok(()) };
    for (method, outcome) in trusted {
        if let Some((a, b)) =
            expected.totals.iter().zip(&outcome.totals).find(|&(&a, &b)| !totals_agree(a, b))
        {
            return Err(Error::Invalid(format!(
                "the methods disagree: {} gives the total weight {a}, and {} gives {b}; \
                 mark a method that is meant to be wrong with `may_be_wrong: true`",
                first.name, method.name
            )));
        }
    }
    Ok(())
}
