//! What an experiment claims, and whether the measurements bear it out.

mod words;

use std::collections::BTreeMap;

use serde::Deserialize;
use wmta_reports::record::{Case, Failure, Finding, Measurement, Record, Section};
use wmta_reports::three_digits;

use words::{Range, called, list, noun, reading, unit};

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Claim {
    says: String,
    /// The publication that makes it.
    source: Option<String>,
    /// How it is tried here, where that is not the source's own way.
    tried: Option<String>,
    /// It is known not to hold.
    #[serde(default)]
    fails: bool,
    /// Its outcome depends on the computer, so it is shown and never counts as unexpected.
    #[serde(default)]
    informative: bool,
    /// It is about the cases whose names begin with this.
    #[serde(default)]
    pub cases: String,
    /// It is about the sizes that the file states, and says nothing of smaller ones.
    #[serde(default)]
    full_size: bool,
    pub check: Check,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) enum Check {
    /// In every case, each figure or remark reads as stated.
    Gives { method: String, values: BTreeMap<String, String> },
    /// In every case, the least `figure` among `others` is at least `by` times that of `method`.
    Less { figure: String, method: String, than: Vec<String>, by: f64 },
    /// The ratio of the `figure` of `over` to that of `method` is in every case at least `by` times
    /// what it is in any case whose name begins with `than`.
    GainsMore { figure: String, method: String, over: String, than: String, by: f64 },
    /// In every case, one figure of the method is at least `by` times another.
    Exceeds { figure: String, other: String, method: String, by: f64 },
    /// In every case, the figure is within this share of the published one of the same name.
    NearPublished { figure: String, method: String, within: f64 },
    /// Over the cases, the greatest figure is at most `within` times the least, after division by `per`.
    Level { figure: String, per: Option<String>, method: String, within: f64 },
}

impl Claim {
    /// `is_shrunk` tells whether the cases were smaller than the file states.
    pub fn judge(&self, record: &Record, section: &Section, is_shrunk: bool) -> Finding {
        let needs_full_run = self.check.subject().0 == "seconds"
            || (is_shrunk && (self.full_size || matches!(self.check, Check::NearPublished { .. })));
        let failure = record
            .failures
            .iter()
            .find(|failure| failure.experiment == section.name && self.needs(failure));
        let (computed, held) = match self.compute(record, section) {
            _ if let Some(Failure { method, case, .. }) = failure => {
                (format!("nothing, since {} has no result in {case}", called(method)), None)
            }
            Some((computed, _)) if record.quick && needs_full_run => {
                (format!("in this quick run, {computed}"), None)
            }
            Some((computed, held)) => (computed, Some(held)),
            None => ("nothing, since no case has the figures".into(), None),
        };
        let mut finding = Finding::new(one_line(&self.says), computed, held);
        finding.source = self.source.clone();
        finding.tried = self.tried.as_deref().map(one_line);
        finding.is_expected_to_fail = self.fails;
        finding.is_informative = self.informative;
        finding
    }

    /// Whether it is about that method on that case.
    fn needs(&self, Failure { method, case, .. }: &Failure) -> bool {
        let (others, other_cases) = match &self.check {
            Check::Less { than, .. } => (&than[..], None),
            Check::GainsMore { over, than, .. } => (std::slice::from_ref(over), Some(than)),
            _ => (&[][..], None),
        };
        (self.check.subject().1 == method || others.contains(method))
            && other_cases.into_iter().chain([&self.cases]).any(|prefix| case.starts_with(prefix))
    }

    /// A sentence on what was found, and whether that bears the claim out.
    fn compute(&self, record: &Record, section: &Section) -> Option<(String, bool)> {
        let (name, method) = self.check.subject();
        let figure = |case: &Case, method: &str, name: &str| {
            record.measurement(&section.name, &case.name, method)?.figure(name)
        };
        let own = |case: &Case| figure(case, method, name);
        let cases = |prefix| {
            section.cases.iter().filter(move |case| case.name.starts_with::<&String>(prefix))
        };
        let range_in = |prefix, value: &dyn Fn(&Case) -> Option<f64>| {
            Range::of(cases(prefix).filter_map(|case| Some((value(case)?, &*case.name))))
        };
        let range = |value: &dyn Fn(&Case) -> Option<f64>| range_in(&self.cases, value);
        Some(match &self.check {
            Check::Gives { values, .. } => {
                let measurements = cases(&self.cases)
                    .filter_map(|case| record.measurement(&section.name, &case.name, method));
                gives(values, measurements.collect())?
            }
            Check::Less { than, by, .. } => {
                let least = |case: &Case| {
                    than.iter().filter_map(|other| figure(case, other, name)).reduce(f64::min)
                };
                let ratios = range(&|case| Some(least(case)? / own(case)?))?;
                let others = format!(
                    "{}{}",
                    if than.len() > 1 { "the best of " } else { "" },
                    list(&Vec::from_iter(than.iter().map(|it| called(it))))
                );
                let method = called(method);
                let (times, places) = (ratios.figures("×"), ratios.places());
                let sentence = match name {
                    "seconds" => format!("{method} is {times} as fast as {others}{places}"),
                    _ => format!(
                        "the {} for {others} is {times} that for {method}{places}",
                        noun(name)
                    ),
                };
                (sentence, ratios.least.0 >= *by)
            }
            Check::GainsMore { over, than, by, .. } => {
                let gain = |case: &Case| Some(figure(case, over, name)? / own(case)?);
                let (here, there) = (range(&gain)?, range_in(than, &gain)?);
                let [gains, others] = [here, there].map(|range| range.figures("×"));
                let sentence = format!(
                    "the {} for {} is {gains} that for {} on {}, and {others} on {than}",
                    noun(name),
                    called(over),
                    called(method),
                    self.cases
                );
                (sentence, here.least.0 >= by * there.most.0)
            }
            Check::Exceeds { other, by, .. } => {
                let ratios = range(&|case| Some(own(case)? / figure(case, method, other)?))?;
                let (times, places) = (ratios.figures("×"), ratios.places());
                (
                    format!("the {} is {times} the {}{places}", noun(name), noun(other)),
                    ratios.least.0 >= *by,
                )
            }
            Check::NearPublished { within, .. } => {
                let off = range(&|case| {
                    Some(100.0 * (own(case)? / case.published.get(name)? - 1.0).abs())
                })?;
                let sentence = format!(
                    "the {} is {} off the published one{}",
                    noun(name),
                    off.figures("%"),
                    off.places()
                );
                (sentence, off.most.0 <= 100.0 * within)
            }
            Check::Level { per, within, .. } => {
                let divisor =
                    |case: &Case| per.as_ref().map_or(Some(1.0), |per| figure(case, method, per));
                let Range { least, most } = range(&|case| Some(own(case)? / divisor(case)?))?;
                let each =
                    per.as_ref().map_or(String::new(), |per| format!(" for each {}", unit(per)));
                let ratio = most.0 / least.0;
                let spread = match most.0 == least.0 {
                    true => "the same in every case".into(),
                    false => {
                        format!("{}× as great in {} as in {}", three_digits(ratio), most.1, least.1)
                    }
                };
                (
                    format!("with {}, the {}{each} is {spread}", called(method), noun(name)),
                    ratio <= *within,
                )
            }
        })
    }
}

/// A text that its file has broken into lines.
pub(crate) fn one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// Tells of the first measurement that does not read as stated, or else of the first.
fn gives(
    values: &BTreeMap<String, String>,
    measurements: Vec<&Measurement>,
) -> Option<(String, bool)> {
    let read = |measurement: &Measurement, name: &str| {
        let figure = || measurement.figure(name).map(|figure| figure.to_string());
        measurement.remarks.get(name).cloned().or_else(figure)
    };
    let holds = |measurement: &Measurement| {
        values
            .iter()
            .all(|(name, text)| read(measurement, name).as_deref().unwrap_or("absent") == text)
    };
    let failing = measurements.iter().find(|measurement| !holds(measurement));
    let shown = failing.or(measurements.first())?;
    let readings: Vec<_> =
        values.keys().map(|name| reading(name, read(shown, name).as_deref())).collect();
    let place = failing.map_or(String::new(), |failing| format!(" in {}", failing.case));
    Some((format!("with {}{place}, {}", called(&shown.method), list(&readings)), failing.is_none()))
}

impl Check {
    /// The figure and the method that it is about.
    pub fn subject(&self) -> (&str, &str) {
        match self {
            Self::Gives { method, values } => {
                (values.keys().next().map_or("", String::as_str), method)
            }
            Self::Less { figure, method, .. }
            | Self::GainsMore { figure, method, .. }
            | Self::Exceeds { figure, method, .. }
            | Self::NearPublished { figure, method, .. }
            | Self::Level { figure, method, .. } => (figure, method),
        }
    }
}
