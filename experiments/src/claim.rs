//! What an experiment claims, and whether the measurements bear it out.

use std::collections::BTreeMap;

use serde::Deserialize;
use wmta_reports::record::{Case, Finding, Measurement, Record, Section};
use wmta_reports::three_digits;

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Claim {
    says: String,
    /// The publication that makes it.
    source: Option<String>,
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
        let (computed, held) = match self.compute(record, section) {
            Some((computed, _)) if record.quick && needs_full_run => {
                (format!("{computed}, in a quick run"), None)
            }
            Some((computed, held)) => (computed, Some(held)),
            None => ("nothing, since no case has the figures".into(), None),
        };
        let mut finding = Finding::new(self.says.clone(), computed, held);
        finding.source = self.source.clone();
        finding
    }

    fn compute(&self, record: &Record, section: &Section) -> Option<(String, bool)> {
        let (name, method) = self.check.subject();
        let figure = |case: &Case, method: &str, name: &str| {
            record.measurement(&section.name, &case.name, method)?.figure(name)
        };
        let own = |case: &Case| figure(case, method, name);
        let cases = || section.cases.iter().filter(|case| case.name.starts_with(&self.cases));
        let range = |value: &dyn Fn(&Case) -> Option<f64>| {
            let values: Vec<(f64, &str)> =
                cases().filter_map(|case| Some((value(case)?, &*case.name))).collect();
            let by_value = |a: &(f64, &str), b: &(f64, &str)| a.0.total_cmp(&b.0);
            Some((
                values.iter().copied().min_by(by_value)?,
                values.iter().copied().max_by(by_value)?,
            ))
        };
        let span = |(least, most): ((f64, &str), (f64, &str)), unit: &str| {
            let show =
                |(value, case): (f64, &str)| format!("{}{unit} ({case})", three_digits(value));
            if least.1 == most.1 {
                show(least)
            } else {
                format!("from {} to {}", show(least), show(most))
            }
        };
        Some(match &self.check {
            Check::Gives { values, .. } => {
                let read = |measurement: &Measurement, name: &String| {
                    let text = measurement
                        .remarks
                        .get(name)
                        .cloned()
                        .or_else(|| measurement.figure(name).map(|figure| figure.to_string()));
                    (name.clone(), text.unwrap_or_else(|| "absent".into()))
                };
                let measurements = cases()
                    .filter_map(|case| record.measurement(&section.name, &case.name, method));
                let found: Vec<BTreeMap<_, _>> = measurements
                    .map(|measurement| values.keys().map(|name| read(measurement, name)).collect())
                    .collect();
                let shown = found.iter().find(|&found| found != values).or(found.first())?;
                let words: Vec<String> =
                    shown.iter().map(|(name, text)| format!("{name}: {text}")).collect();
                (words.join("; "), shown == values)
            }
            Check::Less { than, by, .. } => {
                let ratios = range(&|case| {
                    Some(
                        than.iter()
                            .filter_map(|other| figure(case, other, name))
                            .reduce(f64::min)?
                            / own(case)?,
                    )
                })?;
                let others = if than.len() > 1 {
                    format!("the least of {}", than.join(", "))
                } else {
                    than.concat()
                };
                (
                    format!("{name} of {others}, over {method}: {}", span(ratios, "×")),
                    ratios.0.0 >= *by,
                )
            }
            Check::Exceeds { other, by, .. } => {
                let ratios = range(&|case| Some(own(case)? / figure(case, method, other)?))?;
                (format!("{name} over {other}: {}", span(ratios, "×")), ratios.0.0 >= *by)
            }
            Check::NearPublished { within, .. } => {
                let off = range(&|case| {
                    Some(100.0 * (own(case)? / case.published.get(name)? - 1.0).abs())
                })?;
                (
                    format!("{name} is off the published figure: {}", span(off, "%")),
                    off.1.0 <= 100.0 * within,
                )
            }
            Check::Level { per, within, .. } => {
                let (least, most) = range(&|case| {
                    Some(
                        own(case)?
                            / per.as_ref().map_or(Some(1.0), |per| figure(case, method, per))?,
                    )
                })?;
                let name = per.as_ref().map_or(name.into(), |per| format!("{name} over {per}"));
                let ratio = most.0 / least.0;
                (
                    format!(
                        "{name} of {method} is {}× as much in {} as in {}",
                        three_digits(ratio),
                        most.1,
                        least.1
                    ),
                    ratio <= *within,
                )
            }
        })
    }
}

impl Check {
    /// The figure and the method that it is about.
    pub fn subject(&self) -> (&str, &str) {
        match self {
            Self::Gives { method, values } => {
                (values.keys().next().map_or("", String::as_str), method)
            }
            Self::Less { figure, method, .. }
            | Self::Exceeds { figure, method, .. }
            | Self::NearPublished { figure, method, .. }
            | Self::Level { figure, method, .. } => (figure, method),
        }
    }
}
