//! Two runs side by side, as a record of its own whose methods are the two runs.

use wmta_core::{Error, Result};

use crate::number::{three_digits, totals_agree};
use crate::record::{Case, Finding, Measurement, Record, Section};
use crate::view::{Column, Columns, View};
use crate::{page, terminal_report};

const RUNS: [&str; 2] = ["first", "second"];

/// What two runs measured in common, and where they differ.
#[derive(Debug)]
pub struct Comparison {
    record: Record,
    circumstances: Vec<String>,
}

impl Comparison {
    /// # Errors
    /// If the runs have no measurement in common.
    pub fn new(first: &Record, second: &Record) -> Result<Self> {
        let mut record = Record {
            experiments: Vec::new(),
            measurements: Vec::new(),
            failures: Vec::new(),
            ..second.clone()
        };
        for section in &second.experiments {
            let own = second.measurements.iter().filter(|it| it.experiment == section.name);
            let pairs: Vec<[&Measurement; 2]> = own
                .filter_map(|it| {
                    Some([first.measurement(&it.experiment, &it.case, &it.method)?, it])
                })
                .collect();
            if pairs.is_empty() {
                continue;
            }
            let as_run = |(run, it): (&str, &Measurement)| Measurement {
                case: row_name(it),
                method: run.into(),
                remarks: Default::default(),
                ..it.clone()
            };
            record
                .measurements
                .extend(pairs.iter().flat_map(|&pair| RUNS.into_iter().zip(pair).map(as_run)));
            let earlier = first.experiments.iter().find(|other| other.name == section.name);
            record.experiments.push(side_by_side(section, earlier, &pairs));
        }
        if record.measurements.is_empty() {
            return Err(Error::Invalid(
                "the two runs have no case and method of any experiment in common".into(),
            ));
        }

        let mut circumstances = Vec::new();
        for (name, run) in [("First", first), ("Second", second)] {
            let alone = run.measurements.len().saturating_sub(record.measurements.len() / 2);
            let left_out = if alone > 0 {
                format!(" {alone} of its measurements have no counterpart, and are left out.")
            } else {
                String::new()
            };
            circumstances.push(format!("{name} run: {}{left_out}", run.circumstances().join(" ")));
        }
        let has_other_input = |own: &Section| {
            let differs = |(a, b): (&Case, &Case)| {
                a.name == b.name && a.input != b.input && !a.input.is_empty() && !b.input.is_empty()
            };
            let mut others = first.experiments.iter().filter(|other| other.name == own.name);
            others.any(|other| {
                other.seed != own.seed
                    || own.cases.iter().any(|a| other.cases.iter().any(|b| differs((a, b))))
            })
        };
        let has_other_sentences =
            first.input != second.input && !first.input.is_empty() && !second.input.is_empty();
        if first.quick != second.quick
            || has_other_sentences
            || second.experiments.iter().any(has_other_input)
        {
            circumstances.push(
                "The runs had different inputs, seeds or sizes, so a case is not the same work in both."
                    .into(),
            );
        }
        Ok(Self { record, circumstances })
    }

    /// For the terminal.
    pub fn text(&self) -> String {
        let sections =
            self.record.experiments.iter().map(|section| terminal_report(&self.record, section));
        sections.chain(self.circumstances.iter().cloned()).map(|text| text + "\n").collect()
    }

    pub(crate) fn html(&self) -> std::io::Result<String> {
        page::html("Two runs of wmta compared", &self.circumstances, &self.record)
    }
}

fn row_name(measurement: &Measurement) -> String {
    format!("{}: {}", measurement.case, measurement.method)
}

fn side_by_side(
    section: &Section,
    earlier: Option<&Section>,
    pairs: &[[&Measurement; 2]],
) -> Section {
    let each = |figure: &'static str, heading: &'static str| {
        RUNS.map(|run| (format!("{run}{heading}"), Column::Measured(run.into(), figure.into())))
    };
    let mut columns = Vec::from(each("seconds", ""));
    columns
        .push(("speed-up of the second".into(), Column::Speedup(RUNS[1].into(), RUNS[0].into())));
    columns.extend(each("total_weight", "'s total"));
    let view = View {
        name: "compared".into(),
        title: "Time and total weight".into(),
        cases: String::new(),
        show: Columns::Columns(columns),
        plot: None,
    };
    let case = |[_, second]: &[&Measurement; 2]| Case {
        name: row_name(second),
        x: None,
        published: Default::default(),
        input: String::new(),
    };
    Section {
        methods: RUNS.map(String::from).into(),
        cases: pairs.iter().map(case).collect(),
        views: vec![view],
        claims: [same_totals(pairs)].into_iter().chain(changed_claims(section, earlier)).collect(),
        figures: Vec::new(),
        ..section.clone()
    }
}

fn same_totals(pairs: &[[&Measurement; 2]]) -> Finding {
    let differs = |pair: &&[&Measurement; 2]| match pair.map(|it| it.total_weight) {
        [Some(a), Some(b)] => !totals_agree(a, b),
        [a, b] => a != b,
    };
    let differing: Vec<_> = pairs.iter().filter(differs).collect();
    let computed = match differing.first() {
        None => format!("all {} agree", pairs.len()),
        Some(pair) => {
            let [a, b] = pair.map(|it| it.total_weight.map_or("none".into(), three_digits));
            format!(
                "{} of {} differ, such as {a} and {b} in {}",
                differing.len(),
                pairs.len(),
                row_name(pair[0])
            )
        }
    };
    Finding::new(
        "Both runs give the same total weights.".into(),
        computed,
        Some(differing.is_empty()),
    )
}

/// The second run's findings on the claims that came out otherwise in the first.
fn changed_claims(section: &Section, earlier: Option<&Section>) -> impl Iterator<Item = Finding> {
    section.claims.iter().filter_map(move |now| {
        let before = earlier?
            .claims
            .iter()
            .find(|before| before.claim == now.claim && before.held != now.held)?;
        let computed = format!(
            "{}. In the first run: {}, with {}",
            now.computed,
            before.outcome(),
            before.computed
        );
        Some(Finding::new(now.claim.clone(), computed, now.held))
    })
}
