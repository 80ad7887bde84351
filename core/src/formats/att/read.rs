use super::Text;
use super::columns::{Columns, Line};
use super::dialect::Dialect;
use crate::formats::text::Draft;
use crate::formats::{FileWeight, ReadOptions};
use crate::{Alphabet, Result, Wmta};

pub(in crate::formats) fn read<W: FileWeight>(
    text: &Text,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Wmta<W>> {
    if text.ignores_part {
        notes.push("the file holds one machine, so --part does not apply to it".into());
    }
    let columns = Columns::find(text, options.tapes, notes)?;
    let dialect = Dialect::find(text, &columns, options, notes)?;
    // With names, a table gives them their ids, which matters for writing OpenFst files.
    let alphabet = |tape| {
        if dialect.has_ids { Alphabet::ids() } else { options.table_of(tape).unwrap_or_default() }
    };
    let mut draft = Draft::new((0..columns.tapes).map(alphabet).collect());
    text.for_each_line(|_, fields| match columns.classify(fields)? {
        Line::Arc { target, labels, weight } => draft.add_arc(
            [fields[0].trim(), target],
            labels.iter().map(|label| Ok(dialect.name(label))),
            weight,
        ),
        Line::Final { weight } => draft.set_final(fields[0].trim(), weight),
    })?;
    draft.finish()
}
