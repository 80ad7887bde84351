//! A view filled in from the record. Every table and plot is drawn from this.

use crate::number::{duration, three_digits};
use crate::record::{Case, Measurement, Record, Section};
use crate::view::{Column, Columns, View};

pub(crate) struct Grid<'a> {
    pub title: &'a str,
    /// Without the heading of the cases.
    pub headings: Vec<&'a str>,
    pub rows: Vec<(&'a Case, Vec<Cell>)>,
}

#[derive(Default)]
pub(crate) struct Cell {
    /// The figure in full; times are in seconds.
    pub value: Option<f64>,
    /// The least and the greatest of the repetitions, for a time.
    pub range: Option<[f64; 2]>,
    /// What a person reads. Empty where there is nothing to show.
    pub text: String,
}

impl<'a> Grid<'a> {
    pub fn new(record: &Record, section: &'a Section, view: &'a View) -> Self {
        let columns: Vec<(&str, Column)> = match &view.show {
            Columns::Columns(columns) => {
                columns.iter().map(|(heading, column)| (&**heading, column.clone())).collect()
            }
            Columns::EachMethod(figure) => section
                .methods
                .iter()
                .map(|method| (&**method, Column::Measured(method.clone(), figure.clone())))
                .collect(),
        };
        let was_measured = |case: &Case| {
            section.methods.iter().any(|method| {
                record.measurement(&section.name, &case.name, method).is_some()
                    || record.failure(&section.name, &case.name, method).is_some()
            })
        };
        let cases = section
            .cases
            .iter()
            .filter(|case| case.name.starts_with(&view.cases) && was_measured(case));
        let cell = |case, column| {
            fill(record, section, case, column)
                .or_else(|| failed(record, section, case, column))
                .unwrap_or_default()
        };
        let rows = cases
            .map(|case| (case, columns.iter().map(|(_, column)| cell(case, column)).collect()))
            .collect();
        Self {
            title: &view.title,
            headings: columns.iter().map(|&(heading, _)| heading).collect(),
            rows,
        }
    }

    pub fn column(&self, column: usize) -> impl Iterator<Item = &Cell> {
        self.rows.iter().map(move |(_, cells)| &cells[column])
    }

    /// The headings and then each row, as a person reads them.
    pub fn texts(&self) -> Vec<Vec<&str>> {
        let headings = std::iter::once("case").chain(self.headings.iter().copied()).collect();
        let rows = self.rows.iter().map(|(case, cells)| {
            std::iter::once(&*case.name).chain(cells.iter().map(|cell| &*cell.text)).collect()
        });
        std::iter::once(headings).chain(rows).collect()
    }
}

/// The mark of a method that the column needs, and that failed.
fn failed(record: &Record, section: &Section, case: &Case, column: &Column) -> Option<Cell> {
    let methods = match column {
        Column::Measured(method, _)
        | Column::SecondsPer(method, _)
        | Column::BytesPer(method, _) => [method; 2],
        Column::Speedup(fast, slow) => [fast, slow],
        Column::Published(_) | Column::PublishedSpeedup(..) => return None,
    };
    let failure =
        methods.into_iter().find_map(|method| record.failure(&section.name, &case.name, method))?;
    Some(Cell { text: failure.mark().into(), ..Cell::default() })
}

/// The least and the greatest of several times, each divided.
fn range(Measurement { samples, .. }: &Measurement, divisor: f64) -> Option<[f64; 2]> {
    let ends =
        [f64::min, f64::max].map(|pick| samples.iter().copied().reduce(pick).unwrap_or_default());
    (samples.len() > 1).then(|| ends.map(|seconds| seconds / divisor))
}

fn fill(record: &Record, section: &Section, case: &Case, column: &Column) -> Option<Cell> {
    let measured = |method: &str| record.measurement(&section.name, &case.name, method);
    let number = |value: f64, text: String| {
        value.is_finite().then_some(Cell { value: Some(value), range: None, text })
    };
    let ratio = |value: f64| number(value, format!("{}×", three_digits(value)));
    match column {
        Column::Measured(method, name) => {
            let measurement = measured(method)?;
            let Some(value) = measurement.figure(name) else {
                return Some(Cell {
                    text: measurement.remarks.get(name)?.clone(),
                    ..Cell::default()
                });
            };
            let text = match &**name {
                "seconds" if measurement.samples.len() > 1 => {
                    format!("{} ±{:.0}%", duration(value), 100.0 * measurement.spread)
                }
                "seconds" | "index_seconds" => duration(value),
                _ => three_digits(value),
            };
            Some(Cell {
                range: range(measurement, 1.0).filter(|_| name == "seconds"),
                ..number(value, text)?
            })
        }
        Column::Speedup(fast, slow) => ratio(measured(slow)?.seconds / measured(fast)?.seconds),
        Column::SecondsPer(method, counter) => {
            let (measurement, count) = (measured(method)?, measured(method)?.figure(counter)?);
            let each = measurement.seconds / count;
            Some(Cell { range: range(measurement, count), ..number(each, duration(each))? })
        }
        Column::BytesPer(method, counter) => {
            let each = measured(method)?.figure("bytes")? / measured(method)?.figure(counter)?;
            number(each, format!("{} B", three_digits(each)))
        }
        Column::Published(name) => {
            let value = *case.published.get(name)?;
            number(
                value,
                if value.fract() == 0.0 { three_digits(value) } else { value.to_string() },
            )
        }
        Column::PublishedSpeedup(fast, slow) => {
            ratio(case.published.get(slow)? / case.published.get(fast)?)
        }
    }
}
