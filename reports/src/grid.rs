//! A view filled in from the record. Every table and plot is drawn from this.

use crate::number::{duration, three_digits};
use crate::record::{Case, Record, Section};
use crate::view::{Column, Columns, View};

pub(crate) struct Grid<'a> {
    pub title: &'a str,
    /// Without the heading of the cases.
    pub headings: Vec<&'a str>,
    pub rows: Vec<(&'a Case, Vec<Cell>)>,
}

pub(crate) struct Cell {
    /// The figure in full; times are in seconds.
    pub value: Option<f64>,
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
            section
                .methods
                .iter()
                .any(|method| record.measurement(&section.name, &case.name, method).is_some())
        };
        let cases = section
            .cases
            .iter()
            .filter(|case| case.name.starts_with(&view.cases) && was_measured(case));
        let cell = |case, column| {
            fill(record, section, case, column).unwrap_or(Cell { value: None, text: String::new() })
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

    /// The headings and then each row, as a person reads them.
    pub fn texts(&self) -> Vec<Vec<&str>> {
        let headings = std::iter::once("case").chain(self.headings.iter().copied()).collect();
        let rows = self.rows.iter().map(|(case, cells)| {
            std::iter::once(&*case.name).chain(cells.iter().map(|cell| &*cell.text)).collect()
        });
        std::iter::once(headings).chain(rows).collect()
    }
}

fn fill(record: &Record, section: &Section, case: &Case, column: &Column) -> Option<Cell> {
    let measured = |method: &str| record.measurement(&section.name, &case.name, method);
    let number =
        |value: f64, text: String| value.is_finite().then_some(Cell { value: Some(value), text });
    let ratio = |value: f64| number(value, format!("{}×", three_digits(value)));
    match column {
        Column::Measured(method, name) => {
            let measurement = measured(method)?;
            let Some(value) = measurement.figure(name) else {
                return Some(Cell { value: None, text: measurement.remarks.get(name)?.clone() });
            };
            let text = match &**name {
                "seconds" if measurement.samples.len() > 1 => {
                    format!("{} ±{:.0}%", duration(value), 100.0 * measurement.spread)
                }
                "seconds" | "index_seconds" => duration(value),
                _ => three_digits(value),
            };
            number(value, text)
        }
        Column::Speedup(fast, slow) => ratio(measured(slow)?.seconds / measured(fast)?.seconds),
        Column::SecondsPer(method, counter) => {
            let each = measured(method)?.seconds / measured(method)?.figure(counter)?;
            number(each, duration(each))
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
