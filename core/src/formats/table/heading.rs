//! Telling a title or a header row from data.

use super::TableOptions;
use super::rows::{Row, usual_width};
use super::weights::is_number;
use crate::diagnostics::{Advice, Note, NoteKind};

/// How many rows at the top are no data. One is skipped only where it could not be data.
pub(super) fn rows_to_skip(rows: &[Row], options: &TableOptions, notes: &mut Vec<Note>) -> usize {
    if let Some(stated) = options.skip {
        return stated.min(rows.len());
    }
    let filled = |row: &Row| row.cells.iter().filter(|cell| !cell.is_empty()).count();
    let has_weight = |row: &Row| {
        row.cells.iter().rfind(|cell| !cell.is_empty()).is_some_and(|cell| is_number(cell))
            && filled(row) > 1
    };
    let mut skipped = 0;
    let mut skip = |row: &Row, kind: &str| {
        notes.push(
            Note::new(NoteKind::Ambiguous, format!("line {} was skipped as a {kind}", row.line))
                .advising(Advice::new("{} reads it as data", &[("skip", "0")])),
        );
        1
    };
    if options.has_header {
        // A header may have an empty corner, but not only a corner.
        let is_title = |row: &Row| filled(row) == 1 && !row.cells[0].is_empty();
        let Some([title, _]) = rows.first_chunk().filter(|[a, b]| is_title(a) && filled(b) > 1)
        else {
            return rows.len().min(1);
        };
        let fact = format!("line {} was skipped as a title above the header", title.line);
        let advice = Advice::new("{} takes it for the header", &[("skip", "1")]);
        notes.push(Note::new(NoteKind::Ambiguous, fact).advising(advice));
        return 2;
    }
    if let [title, second, _, ..] = rows
        && filled(title) == 1
        && !title.cells.iter().any(|cell| is_number(cell))
        && filled(second) > 1
        && (title.cells.len() < usual_width(&rows[1..])
            || second.line > title.line + 1
            || options.weighted)
    {
        skipped += skip(title, "title");
    }
    match &rows[skipped..] {
        [header, second, ..]
            if options.weighted
                && !has_weight(header)
                && has_weight(second)
                && header.cells.len() == second.cells.len() =>
        {
            let is_heading = header
                .cells
                .iter()
                .rfind(|cell| !cell.is_empty())
                .is_some_and(|cell| could_head_weights(cell));
            skipped += if is_heading && filled(header) >= filled(second) {
                skip(header, "header")
            } else {
                0
            };
        }
        [first, rest @ ..]
            if !options.weighted && !rest.is_empty() && looks_like_a_heading(first, rest) =>
        {
            notes.push(
                Note::new(NoteKind::Ambiguous, format!("line {} was read as data", first.line))
                    .advising(Advice::new(
                        "if it is a header or a title, {} leaves it out",
                        &[("skip", &(skipped + 1).to_string())],
                    )),
            );
        }
        _ => {}
    }
    skipped
}

fn looks_like_a_heading(first: &Row, rest: &[Row]) -> bool {
    let is_capitalized = |row: &Row| {
        row.cells.iter().all(|cell| cell.is_empty() || cell.starts_with(char::is_uppercase))
    };
    let stands_apart = rest[0].line > first.line + 1
        && rest.windows(2).take(3).all(|pair| pair[1].line == pair[0].line + 1);
    stands_apart || (is_capitalized(first) && !rest.iter().take(20).any(is_capitalized))
}

/// A digit or a mark for a missing value is rather a weight with a slip, which must be an error.
fn could_head_weights(cell: &str) -> bool {
    const MISSING: [&str; 7] = ["nan", "na", "n/a", "null", "none", "nil", "badnumber"];
    cell.starts_with(char::is_alphabetic)
        && !cell.contains(char::is_numeric)
        && !MISSING.contains(&&*cell.to_lowercase())
}

/// Notes a last row that may be a spreadsheet's sum.
pub(super) fn note_total(rows: &[Row], notes: &mut Vec<Note>) {
    let is_total =
        |row: &&Row| ["Total", "TOTAL", "Sum", "SUM"].contains(&row.cells[0].trim_end_matches(':'));
    notes.extend(rows.last().filter(is_total).map(|row| {
        Note::new(
            NoteKind::Ambiguous,
            format!("line {} was read as data; if it is a total, delete it", row.line),
        )
    }));
}
