//! Word lists and lexicons, from TSV or CSV as spreadsheets save them. See `docs/formats.md`.

mod heading;
mod lexicon;
mod renaming;
mod rows;
mod string_file;
mod weights;

use std::borrow::Cow;
use std::io::Read;

use super::{FileWeight, Lines, Loaded};
use crate::diagnostics::{Advice, Note, NoteKind};
use crate::text::normalized;
use crate::{Result, Tokens, Wmta};
pub use renaming::read_renaming;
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
    has_header: bool,
    is_string_file: bool,
    tokens: Vec<Tokens>,
    multichar_symbols: Vec<String>,
    keeps_code_points: bool,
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

    /// Skips the first row, and a title above it.
    pub fn header(self, has_header: bool) -> Self {
        Self { has_header, ..self }
    }

    /// Reads a string file of Pynini's: an input, and perhaps an output and a weight, with tabs
    /// between. `#` begins a comment, and brackets enclose longer symbols. Accents are not composed.
    pub fn string_file(self, is_string_file: bool) -> Self {
        Self { is_string_file, ..self }
    }

    /// What the symbols of each column are. One stands for all columns.
    pub fn tokens(self, tokens: &[Tokens]) -> Self {
        Self { tokens: tokens.into(), ..self }
    }

    /// Longer symbols, which are found by longest match in the columns of characters.
    pub fn multichar_symbols(self, symbols: impl IntoIterator<Item: Into<String>>) -> Self {
        Self { multichar_symbols: symbols.into_iter().map(Into::into).collect(), ..self }
    }

    /// Whether accents are composed (Unicode's NFC), as they are by default.
    pub fn normalize(self, normalize: bool) -> Self {
        Self { keeps_code_points: !normalize, ..self }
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

    /// A cell as it is to be cut. Pynini keeps every code point, so its string files do.
    fn normalized<'t>(&self, cell: &'t str) -> Cow<'t, str> {
        if self.keeps_code_points || self.is_string_file { cell.into() } else { normalized(cell) }
    }
}

/// Reads a table as a prefix tree: a row is a tuple, a column a tape, and a character a symbol.
///
/// Accents are composed, with a note where that changes the text. The weights of equal rows add up.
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
    read_lexicon(&mut input, options)
}

fn read_lexicon<W: FileWeight>(
    input: &mut dyn Read,
    options: &TableOptions,
) -> Result<Loaded<Wmta<W>>> {
    let Loaded { machine: rows, notes, .. } = read_rows(input, options)?;
    lexicon_of(rows, options, notes)
}

/// The prefix tree of some rows that are equally wide.
#[doc(hidden)]
pub fn lexicon_of<W: FileWeight>(
    rows: Vec<WeightedRow<W>>,
    options: &TableOptions,
    mut notes: Vec<Note>,
) -> Result<Loaded<Wmta<W>>> {
    let machine = lexicon::of_rows(rows, options, &mut notes)?;
    Ok(Loaded::new(machine, notes))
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
    let mut lines = Lines::encoded(input, options.encoding.as_deref())?;
    let mut notes = Vec::from_iter(lines.note());
    if options.is_string_file {
        return Ok(Loaded::new(string_file::read(&mut lines, options)?, notes));
    } else if options.decimal_comma.is_some() && !options.weighted {
        let advice = Advice::new("{} counts only with {}", &[("decimal", ""), ("weighted", "")]);
        notes.push(Note::new(NoteKind::Ignored, "no column is the weight").advising(advice));
    }
    let mut rows = rows::read(&mut lines, options, &mut notes)?;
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
