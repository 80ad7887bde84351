use super::columns::{Columns, Line};
use super::dialect::Dialect;
use super::{Text, is_whole_number};
use crate::diagnostics::{Advice, Note, NoteKind};
use crate::formats::text::Draft;
use crate::formats::{FileWeight, ReadOptions};
use crate::{Alphabet, Result, Wmta};

pub(in crate::formats) fn read<W: FileWeight>(
    text: &Text,
    options: &ReadOptions,
    notes: &mut Vec<Note>,
) -> Result<Wmta<W>> {
    if text.ignores_part {
        notes.push(
            Note::new(NoteKind::Ignored, "the file holds one machine")
                .advising(Advice::new("{} does not apply to it", &[("part", "")])),
        );
    }
    let columns = Columns::find(text, options.tapes, notes)?;
    let dialect = Dialect::find(text, &columns, options, notes)?;
    // With names, a table gives them their ids, which matters for writing OpenFst files.
    let alphabet = |tape| {
        if dialect.has_ids { Alphabet::ids() } else { options.table_of(tape).unwrap_or_default() }
    };
    let mut draft = Draft::new((0..columns.tapes).map(alphabet).collect());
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
    draft.finish()
}
