use super::columns::{Columns, Line};
use super::dialect::Dialect;
use super::{Text, is_whole_number, lookalikes};
use crate::diagnostics::Advice;
use crate::diagnostics::{Note, NoteKind};
use crate::formats::text::Draft;
use crate::formats::{FileWeight, ReadOptions};
use crate::{Alphabet, Error, Result, Wmta};

pub(in crate::formats) fn read<W: FileWeight>(
    text: &Text,
    options: &ReadOptions,
    notes: &mut Vec<Note>,
) -> Result<Wmta<W>> {
    lookalikes::refuse(text, options)?;
    let columns = Columns::find(text, options, notes)?;
    let dialect = Dialect::find(text, &columns, options, notes)?;
    let alphabet = |&has_ids: &bool| if has_ids { Alphabet::ids() } else { Alphabet::default() };
    let mut draft = Draft::new(dialect.has_ids.iter().map(alphabet).collect());
    if dialect.starts_at_zero {
        draft.set_initial("0", None).map_err(Error::Invalid)?;
    }
    let mut add_line = |fields: &[&str]| match columns.classify(fields)? {
        Line::Arc { target, labels, weight } => draft.add_arc(
            [fields[0].trim(), target],
            labels.iter().map(|label| Ok(dialect.name(label))),
            weight,
        ),
        Line::Final { weight } => draft.set_final(fields[0].trim(), weight),
    };
    let mut advice = None;
    let added = text.for_each_line(|_, fields| {
        add_line(fields).inspect_err(|_| advice = advice_on(fields, &columns, options))
    });
    added.map_err(|error| advice.into_iter().fold(error, Error::advising))?;
    let machine = draft.finish()?;
    if machine.is_open() {
        let fact = "only the symbols on its arcs count as known, so foma's text for `~$a` accepts \
                    every string; foma's and HFST's binaries keep the others";
        notes.push(Note::new(NoteKind::Ambiguous, fact));
    }
    Ok(machine)
}

/// What may help with a line that cannot be read.
fn advice_on(fields: &[&str], columns: &Columns, options: &ReadOptions) -> Option<Advice> {
    let (clause, settings): (_, &[_]) = match fields.len() {
        _ if !is_whole_number(fields[0].trim()) => {
            ("a word list or a table needs {}", &[("table", "")])
        }
        4 if columns.tapes == 1 && options.tapes.is_none() => (
            "the file was read as one tape since some arc has three fields, which {} will show",
            &[("tapes", "2")],
        ),
        _ if columns.classify(fields).is_ok() => return None,
        _ => {
            ("{} says how many there are, and {} reads a lexicon", &[("tapes", "N"), ("table", "")])
        }
    };
    Some(Advice::new(clause, settings))
}
