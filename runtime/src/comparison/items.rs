//! The strings or lattices that a matrix compares.

use std::fs;
use std::io::{Cursor, Read};
use std::path::{Path, PathBuf};

use wmta_core::formats::{Format, Lines, ReadOptions, begins_a_machine};
use wmta_core::internal::Advice;
use wmta_core::semiring::{Boolean, One};
use wmta_core::{Alphabet, Error, Label, Note, NoteKind, Result, Tokens, Wmta, for_semiring};

use crate::context::Context;
use crate::machine::Machine;
use crate::weight::BuiltIn;

/// Where a list of items comes from.
#[non_exhaustive]
pub enum ItemSource<'a> {
    /// A text with an item on each line, and what messages call it. It is one lattice if it begins
    /// as a machine does, or its name ends as a machine's.
    Lines(Box<dyn Read + 'a>, String),
    /// A folder of lattices, in the order of their names and without the hidden ones.
    Folder(PathBuf),
}

/// The rows of a matrix, and its columns if they are other items. Each item is an acceptor.
#[derive(Clone, Debug)]
pub struct Items {
    pub(super) rows: Vec<Machine>,
    pub(super) other_columns: Option<Vec<Machine>>,
}

/// A list as it was read. Lines become machines only once the alphabet is complete.
enum List {
    Lines(Vec<Vec<Label>>, String),
    Lattices(Vec<Machine>),
}

impl Items {
    /// These items, in any semirings. Other tools' formats hold an acceptor as equal tapes, so that will do.
    ///
    /// # Errors
    /// If an item has tapes that differ, or unknown symbols.
    pub fn new(rows: Vec<Machine>, columns: Option<Vec<Machine>>) -> Result<Self> {
        let acceptors = |items: Vec<Machine>, kind: &str| {
            let acceptor = |(item, number): (&Machine, usize)| {
                let name = item.name().map_or_else(|| format!("{kind} {number}"), String::from);
                let item = item.without_flags(wmta_core::Limits::default())?;
                let acceptor = for_semiring!(item.semiring(), W => one_tape(item.typed::<W>()?));
                Ok(acceptor.map_err(|error| error.about(&name))?.named(&name))
            };
            items.iter().zip(1..).map(acceptor).collect::<Result<Vec<_>>>()
        };
        Ok(Self {
            rows: acceptors(rows, "row")?,
            other_columns: columns.map(|columns| acceptors(columns, "column")).transpose()?,
        })
    }

    /// Reads the items. `options` is for lattices, and gives lines their encoding.
    ///
    /// # Errors
    /// If a source cannot be read, and as for [`new`](Self::new).
    pub fn read(
        rows: ItemSource<'_>,
        columns: Option<ItemSource<'_>>,
        tokens: Tokens,
        options: &ReadOptions,
        context: &mut Context,
    ) -> Result<Self> {
        // All lines get one alphabet, so that no pair has to match its symbols by name.
        let mut alphabet = Alphabet::default();
        let mut read = |source| List::read(source, tokens, options, &mut alphabet, context);
        let (rows, columns) = (read(rows)?, columns.map(read).transpose()?);
        if !rows.is_lattices() && !columns.as_ref().is_some_and(List::is_lattices) {
            for option in options.given() {
                let note =
                    Note::new(NoteKind::Ignored, "the items are lines of text, not lattices");
                context.note(note.advising(Advice::unused(option)));
            }
        } else if tokens != Tokens::default()
            && rows.is_lattices()
            && columns.as_ref().is_none_or(List::is_lattices)
        {
            let note = Note::new(
                NoteKind::Ignored,
                "the items are lattices, which have their own symbols",
            );
            context.note(note.advising(Advice::unused("tokens")));
        }
        Self::new(
            rows.machines(&alphabet)?,
            columns.map(|list| list.machines(&alphabet)).transpose()?,
        )
    }

    /// The items of the rows.
    pub fn rows(&self) -> &[Machine] {
        &self.rows
    }

    /// The items of the columns.
    pub fn columns(&self) -> &[Machine] {
        self.other_columns.as_deref().unwrap_or(&self.rows)
    }

    /// Whether the columns are the rows.
    pub fn is_square(&self) -> bool {
        self.other_columns.is_none()
    }

    /// Every item once.
    pub(super) fn all(&self) -> impl Iterator<Item = &Machine> {
        self.rows.iter().chain(self.other_columns.iter().flatten())
    }

    pub(super) fn converted<W: BuiltIn>(&self) -> Result<Self> {
        let convert = |item: &Machine| {
            item.converted(W::SEMIRING)
                .map_err(|error| error.about(item.name().unwrap_or_default()))
        };
        let all = |items: &Vec<Machine>| items.iter().map(convert).collect::<Result<Vec<_>>>();
        Ok(Self {
            rows: all(&self.rows)?,
            other_columns: self.other_columns.as_ref().map(all).transpose()?,
        })
    }
}

impl List {
    fn read(
        source: ItemSource<'_>,
        tokens: Tokens,
        options: &ReadOptions,
        alphabet: &mut Alphabet,
        context: &mut Context,
    ) -> Result<Self> {
        let (list, name) = match source {
            ItemSource::Folder(folder) => {
                (Self::Lattices(lattices(&folder, options, context)?), folder.display().to_string())
            }
            ItemSource::Lines(mut input, name) => {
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
                    return Ok(Self::Lattices(vec![Machine::read(
                        &mut input, &name, options, context,
                    )?]));
                }
                let read = Lines::encoded(input, options.text_encoding())
                    .and_then(|lines| strings(lines, tokens, alphabet, context));
                let (strings, notes) = read.map_err(|error| error.about(&name))?;
                notes.into_iter().for_each(|note| context.note(note.about(&name)));
                (Self::Lines(strings, name.clone()), name)
            }
        };
        if matches!(&list, Self::Lines(strings, _) if strings.is_empty())
            || matches!(&list, Self::Lattices(items) if items.is_empty())
        {
            context.note(Note::new(NoteKind::Empty, format!("{name} has no items")));
        }
        Ok(list)
    }

    fn is_lattices(&self) -> bool {
        matches!(self, Self::Lattices(_))
    }

    fn machines(self, alphabet: &Alphabet) -> Result<Vec<Machine>> {
        match self {
            Self::Lattices(machines) => Ok(machines),
            Self::Lines(strings, name) => {
                let line = |(labels, number): (&Vec<Label>, usize)| {
                    Ok(Machine::new(Wmta::from_labels(alphabet, labels, Boolean::one())?)
                        .named(&format!("line {number} of {name}")))
                };
                strings.iter().zip(1..).map(line).collect()
            }
        }
    }
}

/// The symbols of each line, and what may not be as its author meant.
fn strings(
    mut lines: Lines<'_>,
    tokens: Tokens,
    alphabet: &mut Alphabet,
    context: &Context,
) -> Result<(Vec<Vec<Label>>, Vec<Note>)> {
    let (mut strings, mut first_blank, mut first_changed) = (Vec::new(), None, None);
    let (on_encoding, mut all_begin_with_states, mut has_arc) = (lines.note(), true, false);
    while let Some((number, line)) = lines.next_line()? {
        let text = context.normalized(line);
        first_blank = first_blank.or(line.trim().is_empty().then_some(number));
        first_changed = first_changed.or((text != line).then_some(number));
        let states = line
            .split_whitespace()
            .take(2)
            .take_while(|field| field.parse::<u64>().is_ok())
            .count();
        all_begin_with_states &= states > 0;
        has_arc |= states == 2 && line.split_whitespace().nth(2).is_some();
        strings.push(tokens.split_as_it_is(&text, alphabet)?);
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
    Ok((strings, notes.into_iter().flatten().collect()))
}

fn lattices(folder: &Path, options: &ReadOptions, context: &mut Context) -> Result<Vec<Machine>> {
    let entries = fs::read_dir(folder).and_then(|entries| {
        entries.map(|entry| Ok(entry?.path())).collect::<std::io::Result<Vec<PathBuf>>>()
    });
    let mut paths = entries.map_err(|error| Error::from(error).about(folder.display()))?;
    paths.retain(|path| {
        !path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
    });
    paths.sort();
    paths.iter().map(|path| Machine::load(path, options, context)).collect()
}

fn one_tape<W: BuiltIn>(machine: &Wmta<W>) -> Result<Machine> {
    if machine.is_open() {
        return Err(Error::Invalid("a lattice cannot have unknown symbols, and this has".into()));
    } else if !machine.is_acceptor() {
        return Err(Error::Invalid(
            "a lattice is an acceptor, and this is none; project it on one tape".into(),
        ));
    }
    machine.project(&[0]).map(Machine::new)
}
