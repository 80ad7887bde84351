//! From rows of cells to a prefix tree.

use rustc_hash::FxHashMap;

use super::{TableOptions, WeightedRow, string_file};
use crate::control::checkpoint;
use crate::diagnostics::{Advice, Note, NoteKind, check_tape_count, check_weight};
use crate::formats::FileWeight;
use crate::strings::{PrefixTree, Splitter, normalized};
use crate::{Alphabet, Builder, Error, Label, Result, StateId, Tokens, Wmta};

pub(super) fn of_rows<W: FileWeight>(
    rows: Vec<WeightedRow<W>>,
    options: &TableOptions,
    notes: &mut Vec<Note>,
) -> Result<Wmta<W>> {
    let tapes = rows.first().map_or(options.tokens.len().max(1), |row| row.cells.len());
    check_tape_count(tapes)
        .map_err(|error| Error::Syntax { line: rows[0].line, problem: error.to_string() })?;
    let mut builder = Builder::new(tapes);
    let mut columns = Columns::new(tapes, options, notes)?;
    if let Some(row) = rows.iter().find(|row| row.cells.iter().any(|cell| cell == "<eps>")) {
        let fact = format!(
            "`<eps>` is text, as on line {}; for the empty string, leave the cell empty",
            row.line
        );
        notes.push(Note::new(NoteKind::Ambiguous, fact));
    }
    let root = builder.add_state();
    builder.set_initial(root, W::one());

    // Each distinct tuple of labels gets a number, so that a step needs no allocation.
    let mut letters: FxHashMap<Vec<Label>, Label> = FxHashMap::default();
    let mut prefixes = PrefixTree::default();
    let (mut finals, mut labels) = (vec![W::zero()], vec![Label::EPSILON; tapes]);
    for row in rows.into_iter().filter(|row| !row.weight.is_zero()) {
        let mut split = |(tape, cell): (usize, &String)| {
            columns.split(cell, tape, row.line, builder.alphabet_mut(tape))
        };
        let strings = row.cells.iter().enumerate().map(&mut split).collect::<Result<Vec<_>>>()?;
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
    notes.extend(columns.first_change.map(Note::on_normalizing));
    builder.build()
}

/// Splits the cells into symbols.
struct Columns<'a> {
    options: &'a TableOptions,
    tokens: Vec<Tokens>,
    multichar: Option<Splitter>,
    /// The first line that normalizing changed.
    first_change: Option<usize>,
}

impl<'a> Columns<'a> {
    fn new(tapes: usize, options: &'a TableOptions, notes: &mut Vec<Note>) -> Result<Self> {
        let tokens = match options.tokens[..] {
            [] => vec![Tokens::Chars; tapes],
            [all] => vec![all; tapes],
            ref each if each.len() == tapes => each.into(),
            ref each => {
                let problem = format!("{tapes} columns hold strings, not {}", each.len());
                let advice =
                    Advice::new("give {} one word for all, or one for each", &[("tokens", "")]);
                return Err(Error::Invalid(problem).advising(advice));
            }
        };
        let symbols = options.multichar_symbols.iter().filter(|symbol| !symbol.is_empty());
        let symbols: Vec<String> =
            symbols
                .map(|symbol| {
                    if options.keeps_code_points {
                        symbol.into()
                    } else {
                        normalized(symbol).into()
                    }
                })
                .collect();
        if !symbols.is_empty() && !tokens.contains(&Tokens::Chars) {
            let note = Note::new(NoteKind::Ignored, "every column holds words");
            notes.push(note.advising(Advice::unused("multichar")));
        }
        let multichar = (!symbols.is_empty()).then(|| Splitter::of_symbols(symbols));
        Ok(Self { options, tokens, multichar, first_change: None })
    }

    fn split(
        &mut self,
        cell: &str,
        tape: usize,
        line: usize,
        alphabet: &mut Alphabet,
    ) -> Result<Vec<Label>> {
        let text = if self.options.keeps_code_points { cell.into() } else { normalized(cell) };
        if text != cell {
            self.first_change.get_or_insert(line);
        }
        let plain = |text: &str, alphabet: &mut Alphabet| match (self.tokens[tape], &self.multichar)
        {
            (Tokens::Chars, Some(splitter)) => splitter.split_among_characters(text, alphabet),
            (tokens, _) => tokens.split_as_it_is(text, alphabet),
        };
        if self.options.is_string_file && self.tokens[tape] == Tokens::Chars {
            string_file::split(&text, alphabet, &plain)
                .map_err(|error| Error::Syntax { line, problem: error.to_string() })
        } else {
            plain(&text, alphabet)
        }
    }
}
