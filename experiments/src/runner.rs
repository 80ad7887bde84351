//! From experiments to a record.

use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use wmta_core::internal::{Advice, excerpt};
use wmta_core::{Error, Note, Result};
use wmta_datasets::Corpus;
use wmta_reports::{Record, plain};
use wmta_runtime::{Answer, Context, Machine};

use crate::data::Setting;
use crate::experiment::Experiment;
use crate::file::Case;
use crate::measure::Race;
use crate::method::{Functions, Run};
use crate::section;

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
    allows_commands: bool,
    functions: Functions,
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
    /// There is something to know about the data of the case that has begun, such as a line that was skipped.
    Noted(&'a Note),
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

    /// Lets the experiments run outside programs. A file can name any, so read it first.
    pub fn allow_commands(self, allows_commands: bool) -> Self {
        Self { allows_commands, ..self }
    }

    /// Makes a function the method `Function("name")`. It gets a case's operands, and a context with its method's
    /// [limits](Context::current_limits). It gives a machine, a weight, or the best tuples of its result.
    ///
    /// A time-out stops it where it next calls wmta, as it does in every state of a `Construction`.
    ///
    /// # Examples
    /// ```
    /// use wmta_experiments::{Experiment, Runner};
    ///
    /// let experiment: Experiment = r#"(
    ///     name: "mine", repetitions: 1,
    ///     methods: [(name: "wmta", run: Minimize), (name: "Brzozowski", run: Function("twice reversed"))],
    ///     cases: [(name: "words", sweep: ("n", [10, 100]), data: WordList(words: n))],
    /// )"#.parse()?;
    /// let runner = Runner::new().register("twice reversed", |operands, context| {
    ///     operands[0].reverse(context)?.determinize(context)?.reverse(context)?.determinize(context)
    /// });
    /// let record = runner.run(&[experiment], |_, _| Ok(()))?;
    /// assert_eq!(record.measurements[3].remarks["agreement"], "proved");
    /// # Ok::<(), wmta_core::Error>(())
    /// ```
    pub fn register<T: Into<Answer>>(
        mut self,
        name: &str,
        function: impl Fn(&[&Machine], &mut Context) -> Result<T> + Send + Sync + 'static,
    ) -> Self {
        // After a panic it is not called again on that case.
        let function = AssertUnwindSafe(function);
        let erased = move |operands: &[&Machine], context: &mut Context| {
            (*function)(operands, context).map(T::into)
        };
        self.functions.0.insert(name.into(), Arc::new(erased));
        self
    }

    /// Measures every case of every experiment, and tells `observe` of each step.
    ///
    /// A method that fails on a case is among the record's [`failures`](Record::failures), and the run goes on.
    ///
    /// # Errors
    /// Before anything is measured: if a file or a function is missing, or a command is not allowed. Later:
    /// if a case's data cannot be built, two methods disagree on a result, or `observe` fails.
    pub fn run(
        &self,
        experiments: &[Experiment],
        mut observe: impl FnMut(Progress<'_>, &Record) -> Result<()>,
    ) -> Result<Record> {
        let (mut done, total) = (0, self.check(experiments)?);
        let mut record = self.empty_record(experiments);
        for (number, experiment) in experiments.iter().enumerate() {
            let (plan, setting) = (&experiment.plan, self.setting(experiment));
            let repetitions = if self.quick { 1 } else { plan.repetitions.0 };
            record.experiments.push(section::begun(experiment, repetitions, setting.inputs));
            for (place, case) in plan.cases.iter().enumerate() {
                observe(
                    Progress::Beginning { experiment: &plan.name, case: &case.name, done, total },
                    &record,
                )?;
                let context = &mut Context::new();
                let workload = case
                    .data
                    .build(&setting, case.semiring, context)
                    .map_err(in_case(experiment, case))?;
                context
                    .take_notes()
                    .iter()
                    .try_for_each(|note| observe(Progress::Noted(note), &record))?;
                record.experiments[number].cases[place].input =
                    section::input(case, &setting, &workload);
                let race =
                    Race { experiment, case, workload, functions: &self.functions, repetitions };
                race.run(&mut record, number).map_err(in_case(experiment, case))?;
                done += 1;
                observe(Progress::Measured, &record)?;
            }
            let judged = plan
                .claims
                .iter()
                .map(|it| it.judge(&record, &record.experiments[number], setting.shrink > 1));
            record.experiments[number].claims = judged.collect();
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
            self.check_methods(experiment)
                .map_err(|error| error.about(format!("experiment {}", experiment.name())))?;
            let check = |case: &Case| {
                case.data
                    .check(&self.setting(experiment), case.semiring)
                    .map_err(in_case(experiment, case))
            };
            experiment.plan.cases.iter().try_for_each(check)?;
        }
        Ok(experiments.iter().map(|experiment| experiment.plan.cases.len()).sum())
    }

    fn check_methods(&self, experiment: &Experiment) -> Result<()> {
        let runs = || experiment.plan.methods.iter().map(|method| &*method.run);
        if let Some(name) =
            runs().flat_map(Run::functions).find(|name| !self.functions.0.contains_key(*name))
        {
            return Err(Error::Invalid(format!(
                "no function is registered as `{}`; a Rust program does that with Runner::register, and then runs the file",
                excerpt(name)
            )));
        }
        let commands =
            runs().filter_map(|run| if let Run::Command(line) = run { Some(line) } else { None });
        let commands: Vec<String> =
            commands.map(|line| format!("`{}`", plain(&line.to_string()))).collect();
        if self.allows_commands || commands.is_empty() {
            return Ok(());
        }
        let advice =
            Advice::new("if you trust the file, allow that with {}", &[("allow_commands", "")]);
        Err(Error::Invalid(format!("it would run {}", commands.join(" and "))).advising(advice))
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

    fn empty_record(&self, experiments: &[Experiment]) -> Record {
        let mut cases = experiments.iter().flat_map(|experiment| &experiment.plan.cases);
        let sentences = match &self.corpus {
            _ if !cases.any(|case| case.data.has_sentences()) => String::new(),
            Some((name, corpus)) => format!(
                "the corpus {name}, of {} sentences and {} distinct words",
                corpus.sentence_count(),
                corpus.word_count()
            ),
            None => "generated sentences, with words of Zipf-distributed frequencies".into(),
        };
        let mut record = Record::begun(sentences);
        record.quick = self.quick;
        record
    }
}

fn in_case(experiment: &Experiment, case: &Case) -> impl FnOnce(Error) -> Error {
    move |error| match error {
        Error::Cancelled => error,
        _ => {
            Error::Invalid(format!("experiment {}, case {}: {error}", experiment.name(), case.name))
        }
    }
}
