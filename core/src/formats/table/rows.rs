//! From lines to rows of cells.

use rustc_hash::FxHashMap;

use super::TableOptions;
use crate::control::checkpoint;
use crate::diagnostics::{Advice, Note, NoteKind};
use crate::formats::Lines;
use crate::{Error, Result, Tokens};

/// In the order they are tried.
pub(super) const SEPARATORS: [u8; 4] = *b"\t;,|";

pub(super) struct Row {
    pub line: usize,
    pub cells: Vec<String>,
}

/// The rows that are not empty. A row is one line: a cell with a line break in it is far more
/// often a quote that was never closed.
pub(super) fn read(
    lines: &mut Lines<'_>,
    options: &TableOptions,
    notes: &mut Vec<Note>,
) -> Result<Vec<Row>> {
    let mut texts: Vec<(usize, String)> = Vec::new();
    while let Some((line, text)) = lines.next_line()? {
        texts.extend((!text.is_empty()).then(|| (line, text.into())));
    }
    if texts.first().is_some_and(|(_, first)| first.starts_with("PK\u{3}\u{4}")) {
        return Err(Error::ForeignFormat(
            "this is a spreadsheet's own file; save it as CSV".into(),
        ));
    }
    // Excel may name the separator in a first line.
    let declared = texts
        .first()
        .and_then(|(_, first)| first.strip_prefix("sep="))
        .filter(|rest| rest.len() == 1)
        .map(|rest| rest.as_bytes()[0]);
    texts.drain(..usize::from(declared.is_some()));
    let notes_before = notes.len();
    let separator =
        options.separator.or(declared).unwrap_or_else(|| find_separator(&texts, options, notes));
    if !separator.is_ascii() {
        return Err(Error::Invalid("the separator must be an ASCII character".into()));
    }

    // A pronouncing dictionary has blanks after the word, and between the phones too.
    let has_no_cells =
        separator == b' ' || !texts.iter().any(|(_, text)| text.contains(char::from(separator)));
    if let [_, .., Tokens::Words] = options.tokens[..]
        && has_no_cells
        && !options.weighted
    {
        notes.truncate(notes_before);
        let row = |(line, text): &(usize, String)| Row {
            line: *line,
            cells: split_at_blanks(text, options.tokens.len()),
        };
        return Ok(texts.iter().filter(|(_, text)| !text.trim().is_empty()).map(row).collect());
    }
    let (mut rows, mut trimmed_at) = (Vec::new(), None);
    for (line, text) in texts {
        checkpoint(line)?;
        let (cells, was_trimmed) =
            split(&text, separator.into(), options.verbatim).map_err(|problem| {
                let advice = Advice::new("{} takes a quote for a symbol", &[("verbatim", "")]);
                Error::Syntax { line, problem: problem.into() }.advising(advice)
            })?;
        if cells.iter().any(|cell| !cell.is_empty()) {
            trimmed_at = trimmed_at.or(was_trimmed.then_some(line));
            rows.push(Row { line, cells });
        }
    }
    notes.extend(trimmed_at.map(|line| {
        Note::new(
            NoteKind::Ambiguous,
            format!("blanks around cells were dropped, as on line {line}"),
        )
        .advising(Advice::new("quotes or {} keep them", &[("verbatim", "")]))
    }));
    Ok(rows)
}

/// A tab anywhere; or else the first separator that parts the first row, or most rows.
fn find_separator(texts: &[(usize, String)], options: &TableOptions, notes: &mut Vec<Note>) -> u8 {
    // How many cells a line has with a separator, and how many of them are filled.
    let cells = |separator: u8, text: &str| {
        let parted = text
            .contains(char::from(separator))
            .then(|| split(text, separator.into(), options.verbatim));
        parted.and_then(Result::ok).map_or((1, 1), |(cells, _)| {
            (cells.len(), cells.iter().filter(|cell| !cell.is_empty()).count())
        })
    };
    let counts = SEPARATORS.map(|separator| {
        (separator, texts.iter().filter(|(_, text)| cells(separator, text).0 > 1).count())
    });
    // A comma that never stands between two cells may be an entry of a word list, or end one.
    let is_ever_between =
        |separator: u8| texts.iter().any(|(_, text)| cells(separator, text).1 > 1);
    let parts_most = |&&(separator, count): &&(u8, usize)| {
        (separator == b'\t' && count > 0)
            || (count == texts.len() && texts.iter().any(|(_, text)| cells(separator, text).1 > 0))
            || (2 * count > texts.len() && is_ever_between(separator))
    };
    let parts_first =
        |&&(separator, count): &&(u8, usize)| count > 0 && cells(separator, &texts[0].1).1 > 1;
    let found = counts.iter().find(parts_most).or_else(|| counts.iter().find(parts_first));
    if let (None, Some(&(separator, _))) = (found, counts.iter().find(|&&(_, count)| count > 0)) {
        notes.push(
            Note::new(
                NoteKind::Ambiguous,
                format!(
                    "most rows have no `{}`, so it was read as a symbol",
                    char::from(separator)
                ),
            )
            .advising(Advice::new(
                "{} parts cells with it",
                &[("separator", &char::from(separator).to_string())],
            )),
        );
    }
    found.map_or(b'\t', |&(separator, _)| separator)
}

/// A word for each cell, and the rest of the line for the last.
fn split_at_blanks(text: &str, count: usize) -> Vec<String> {
    let mut words = text.split_whitespace();
    let cells: Vec<String> = words.by_ref().take(count - 1).map(String::from).collect();
    [cells, vec![words.collect::<Vec<_>>().join(" ")]].concat()
}

/// The cells of a line, and whether blanks were dropped around one.
pub(super) fn split(
    text: &str,
    separator: char,
    verbatim: bool,
) -> Result<(Vec<String>, bool), &'static str> {
    if verbatim {
        return Ok((text.split(separator).map(String::from).collect(), false));
    }
    let is_padding = |character: char| character.is_whitespace() && character != separator;
    let (mut cells, mut was_trimmed, mut rest) = (Vec::new(), false, Some(text));
    while let Some(text) = rest {
        let (quoted, after) = match text.trim_start_matches(is_padding).strip_prefix('"') {
            Some(inside) => unquote(inside).map(|(cell, after)| (Some(cell), after))?,
            None => (None, text),
        };
        let (plain, next) =
            after.split_once(separator).map_or((after, None), |(plain, next)| (plain, Some(next)));
        let trimmed = plain.trim_matches(is_padding);
        if quoted.is_some() && !trimmed.is_empty() {
            return Err("text follows a closing quote; double a quote that belongs to the cell");
        }
        was_trimmed |= quoted.is_none() && trimmed != plain;
        cells.push(quoted.unwrap_or_else(|| trimmed.into()));
        rest = next;
    }
    Ok((cells, was_trimmed))
}

/// Parts the text after an opening quote into the cell and what follows its closing quote.
fn unquote(mut text: &str) -> Result<(String, &str), &'static str> {
    let mut cell = String::new();
    loop {
        let (part, after) = text.split_once('"').ok_or("a quote is not closed on this line")?;
        cell.push_str(part);
        let Some(after_double) = after.strip_prefix('"') else { return Ok((cell, after)) };
        cell.push('"');
        text = after_double;
    }
}

/// The width that most rows have, and of equally common ones that which comes first.
pub(super) fn usual_width(rows: &[Row]) -> usize {
    let mut counts: FxHashMap<usize, usize> = FxHashMap::default();
    rows.iter().for_each(|row| *counts.entry(row.cells.len()).or_default() += 1);
    rows.iter().rev().map(|row| row.cells.len()).max_by_key(|width| counts[width]).unwrap_or(0)
}

/// Drops the columns at either side that no row uses, as spreadsheets pad with them, and refuses
/// a row of another width than the rest.
pub(super) fn make_rectangular(rows: &mut [Row], notes: &mut Vec<Note>) -> Result<()> {
    let used =
        |row: &Row| row.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1);
    let end = rows.iter().map(used).max().unwrap_or(0);
    let start = rows
        .iter()
        .filter_map(|row| row.cells.iter().position(|cell| !cell.is_empty()))
        .min()
        .unwrap_or(0);
    if start > 0 || rows.iter().any(|row| row.cells.len() > end) {
        notes
            .push(Note::new(NoteKind::Ignored, "columns that are empty in every row were dropped"));
    }
    for row in rows.iter_mut() {
        row.cells.truncate(end);
        row.cells.drain(..start);
    }
    let width = usual_width(rows);
    let Some(row) = rows.iter().find(|row| row.cells.len() != width) else { return Ok(()) };
    let problem = format!("this row has {} cells, and others have {width}", row.cells.len());
    let advice = Advice::new("mend it, or say what parts cells with {}", &[("separator", "")]);
    Err(Error::Syntax { line: row.line, problem }.advising(advice))
}
