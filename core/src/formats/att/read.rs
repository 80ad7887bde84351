use super::columns::{Columns, Line};
use super::dialect::Dialect;
use super::{Text, is_whole_number, lookalikes};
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
    text.for_each_line(|_, fields| {
        add_line(fields).map_err(|problem| match fields.len() {
            _ if !is_whole_number(fields[0].trim()) => format!("{problem}; a word list or a table needs `wmta compile --table`"),
            4 if columns.tapes == 1 && options.tapes.is_none() => {
                format!("{problem}; the file was read as one tape since some arc has three fields, which --tapes 2 will show")
            }
            _ => problem,
        })
    })?;
    let machine = draft.finish()?;
    if machine.is_open() {
        let fact = "only the symbols on its arcs count as known, so foma's text for `~$a` accepts \
                    every string; foma's and HFST's binaries keep the others";
        notes.push(Note::new(NoteKind::Ambiguous, fact));
    }
    Ok(machine)
}
