//! What a run measured, as `results.json` holds it. `docs/experiments.md` describes the fields.

use std::collections::BTreeMap;
use std::fs::File;
use std::path::Path;
use std::time::SystemTime;

use serde::{Deserialize, Serialize};
use wmta_core::formats::Lines;
use wmta_core::{Error, Result};

use crate::figure::Figure;
pub use crate::host::Host;
use crate::host::this_host;
pub use crate::outcome::{Agreement, Failure, FailureKind};
use crate::samples::median_and_spread;
use crate::text::plain;
use crate::view::View;

/// The version of `results.json` that is written, and the newest that is read.
pub const FORMAT: u32 = 1;

/// Everything that a report is drawn from.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Record {
    /// The version of this format.
    pub format: u32,
    /// The version of wmta.
    pub version: String,
    /// When the run began, in RFC 3339.
    pub started: String,
    /// Whether the sizes were reduced.
    pub quick: bool,
    /// Whether the run reached its end.
    pub complete: bool,
    /// Where it ran.
    #[doc(hidden)]
    pub machine: Host,
    /// What the sentences came from. It is empty if no case took any.
    pub input: String,
    /// The experiments that were begun.
    #[doc(hidden)]
    pub experiments: Vec<Section>,
    /// A measurement for each case and method that was finished.
    pub measurements: Vec<Measurement>,
    /// Each case and method that gave no result.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub failures: Vec<Failure>,
}

/// What the record knows of one experiment, besides its measurements.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Section {
    /// Its name.
    pub name: String,
    /// Its heading.
    pub title: String,
    /// What it does.
    pub about: String,
    /// The seed of everything random.
    pub seed: u64,
    /// How often each method was timed.
    pub repetitions: usize,
    /// How many inputs each figure is the mean of.
    pub inputs: usize,
    /// The names of the methods.
    pub methods: Vec<String>,
    /// The command line of each method that is one.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub commands: BTreeMap<String, String>,
    /// The cases, measured or not.
    pub cases: Vec<Case>,
    /// The tables and plots to show.
    pub views: Vec<View>,
    /// What was claimed, and found.
    pub claims: Vec<Finding>,
    /// The machines to draw.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub figures: Vec<Figure>,
}

/// One row of an experiment's tables.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Case {
    /// Its name.
    pub name: String,
    /// Its place on a plot's horizontal axis.
    pub x: Option<f64>,
    /// Published figures to show beside ours.
    pub published: BTreeMap<String, f64>,
    /// What it ran on, if that is known.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub input: String,
}

/// A claim, and what came of checking it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Finding {
    /// What was claimed.
    pub claim: String,
    /// The publication that makes the claim, if one does.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub source: Option<String>,
    /// How it was tried here, where that is not the source's own way.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub tried: Option<String>,
    /// Whether the experiment's file says that it does not hold.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_expected_to_fail: bool,
    /// Whether the file says that its outcome depends on the computer.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_informative: bool,
    /// What was computed.
    pub computed: String,
    /// Whether it held, or `None` if this run could not tell.
    pub held: Option<bool>,
}

/// One method on one case. Each figure is a mean over the case's inputs.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Measurement {
    /// The experiment's name.
    pub experiment: String,
    /// The case's name.
    pub case: String,
    /// The method's name.
    pub method: String,
    /// The median of `samples`.
    pub seconds: f64,
    /// Half the distance between the quartiles of `samples`, as a share of the median.
    pub spread: f64,
    /// The seconds of each repetition.
    pub samples: Vec<f64>,
    /// The seconds spent once on the operands' indexes, for all inputs together.
    pub index_seconds: f64,
    /// The ⊕ of the result's paths, or `None` where that is infinite.
    pub total_weight: Option<f64>,
    /// Sizes and amounts of work.
    pub counters: BTreeMap<String, u64>,
    /// What the method has to say in words.
    pub remarks: BTreeMap<String, String>,
}

impl Measurement {
    /// These times of an experiment's case and method, with no other figure yet. There is at least one.
    #[doc(hidden)]
    pub fn new([experiment, case, method]: [&str; 3], samples: Vec<f64>) -> Self {
        let (seconds, spread) = median_and_spread(&samples);
        let [experiment, case, method] = [experiment, case, method].map(String::from);
        let (index_seconds, total_weight, counters, remarks) = Default::default();
        Self {
            experiment,
            case,
            method,
            seconds,
            spread,
            samples,
            index_seconds,
            total_weight,
            counters,
            remarks,
        }
    }

    /// The names of the figures that are not counters.
    pub const FIGURES: [&str; 3] = ["seconds", "index_seconds", "total_weight"];

    /// One of [`FIGURES`](Self::FIGURES), or a counter.
    pub fn figure(&self, name: &str) -> Option<f64> {
        match name {
            "seconds" => Some(self.seconds),
            "index_seconds" => Some(self.index_seconds),
            "total_weight" => self.total_weight,
            counter => self.counters.get(counter).map(|&count| count as f64),
        }
    }
}

impl Record {
    /// The record of a run that begins now, on this computer.
    #[doc(hidden)]
    pub fn begun(input: String) -> Self {
        Self {
            format: FORMAT,
            version: env!("CARGO_PKG_VERSION").into(),
            started: humantime::format_rfc3339_seconds(SystemTime::now()).to_string(),
            quick: false,
            complete: false,
            machine: this_host(),
            input,
            experiments: Vec::new(),
            measurements: Vec::new(),
            failures: Vec::new(),
        }
    }

    /// Reads a `results.json`, in any encoding that an editor may have saved it in.
    ///
    /// # Errors
    /// If it cannot be read, is malformed, or is of a newer format.
    pub fn read(path: &Path) -> Result<Self> {
        Self::from_json(&Lines::new(File::open(path)?).into_text()?)
    }

    /// Reads the text of a `results.json`.
    ///
    /// # Errors
    /// If it is malformed, or of a newer format.
    pub fn from_json(text: &str) -> Result<Self> {
        #[derive(Deserialize)]
        struct Versioned {
            format: u32,
        }
        let malformed = |error: serde_json::Error| {
            Error::Invalid(format!("this is not a record of wmta's results: {error}"))
        };
        match serde_json::from_str::<Versioned>(text).map_err(malformed)?.format {
            ..=FORMAT => serde_json::from_str(text).map_err(malformed),
            newer => Err(Error::Invalid(format!(
                "the results are in format {newer}, and this wmta reads up to {FORMAT}: upgrade wmta"
            ))),
        }
    }

    /// Each claim that was judged, with what came of it.
    pub fn findings(&self) -> impl Iterator<Item = &Finding> {
        self.experiments.iter().flat_map(|section| &section.claims)
    }

    /// The measurement of a method on a case, if it was finished.
    pub fn measurement(&self, experiment: &str, case: &str, method: &str) -> Option<&Measurement> {
        self.measurements.iter().find(|found| {
            (&*found.experiment, &*found.case, &*found.method) == (experiment, case, method)
        })
    }

    /// Why a method has no measurement on a case, if it was tried.
    pub fn failure(&self, experiment: &str, case: &str, method: &str) -> Option<&Failure> {
        self.failures
            .iter()
            .find(|it| (&*it.experiment, &*it.case, &*it.method) == (experiment, case, method))
    }

    /// What a reader must know about the run as a whole, a sentence each.
    pub fn circumstances(&self) -> Vec<String> {
        let Host { cpu, cores, memory_bytes, system, optimized } = &self.machine;
        let gigabytes = *memory_bytes as f64 / 1e9;
        let warnings = [
            (
                self.quick,
                "This is a quick run at reduced sizes: its figures are not comparable with published ones.",
            ),
            (!optimized, "This is a debug build, so its times mean little: build with --release."),
            (
                !self.complete,
                "The run did not reach its end. These are the measurements that it finished.",
            ),
        ];
        let lists_inputs =
            self.experiments.iter().flat_map(|it| &it.cases).any(|case| !case.input.is_empty());
        let input = match lists_inputs {
            true => {
                format!("Where a case takes sentences, they are from this input: {}.", self.input)
            }
            false => format!("Input: {}.", self.input),
        };
        let facts = [
            format!(
                "wmta {} on {cpu} (one core of {cores}; {gigabytes:.0} GB; {system}), {}.",
                self.version, self.started
            ),
            input,
        ];
        facts[..if self.input.is_empty() { 1 } else { 2 }]
            .iter()
            .map(|fact| plain(fact))
            .chain(
                warnings
                    .into_iter()
                    .filter(|&(applies, _)| applies)
                    .map(|(_, warning)| warning.into()),
            )
            .collect()
    }
}

impl Section {
    /// Its findings in groups, each with a heading: those of each source, and then the file's own.
    pub(crate) fn findings_by_author(&self) -> Vec<(String, Vec<&Finding>)> {
        let mut sources: Vec<Option<&str>> = Vec::new();
        for source in self.claims.iter().map(|finding| finding.source.as_deref()) {
            sources.extend((!sources.contains(&source)).then_some(source));
        }
        sources.sort_by_key(Option::is_none);
        let group = |source: Option<&str>| {
            let heading = source.map_or("Our own checks".into(), |source| format!("From {source}"));
            (
                heading,
                self.claims.iter().filter(|finding| finding.source.as_deref() == source).collect(),
            )
        };
        sources.into_iter().map(group).collect()
    }

    /// How the figures were taken, in a sentence or two.
    pub(crate) fn method(&self) -> String {
        let inputs = match self.inputs {
            ..=1 => String::new(),
            count => format!(
                "Figures are means over a case's inputs, of which there are up to {count}. "
            ),
        };
        let times = match self.repetitions {
            1 => "Each method was timed once".into(),
            count => format!(
                "Times are medians of {count} repetitions, ± half the distance between their quartiles. \
                 A plot's whiskers span all repetitions"
            ),
        };
        format!("{inputs}{times}. Seed {}.", self.seed)
    }

    /// What a reader must know of its methods, a sentence each: the commands, the agreement and the failures.
    pub(crate) fn remarks(&self, record: &Record) -> Vec<String> {
        let commands = self.commands.iter().map(|(method, line)| {
            format!("{method} is `{line}`. Its time includes starting the programs, and their reading and writing.")
        });
        let own = || record.measurements.iter().filter(|it| it.experiment == self.name);
        let agreeing =
            Agreement::ALL.map(Agreement::words).into_iter().filter_map(|[remark, words]| {
                let count = own()
                    .filter(|it| it.remarks.get("agreement").is_some_and(|own| own == remark))
                    .count();
                (count > 0).then(|| format!("{count} {words}"))
            });
        let agreement = agreeing.reduce(|all, next| format!("{all}; {next}"));
        let tolerances = own().filter_map(|it| it.remarks.get("tolerance")?.parse::<f64>().ok());
        let tolerance = tolerances.fold(0.0, f64::max);
        let agreement = agreement.map(|counts| {
            format!("Results against another method's, with weights to within a share of {tolerance:e}: {counts}.")
        });
        let failures = record.failures.iter().filter(|it| it.experiment == self.name);
        let failures = failures
            .map(|it| format!("{} has no result in {}: {}.", it.method, it.case, it.reason));
        commands.chain(agreement).chain(failures).collect()
    }
}

impl Finding {
    #[doc(hidden)]
    pub fn new(claim: String, computed: String, held: Option<bool>) -> Self {
        let (source, tried, is_expected_to_fail, is_informative) = Default::default();
        Self { claim, source, tried, is_expected_to_fail, is_informative, computed, held }
    }

    /// Whether it came out otherwise than its file expects on any computer.
    pub fn is_unexpected(&self) -> bool {
        !self.is_informative && self.held == Some(self.is_expected_to_fail)
    }

    /// The sentences that follow the claim.
    pub(crate) fn evidence(&self) -> String {
        let tried =
            self.tried.as_ref().map_or(String::new(), |tried| format!("Our test: {tried} "));
        let expectation = match self.held.filter(|_| self.is_expected_to_fail) {
            Some(false) => " That is as expected.",
            Some(true) => " It was expected not to hold.",
            None => "",
        };
        let caveat = if self.is_informative { " This depends on the computer." } else { "" };
        format!("{tried}Computed: {}.{expectation}{caveat}", self.computed)
    }

    pub(crate) fn outcome(&self) -> &'static str {
        match self.held {
            Some(true) => "held",
            Some(false) => "did not hold",
            None => "not checked",
        }
    }
}
