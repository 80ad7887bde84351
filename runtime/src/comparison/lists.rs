//! Lists of items, from files of lines and folders of lattices.

use std::fs;
use std::io::{Cursor, Read};
use std::path::{Path, PathBuf};

use wmta_core::formats::{Format, Lines, ReadOptions, begins_a_machine};
use wmta_core::internal::Advice;
use wmta_core::{Error, Note, NoteKind, Result, Tokens};

use super::items::{Item, Items};
use crate::context::Context;
use crate::machine::Machine;

/// Where a list of items comes from.
#[non_exhaustive]
pub enum ItemSource<'a> {
    /// A text with an item on each line, and what messages call it. It is one lattice if it begins
    /// as a machine does, or its name ends as a machine's.
    Lines(Box<dyn Read + 'a>, String),
    /// A folder of lattices, in the order of their names and without the hidden ones.
    Folder(PathBuf),
}

impl Items {
    /// Reads the items, and cuts the lines as in [`of`](Self::of). `options` is for lattices, and gives
    /// lines their encoding.
    ///
    /// # Errors
    /// If a source cannot be read, and as for [`of`](Self::of).
    pub fn read(
        rows: ItemSource<'_>,
        columns: Option<ItemSource<'_>>,
        tokens: &[Tokens],
        options: &ReadOptions,
        context: &mut Context,
    ) -> Result<Self> {
        let mut read = |source: ItemSource<'_>| source.read(options, context);
        let (rows, columns) = (read(rows)?, columns.map(read).transpose()?);
        if rows.iter().chain(columns.iter().flatten()).all(|item| item.lattice().is_none()) {
            for option in options.given() {
                let note =
                    Note::new(NoteKind::Ignored, "the items are lines of text, not lattices");
                context.note(note.advising(Advice::unused(option)));
            }
        }
        Self::of(rows, columns, tokens, context)
    }
}

impl ItemSource<'_> {
    fn read(self, options: &ReadOptions, context: &mut Context) -> Result<Vec<Item>> {
        let (items, name) = match self {
            Self::Folder(folder) => {
                (lattices(&folder, options, context)?, folder.display().to_string())
            }
            Self::Lines(mut input, name) => {
                let mut start = Vec::new();
                input
                    .by_ref()
                    .take(4096)
                    .read_to_end(&mut start)
                    .map_err(|error| Error::from(error).about(&name))?;
                let is_machine =
                    begins_a_machine(&start) || Format::of_path(Path::new(&name)) != Format::Text;
                let mut input = Cursor::new(start).chain(input);
                if is_machine {
                    let lattice = Machine::read(&mut input, &name, options, context)?;
                    return Ok(vec![Item::Lattice(lattice)]);
                }
                let read = Lines::encoded(input, options.text_encoding())
                    .and_then(|lines| texts(lines, &name, context));
                let (texts, notes) = read.map_err(|error| error.about(&name))?;
                notes.into_iter().for_each(|note| context.note(note.about(&name)));
                (texts, name)
            }
        };
        if items.is_empty() {
            context.note(Note::new(NoteKind::Empty, format!("{name} has no items")));
        }
        Ok(items)
    }
}

/// The lines of a file, and what may not be as its author meant.
fn texts(mut lines: Lines<'_>, name: &str, context: &Context) -> Result<(Vec<Item>, Vec<Note>)> {
    let (mut texts, mut first_blank, mut first_changed) = (Vec::new(), None, None);
    let (on_encoding, mut all_begin_with_states, mut has_arc) = (lines.note(), true, false);
    while let Some((number, line)) = lines.next_line()? {
        first_blank = first_blank.or(line.trim().is_empty().then_some(number));
        first_changed = first_changed.or((context.normalized(line) != line).then_some(number));
        let states = line
            .split_whitespace()
            .take(2)
            .take_while(|field| field.parse::<u64>().is_ok())
            .count();
        all_begin_with_states &= states > 0;
        has_arc |= states == 2 && line.split_whitespace().nth(2).is_some();
        texts
            .push(Item::Text { text: line.into(), name: Some(format!("line {number} of {name}")) });
    }
    let ambiguous = |fact: String| Note::new(NoteKind::Ambiguous, fact);
    let notes = [
        on_encoding,
        first_blank.map(|number| {
            ambiguous(format!("a blank line, such as line {number}, is an item too"))
        }),
        first_changed.map(Note::on_normalizing),
        (all_begin_with_states && has_arc).then(|| {
            ambiguous(
                "each line is an item; if this is one lattice in AT&T text, name it .att".into(),
            )
        }),
    ];
    Ok((texts, notes.into_iter().flatten().collect()))
}

fn lattices(folder: &Path, options: &ReadOptions, context: &mut Context) -> Result<Vec<Item>> {
    let entries = fs::read_dir(folder).and_then(|entries| {
        entries.map(|entry| Ok(entry?.path())).collect::<std::io::Result<Vec<PathBuf>>>()
    });
    let mut paths = entries.map_err(|error| Error::from(error).about(folder.display()))?;
    paths.retain(|path| {
        !path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
    });
    paths.sort();
    paths.iter().map(|path| Machine::load(path, options, context).map(Item::Lattice)).collect()
}
