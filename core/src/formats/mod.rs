//! Machines in files: wmta text and binary, AT&T text, OpenFst binary, and tables.
//!
//! [`Wmta`] also implements `FromStr` and `Display` with wmta text.

mod any;
mod atomic_file;
mod att;
mod binary;
mod bytes;
mod flags;
mod lines;
mod openfst;
mod options;
mod single_start;
mod state_names;
mod symbol_files;
mod table;
mod text;
mod weight;

use std::io::{Cursor, Read, Write};
use std::path::Path;

pub use any::{AnyWmta, SemiringName};
#[doc(hidden)]
pub use atomic_file::write_atomically;
pub use flags::refuse_flag_diacritic;
pub use lines::Lines;
pub use options::{Labels, ReadOptions};
pub use symbol_files::read_symbols;
pub use table::{TableOptions, WeightedRow, read_rows, read_table};
pub use text::escape;
pub use weight::FileWeight;

use crate::diagnostics::{Note, NoteKind};
pub use crate::open::{expand_unknown_symbols, has_unknown_symbols};
use crate::{Error, Result, Setting, Wmta};

/// A machine that was read, with what its reader should know about the reading.
#[derive(Debug)]
#[non_exhaustive]
pub struct Loaded<M = AnyWmta> {
    /// The machine.
    pub machine: M,
    /// Remarks for a person, a line each: above all, which reading was taken where several were
    /// plausible. They name the command line's flags, which [`ReadOptions`] mirrors.
    pub notes: Vec<String>,
    /// The same remarks as values, for a front end with other names for its options.
    pub typed_notes: Vec<Note>,
}

impl<M> Loaded<M> {
    fn new(machine: M, typed_notes: Vec<Note>) -> Self {
        Self { machine, notes: with_flags(&typed_notes), typed_notes }
    }

    /// Makes something else of what was read, and keeps the notes.
    #[doc(hidden)]
    pub fn try_map<N>(self, make: impl FnOnce(M) -> Result<N>) -> Result<Loaded<N>> {
        Ok(Loaded {
            machine: make(self.machine)?,
            notes: self.notes,
            typed_notes: self.typed_notes,
        })
    }
}

/// Reads a machine in whichever format and built-in semiring it has.
///
/// Time and memory are linear in the input, and no count in a file is trusted beyond the bytes
/// that back it.
///
/// # Errors
/// If the input cannot be read, is malformed, or is of a kind that wmta does not read. The error
/// gives the place, the cause and the remedy.
///
/// # Examples
/// ```
/// use wmta_core::formats::{self, ReadOptions};
/// use wmta_core::{Wmta, semiring::Tropical};
///
/// let loaded = formats::read("0\t1\ta\t@0@\t0.5\n1\n".as_bytes(), &ReadOptions::new())?;
/// let machine: Wmta<Tropical> = loaded.machine.into_typed()?;
/// # Ok::<(), wmta_core::Error>(())
/// ```
pub fn read(mut input: impl Read, options: &ReadOptions) -> Result<Loaded> {
    read_any(&mut input, options)
}

/// Not generic, so that the readers are compiled here and not again for each type of input.
fn read_any(input: &mut dyn Read, options: &ReadOptions) -> Result<Loaded> {
    let opened = Opened::new(input, options)?;
    crate::for_semiring!(opened.semiring()?.or(options.semiring).unwrap_or_default(), W => {
        opened.finish::<W>(options)?.try_map(|machine| Ok(machine.into()))
    })
}

/// [`read`] for a known type of weight, which may be an `f32` one.
///
/// # Errors
/// As for [`read`], and if the file names another semiring.
pub fn read_as<W: FileWeight>(
    mut input: impl Read,
    options: &ReadOptions,
) -> Result<Loaded<Wmta<W>>> {
    let opened = Opened::new(&mut input, options)?;
    match opened.semiring()?.map(SemiringName::as_str) {
        Some(found) if found != W::NAME => {
            Err(Error::UnequalSemirings { expected: W::NAME, found })
        }
        _ => opened.finish(options),
    }
}

/// A file that has been read far enough to know its format and its semiring.
enum Opened<'a> {
    Empty,
    Text(text::Header, Lines<'a>),
    Att(att::Text),
    OpenFst(openfst::Header, bytes::Bytes<'a>),
    Binary(binary::Header, bytes::Bytes<'a>),
}

/// Other tools' binary files, by how they begin.
const FOREIGN: [(&[u8], &str); 7] = [
    (&2_125_656_924u32.to_le_bytes(), "a FAR archive; take its machines out with `farextract`"),
    (&5_656_924u32.to_le_bytes(), "a FAR archive; take its machines out with `farextract`"),
    (&2_125_658_996u32.to_le_bytes(), "an OpenFst symbol table, not a machine"),
    (b"HFST\0", "an HFST binary; convert it with `hfst-fst2txt`"),
    (b"LTTB", "an lttoolbox binary; convert it with `lt-print`"),
    (
        b"\x1f\x8b",
        "compressed; unpack it with `gunzip`, or if it is foma's own file, use foma's `write att`",
    ),
    (b"PK\x03\x04", "a ZIP archive, as spreadsheets are; save it as CSV, for `compile --table`"),
];

impl<'a> Opened<'a> {
    fn new(input: &'a mut dyn Read, options: &ReadOptions) -> Result<Self> {
        let mut start = Vec::new();
        Read::take(&mut *input, 8).read_to_end(&mut start)?;
        if let Some((_, kind)) = FOREIGN.iter().find(|(magic, _)| start.starts_with(magic)) {
            return Err(Error::Invalid(format!("this is {kind}")));
        }
        let (is_openfst, is_binary) = (
            start.starts_with(&openfst::MAGIC.to_le_bytes()),
            start.starts_with(&binary::MAGIC[..5]),
        );
        let input = Cursor::new(start).chain(input);
        if is_openfst || is_binary {
            let mut bytes = bytes::Bytes::new(input, is_binary);
            return Ok(match is_binary {
                true => Self::Binary(binary::Header::read(&mut bytes)?, bytes),
                false => Self::OpenFst(openfst::Header::read(&mut bytes)?, bytes),
            });
        }
        let mut lines = Lines::encoded(input, options.encoding.as_deref())?;
        Ok(match text::FirstLine::find(&mut lines)? {
            text::FirstLine::Nothing => Self::Empty,
            text::FirstLine::Header(header) => Self::Text(header, lines),
            text::FirstLine::Other(number, line) => {
                Self::Att(att::Text::gather(number, &line, &mut lines, options.part)?)
            }
        })
    }

    /// The semiring, if the file says it.
    fn semiring(&self) -> Result<Option<SemiringName>> {
        match self {
            Self::Empty | Self::Att(_) => Ok(None),
            Self::Text(header, _) => header.semiring(),
            Self::OpenFst(header, _) => Ok(Some(header.semiring)),
            Self::Binary(header, _) => Ok(Some(header.semiring)),
        }
    }

    fn finish<W: FileWeight>(self, options: &ReadOptions) -> Result<Loaded<Wmta<W>>> {
        let mut notes = Vec::new();
        let is_att = matches!(self, Self::Att(_));
        let machine = match self {
            Self::Empty => {
                notes.push(Note::new(
                    NoteKind::Empty,
                    "the file is empty, so it is the empty machine",
                ));
                crate::Builder::new(options.tapes.unwrap_or(2)).build()?
            }
            Self::Text(header, mut lines) => text::read_body(&header, &mut lines)?,
            Self::Att(text) => att::read(&text, options, &mut notes)?,
            Self::OpenFst(header, mut bytes) => openfst::read_body(header, &mut bytes, &mut notes)?,
            Self::Binary(header, mut bytes) => binary::read_body(&header, &mut bytes)?,
        };
        let tables = (0..machine.tapes()).map(|tape| options.table_of(tape)).collect();
        if is_att && machine.is_open() {
            let fact = "only the symbols on its arcs count as known, so foma's text for `~$a` \
                        accepts every string; an arc that lies on no path makes a symbol known";
            notes.push(Note::new(NoteKind::Ambiguous, fact));
        }
        Ok(Loaded::new(symbol_files::apply_tables(machine, tables, &mut notes)?, notes))
    }
}

/// A format that machines can be written in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// wmta text, which holds any machine.
    #[default]
    Text,
    /// wmta binary, which holds any machine and loads fastest.
    Binary,
    /// AT&T text as HFST reads it, for one or two tapes.
    Att,
    /// AT&T text as foma reads it, for one or two tapes.
    Foma,
    /// OpenFst's `vector` binary, for one or two tapes of tropical or log weights.
    OpenFst,
}

impl Format {
    /// The format that a file's extension asks for: `.wmta`, `.att` or `.fst`, and otherwise text.
    pub fn of_path(path: &Path) -> Self {
        match path
            .extension()
            .and_then(|extension| extension.to_str())
            .map(str::to_ascii_lowercase)
            .as_deref()
        {
            Some("wmta") => Self::Binary,
            Some("att") => Self::Att,
            Some("fst") => Self::OpenFst,
            _ => Self::Text,
        }
    }
}

/// Writes a machine, and returns notes on what the format does not keep.
///
/// Where a format cannot hold the machine as it is, it is converted without changing the relation.
///
/// # Errors
/// If the format cannot hold the relation, in which case nothing is written; or if writing fails.
pub fn write<W: FileWeight>(
    machine: &Wmta<W>,
    format: Format,
    mut output: impl Write,
) -> Result<Vec<String>> {
    Ok(with_flags(&write_with_typed_notes(machine, format, &mut output)?))
}

fn with_flags(notes: &[Note]) -> Vec<String> {
    notes.iter().map(|note| note.worded(Setting::flag)).collect()
}

#[doc(hidden)]
pub fn write_with_typed_notes<W: FileWeight>(
    machine: &Wmta<W>,
    format: Format,
    output: &mut dyn Write,
) -> Result<Vec<Note>> {
    let mut output = std::io::BufWriter::with_capacity(1 << 16, output);
    let mut notes = Vec::new();
    match format {
        Format::Text => write!(output, "{machine}")?,
        Format::Binary => binary::write(machine, &mut output)?,
        Format::Att | Format::Foma => {
            att::write(machine, format == Format::Foma, &mut output, &mut notes)?
        }
        Format::OpenFst => openfst::write(machine, &mut output, &mut notes)?,
    }
    output.flush()?;
    Ok(notes)
}
