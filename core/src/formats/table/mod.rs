//! Word lists and lexicons, from TSV or CSV as spreadsheets save them. See `docs/formats.md`.

mod heading;
mod rows;
mod weights;

use std::io::Read;

use rustc_hash::FxHashMap;

use super::{FileWeight, Lines, Loaded};
use crate::control::checkpoint;
use crate::diagnostics::{Advice, Note, NoteKind, check_tape_count, check_weight};
use crate::strings::PrefixTree;
use crate::{Builder, Error, Label, Result, StateId, Tokens, Wmta};
use rows::Row;

/// How to read a table, where its content does not tell.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct TableOptions {
    weighted: bool,
    skip: Option<usize>,
    separator: Option<u8>,
    verbatim: bool,
    decimal_comma: Option<bool>,
    encoding: Option<String>,
}

impl TableOptions {
    /// No weights, and everything else found from the content.
    pub fn new() -> Self {
        Self::default()
    }

    /// Takes the last column as the weight.
    pub fn weighted(self, weighted: bool) -> Self {
        Self { weighted, ..self }
    }

    /// Skips exactly this many rows at the top, not counting empty ones, and guesses at no others.
    pub fn skip(self, rows: usize) -> Self {
        Self { skip: Some(rows), ..self }
    }

    /// The ASCII character between cells.
    pub fn separator(self, separator: u8) -> Self {
        Self { separator: Some(separator), ..self }
    }

    /// Takes quotes, and blanks at the ends of a cell, as symbols like any other.
    pub fn verbatim(self, verbatim: bool) -> Self {
        Self { verbatim, ..self }
    }

    /// Whether weights have a decimal comma, or else a decimal point.
    pub fn decimal_comma(self, comma: bool) -> Self {
        Self { decimal_comma: Some(comma), ..self }
    }

    /// The encoding of a file without a byte-order mark, such as `windows-1252`.
    pub fn encoding(self, label: &str) -> Self {
        Self { encoding: Some(label.into()), ..self }
    }
}

/// Reads a table as a prefix tree: a row is a tuple, a column a tape, and a character a symbol.
///
/// Accents are composed. The weights of equal rows add up.
///
/// # Errors
/// If a row has the wrong width or a bad weight, or a quote is not closed. The error gives the line.
///
/// # Examples
/// ```
/// use wmta_core::formats::{TableOptions, read_table};
/// use wmta_core::semiring::Tropical;
///
/// let table = "cat;chat;0,5\ncar;char;1\n";
/// let lexicon = read_table::<Tropical>(table.as_bytes(), &TableOptions::new().weighted(true))?.machine;
/// assert_eq!((lexicon.tapes(), lexicon.state_count()), (2, 7));
/// # Ok::<(), wmta_core::Error>(())
/// ```
pub fn read_table<W: FileWeight>(
    mut input: impl Read,
    options: &TableOptions,
) -> Result<Loaded<Wmta<W>>> {
    read_rows(&mut input, options)?.try_map(lexicon)
}

/// The cells of a row, without its weight.
#[doc(hidden)]
pub struct WeightedRow<W> {
    pub line: usize,
    pub cells: Vec<String>,
    pub weight: W,
}

/// The rows of a table that hold data, all equally wide.
#[doc(hidden)]
pub fn read_rows<W: FileWeight>(
    input: &mut dyn Read,
    options: &TableOptions,
) -> Result<Loaded<Vec<WeightedRow<W>>>> {
    let mut notes = Vec::new();
    let mut rows =
        rows::read(&mut Lines::encoded(input, options.encoding.as_deref())?, options, &mut notes)?;
    rows.drain(..heading::rows_to_skip(&rows, options, &mut notes));
    rows::make_rectangular(&mut rows, &mut notes)?;
    heading::note_total(&rows, &mut notes);
    let weights = if options.weighted {
        weights::take_last_column(&mut rows, options)?
    } else {
        vec![W::one(); rows.len()]
    };
    if rows.is_empty() {
        notes.push(Note::new(NoteKind::Empty, "the table has no rows"));
    } else if !options.weighted
        && rows.iter().all(|row| {
            row.cells.len() > 1 && row.cells.last().is_some_and(|cell| weights::is_number(cell))
        })
    {
        notes.push(
            Note::new(NoteKind::Ambiguous, "the last column was read as a tape")
                .advising(Advice::new("{} reads it as the weight", &[("weighted", "")])),
        );
    }
    let rows = rows.into_iter().zip(weights).map(|(Row { line, cells }, weight)| WeightedRow {
        line,
        cells,
        weight,
    });
    Ok(Loaded::new(rows.collect(), notes))
}

fn lexicon<W: FileWeight>(rows: Vec<WeightedRow<W>>) -> Result<Wmta<W>> {
    let tapes = rows.first().map_or(1, |row| row.cells.len());
    check_tape_count(tapes)
        .map_err(|error| Error::Syntax { line: rows[0].line, problem: error.to_string() })?;
    let mut builder = Builder::new(tapes);
    let root = builder.add_state();
    builder.set_initial(root, W::one());

    // Each distinct tuple of labels gets a number, so that a step needs no allocation.
    let mut letters: FxHashMap<Vec<Label>, Label> = FxHashMap::default();
    let mut prefixes = PrefixTree::default();
    let (mut finals, mut labels) = (vec![W::zero()], vec![Label::EPSILON; tapes]);
    for row in rows.into_iter().filter(|row| !row.weight.is_zero()) {
        let split =
            |(tape, cell): (usize, &String)| Tokens::Chars.split(cell, builder.alphabet_mut(tape));
        let strings = row.cells.iter().enumerate().map(split).collect::<Result<Vec<_>>>()?;
        checkpoint(row.line)?;
        let mut state = root;
        for position in 0..strings.iter().map(Vec::len).max().unwrap_or(0) {
            labels.splice(
                ..,
                strings.iter().map(|string| string.get(position).copied().unwrap_or_default()),
            );
            let next = Label::new(letters.len() as u32 + 1);
            let letter = letters
                .get(&labels)
                .copied()
                .unwrap_or_else(|| *letters.entry(labels.clone()).or_insert(next));
            // States are numbered as the prefixes are.
            let child = StateId::new(prefixes.append(state.number(), letter));
            if child.index() == finals.len() {
                builder.add_state();
                builder.add_labelled_arc(state, child, &labels, W::one());
                finals.push(W::zero());
            }
            state = child;
        }
        finals[state.index()] = check_weight(finals[state.index()] + row.weight)?;
        builder.set_final(state, finals[state.index()]);
    }
    builder.build()
}
