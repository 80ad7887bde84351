//! The column of weights, with a decimal point or a decimal comma.

use super::TableOptions;
use super::rows::Row;
use crate::diagnostics::Advice;
use crate::diagnostics::excerpt;
use crate::formats::FileWeight;
use crate::{Error, Result};

pub(super) fn is_number(cell: &str) -> bool {
    cell.replace(',', ".").replace('−', "-").parse::<f64>().is_ok_and(|number| !number.is_nan())
}

/// Whether the mark in a number such as `1,250` might part thousands.
fn might_group_thousands(cell: &str, mark: char) -> bool {
    let digits = |text: &str, lengths: std::ops::RangeInclusive<usize>| {
        lengths.contains(&text.len()) && text.bytes().all(|byte| byte.is_ascii_digit())
    };
    cell.trim_start_matches('-').split_once(mark).is_some_and(|(front, back)| {
        digits(front, 1..=3) && !front.starts_with('0') && digits(back, 3..=3)
    })
}

pub(super) fn take_last_column<W: FileWeight>(
    rows: &mut [Row],
    options: &TableOptions,
) -> Result<Vec<W>> {
    if let Some(row) = rows.first().filter(|row| row.cells.len() < 2) {
        let advice = Advice::new(
            "{} needs a column of strings and a column of weights",
            &[("weighted", "")],
        );
        return Err(Error::Syntax { line: row.line, problem: "there is one column".into() }
            .advising(advice));
    }
    let cells: Vec<(usize, String)> = rows
        .iter_mut()
        .map(|row| (row.line, row.cells.pop().unwrap_or_default().trim().replace('−', "-")))
        .collect();
    let proves_comma = |(_, cell): &(usize, String)| {
        cell.contains(',') && !cell.contains('.') && !might_group_thousands(cell, ',')
    };
    let has_comma = options.decimal_comma.unwrap_or_else(|| cells.iter().any(proves_comma));
    let (mark, other) = if has_comma { (',', '.') } else { ('.', ',') };

    let parse = |(line, cell): (usize, String)| {
        let weight = if cell.is_empty() {
            Err("the weight is missing".into())
        } else if cell.contains(other) {
            let problem = format!(
                "`{}` has a `{other}`, and the decimal mark is taken to be `{mark}`",
                excerpt(&cell)
            );
            let setting = ("decimal", if has_comma { "point" } else { "comma" });
            let advice = Advice::new("remove marks between thousands, or give {}", &[setting]);
            return Err(Error::Syntax { line, problem }.advising(advice));
        } else {
            cell.replace(mark, ".")
                .replace("TRUE", "1")
                .replace("FALSE", "0")
                .parse()
                .map_err(|error: W::Err| error.to_string())
        };
        weight.map_err(|problem| Error::Syntax { line, problem })
    };
    cells.into_iter().map(parse).collect()
}
