//! From rows of cells to a prefix tree.

use super::{TableOptions, WeightedRow, string_file};
use crate::control::{Budget, checkpoint};
use crate::diagnostics::{Advice, Note, NoteKind, check_tape_count};
use crate::formats::FileWeight;
use crate::lists::Cells;
use crate::text::Vocabulary;
use crate::text::code_units::CodeUnit;
use crate::{Alphabet, Error, Label, Result, Tokens, Wmta};

pub(super) fn of_rows<W: FileWeight>(
    rows: Vec<WeightedRow<W>>,
    options: &TableOptions,
    notes: &mut Vec<Note>,
) -> Result<Wmta<W>> {
    let tapes = rows.first().map_or(options.tokens.len().max(1), |row| row.cells.len());
    check_tape_count(tapes)
        .map_err(|error| Error::Syntax { line: rows[0].line, problem: error.to_string() })?;
    let mut columns = Columns::new(tapes, options, notes)?;
    if let Some(row) = rows.iter().find(|row| row.cells.iter().any(|cell| cell == "<eps>")) {
        let fact = format!(
            "`<eps>` is text, as on line {}; for the empty string, leave the cell empty",
            row.line
        );
        notes.push(Note::new(NoteKind::Ambiguous, fact));
    }

    let alphabet = |&tokens: &Tokens| match tokens {
        Tokens::Bytes => CodeUnit::Byte.table(&[]).into(),
        _ => Alphabet::default().with_tokens(tokens),
    };
    let mut alphabets = Vec::from_iter(columns.tokens.iter().map(alphabet));
    let (mut labels, mut ends, mut weights) = (Vec::new(), vec![0], Vec::new());
    for row in rows.into_iter().filter(|row| !row.weight.is_zero()) {
        for (tape, cell) in row.cells.iter().enumerate() {
            labels.extend(columns.split(cell, tape, row.line, &mut alphabets[tape])?);
            ends.push(labels.len());
        }
        weights.push(row.weight);
        checkpoint(row.line)?;
    }
    notes.extend(columns.first_change.map(Note::on_normalizing));
    let strings = ends.windows(2).map(|ends| &labels[ends[0]..ends[1]]).collect();
    let cells = Cells::new(strings, tapes, labels.iter().copied().max().unwrap_or_default());
    cells.prefix_tree(weights, alphabets, Budget::unlimited())?.finish_adopting_names()
}

/// Splits the cells into symbols.
struct Columns<'a> {
    options: &'a TableOptions,
    tokens: Vec<Tokens>,
    multichar: Vocabulary,
    /// The first line that normalizing changed.
    first_change: Option<usize>,
}

impl<'a> Columns<'a> {
    fn new(tapes: usize, options: &'a TableOptions, notes: &mut Vec<Note>) -> Result<Self> {
        let tokens = Tokens::for_each(&options.tokens, tapes, "columns")?;
        let tokens = Vec::from_iter(tokens.into_iter().map(Option::unwrap_or_default));
        let symbols = options.multichar_symbols.iter().filter(|symbol| !symbol.is_empty());
        if symbols.clone().next().is_some() && tokens.iter().all(|&it| it == Tokens::Words) {
            let note = Note::new(NoteKind::Ignored, "every column holds words");
            notes.push(note.advising(Advice::unused("multichar")));
        }
        let multichar = symbols.map(|name| (options.normalized(name), Label::EPSILON)).collect();
        Ok(Self { options, tokens, multichar, first_change: None })
    }

    fn split(
        &mut self,
        cell: &str,
        tape: usize,
        line: usize,
        alphabet: &mut Alphabet,
    ) -> Result<Vec<Label>> {
        let text = self.options.normalized(cell);
        if text != cell {
            self.first_change.get_or_insert(line);
        }
        let tokens = self.tokens[tape];
        let plain =
            |text: &str, alphabet: &mut Alphabet| self.multichar.intern(tokens, text, alphabet);
        if self.options.is_string_file && tokens != Tokens::Words {
            string_file::split(&text, alphabet, &plain)
                .map_err(|error| Error::Syntax { line, problem: error.to_string() })
        } else {
            plain(&text, alphabet)
        }
    }
}
