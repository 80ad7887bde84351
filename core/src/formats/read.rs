//! Finding a file's format from its content, and reading it under the options.

use std::io::{Cursor, Read};

use super::io::bytes::Bytes;
use super::io::gzip;
use super::{
    FileWeight, Labels, Lines, Loaded, ReadOptions, SemiringName, archives, arpa, att, binary,
    openfst, refusals, symbol_files, text,
};
use crate::diagnostics::{Advice, Note, NoteKind};
use crate::machine::distinct_symbols;
use crate::text::code_units::CodeUnit;
use crate::{Error, Result, SymbolTable, Wmta};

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
    Opened::new(input, options)?.finish_any(options)
}

/// Whether a file that begins so is one of OpenFst's machines, and whether it is one of its archives.
#[doc(hidden)]
pub fn is_openfsts(start: &[u8]) -> [bool; 2] {
    let has = |magic: u32| start.starts_with(&magic.to_le_bytes());
    [has(openfst::MAGIC), has(archives::far::TABLE_MAGIC) || has(archives::far::LIST_MAGIC)]
}

/// Which files with several machines are read whole.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Archives {
    /// Those of OpenFst, foma and HFST.
    All,
    /// Only a stack that foma has saved.
    OfFoma,
}

/// Each machine of an archive with its key, unless the options pick one; or what [`read`] gives.
#[doc(hidden)]
pub fn read_parts(
    input: &mut dyn Read,
    options: &ReadOptions,
    which: Archives,
) -> Result<Vec<(String, Loaded)>> {
    let (start, input) = unpacked(input)?;
    let is_wanted =
        options.part.is_none() && (which == Archives::All || archives::is_fomas(&start));
    let Some(next) = archives::reader_of(&start).filter(|_| is_wanted) else {
        return Ok(vec![(
            String::new(),
            Opened::unpacked(&start, input, options)?.finish_any(options)?,
        )]);
    };
    let (mut bytes, mut parts) = (Bytes::new(input, false), Vec::new());
    while let Some(entry) = next(&mut bytes, parts.len() as u64, options.text_encoding())? {
        parts.push((entry.key.clone(), Opened::Entry(entry).finish_any(options)?));
    }
    Ok(parts)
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

/// Whether these first bytes of a file are those of a machine, and cannot be those of other text.
#[doc(hidden)]
pub fn begins_a_machine(start: &[u8]) -> bool {
    const PREAMBLE_BYTES: u64 = 1 << 16;
    let mut unpacked = Vec::new();
    // Only the beginning is there, so the unpacking ends with an error.
    let _ = gzip::Unpacked::new(start).take(PREAMBLE_BYTES).read_to_end(&mut unpacked);
    let start = if start.starts_with(&gzip::MAGIC) { &unpacked } else { start };
    let first_line = start.split(|&byte| byte == b'\n').next().unwrap_or_default();
    start.starts_with(&openfst::MAGIC.to_le_bytes())
        || start.starts_with(&binary::MAGIC[..5])
        || archives::reader_of(start).is_some()
        || String::from_utf8_lossy(start)
            .lines()
            .any(|line| line.trim_matches(['\u{feff}', ' ']) == arpa::FIRST_LINE)
        || text::Header::settings(String::from_utf8_lossy(first_line).trim_end()).is_some()
}

/// A file that has been read far enough to know its format and its semiring.
enum Opened<'a> {
    Empty,
    Text(text::Header, Lines<'a>),
    Att(att::Text, Option<Note>),
    /// With the number of its first line.
    Arpa(usize, Lines<'a>),
    OpenFst(openfst::Header, Bytes<'a>),
    Binary(binary::Header, Bytes<'a>),
    Entry(archives::Entry),
}

/// The first bytes of an input, and all of it.
fn peek<'a>(mut input: Box<dyn Read + 'a>) -> Result<(Vec<u8>, Box<dyn Read + 'a>)> {
    let mut start = Vec::new();
    input.by_ref().take(refusals::START_BYTES as u64).read_to_end(&mut start)?;
    Ok((start.clone(), Box::new(Cursor::new(start).chain(input))))
}

fn unpacked<'a>(input: &'a mut dyn Read) -> Result<(Vec<u8>, Box<dyn Read + 'a>)> {
    match peek(Box::new(input))? {
        (start, input) if start.starts_with(&gzip::MAGIC) => {
            peek(Box::new(gzip::Unpacked::new(input)))
        }
        plain => Ok(plain),
    }
}

impl<'a> Opened<'a> {
    fn new(input: &'a mut dyn Read, options: &ReadOptions) -> Result<Self> {
        let (start, input) = unpacked(input)?;
        Self::unpacked(&start, input, options)
    }

    fn finish_any(self, options: &ReadOptions) -> Result<Loaded> {
        crate::for_semiring!(self.semiring()?.or(options.semiring).unwrap_or_default(), W => {
            self.finish::<W>(options)?.try_map(|machine| Ok(machine.into()))
        })
    }

    fn unpacked(start: &[u8], input: Box<dyn Read + 'a>, options: &ReadOptions) -> Result<Self> {
        if let Some(refusal) = refusals::by_start(start) {
            return Err(refusal);
        } else if let Some(next) = archives::reader_of(start) {
            return archives::pick(next, &mut Bytes::new(input, false), options).map(Self::Entry);
        } else if start.starts_with(&openfst::MAGIC.to_le_bytes()) {
            let mut bytes = Bytes::new(input, false);
            return Ok(Self::OpenFst(
                openfst::Header::read(&mut bytes, options.text_encoding())?,
                bytes,
            ));
        } else if start.starts_with(&binary::MAGIC[..5]) {
            let mut bytes = Bytes::new(input, true);
            return Ok(Self::Binary(binary::Header::read(&mut bytes)?, bytes));
        }
        let mut lines = Lines::encoded(input, options.text_encoding())?;
        Ok(match text::FirstLine::find(&mut lines)? {
            text::FirstLine::Nothing => Self::Empty,
            text::FirstLine::Header(header) => Self::Text(header, lines),
            text::FirstLine::Other(number, line) => {
                match att::Text::gather(number, &line, &mut lines, options.part.as_ref())? {
                    Ok(text) => Self::Att(text, lines.note()),
                    Err(first) => Self::Arpa(first, lines),
                }
            }
        })
    }

    /// The semiring, if the file says it.
    fn semiring(&self) -> Result<Option<SemiringName>> {
        match self {
            Self::Empty | Self::Att(..) | Self::Arpa(..) => Ok(None),
            Self::Text(header, _) => header.semiring(),
            Self::OpenFst(header, _) => Ok(Some(header.semiring)),
            Self::Binary(header, _) => Ok(Some(header.semiring)),
            Self::Entry(entry) => Ok(entry.semiring),
        }
    }

    /// Notes on the options that this kind of file has no use for.
    fn unused_options(&self, options: &ReadOptions) -> Result<Vec<Note>> {
        let mut notes = match self {
            Self::Text(_, lines) | Self::Arpa(_, lines) => Vec::from_iter(lines.note()),
            Self::Att(_, note) => Vec::from_iter(note.clone()),
            _ => Vec::new(),
        };
        if let Some((own, wanted)) = self.semiring()?.zip(options.semiring).filter(|(a, b)| a != b)
        {
            let advice = Advice::new(
                "{} was not used, and {} changes it",
                &[("semiring", ""), ("to_semiring", wanted.as_str())],
            );
            let fact = format!("the file says that it is {own}");
            notes.push(Note::new(NoteKind::Ignored, fact).advising(advice));
        }
        let holds_one = match self {
            Self::Att(text, _) => text.is_only_part,
            other => !matches!(other, Self::Entry(_)),
        };
        if holds_one && options.part.as_ref().is_some_and(|part| part.place() != Some(1)) {
            notes.push(unused("part", "the file holds one machine"));
        }
        if options.epsilon.is_some() && !matches!(self, Self::Att(..)) {
            notes.push(unused("epsilon", "the file is not AT&T text, and says what ε is"));
        }
        if options.encoding.is_some() && matches!(self, Self::Binary(..)) {
            notes.push(unused("encoding", "the names in this file are UTF-8"));
        }
        Ok(notes)
    }

    fn finish<W: FileWeight>(self, options: &ReadOptions) -> Result<Loaded<Wmta<W>>> {
        let (mut notes, mut has_single_precision) = (self.unused_options(options)?, false);
        let machine = match self {
            Self::Empty => {
                notes.push(Note::new(
                    NoteKind::Empty,
                    "the file is empty, so it is the empty machine",
                ));
                crate::Builder::new(options.tapes.unwrap_or(2)).build()?
            }
            Self::Text(header, mut lines) => text::read_body(&header, &mut lines)?,
            Self::Att(text, _) => att::read(&text, options, &mut notes)?,
            Self::Arpa(first, mut lines) => arpa::read(first, &mut lines)?,
            Self::OpenFst(header, mut bytes) => {
                has_single_precision = header.has_single_precision();
                let machine = openfst::read_body(header, &mut bytes, &mut notes)?;
                bytes.expect_end()?;
                machine
            }
            Self::Binary(header, mut bytes) => binary::read_body(&header, &mut bytes)?,
            Self::Entry(entry) => {
                has_single_precision = entry.has_single_precision;
                notes.extend(entry.notes.iter().cloned());
                with_own_weights(&entry)?
            }
        };
        let machine = with_names(machine, options, &mut notes)?;
        notes.extend(machine.has_flags().then(|| {
            let fact = "it has flag diacritics, which of the generic algorithms only a `Transducer` obeys; \
                        `flags::eliminate_flags` makes a machine for the others";
            Note::new(NoteKind::Flags, fact)
        }));
        notes.extend(machine.has_failure_arcs().then(|| {
            let fact = "it has failure arcs, which of the generic algorithms only a `Join` and a `Transducer` follow; \
                        `failure::spell_out` makes a machine for the others";
            Note::new(NoteKind::Flags, fact)
        }));
        Ok(Loaded { has_single_precision, ..Loaded::new(machine, notes) })
    }
}

fn unused(option: &'static str, fact: impl Into<String>) -> Note {
    Note::new(NoteKind::Ignored, fact).advising(Advice::unused(option))
}

fn with_own_weights<W: FileWeight>(entry: &archives::Entry) -> Result<Wmta<W>> {
    // What an `f32` cannot hold becomes no weight, which is an error.
    let invalid = || W::from_bits(f64::NAN.to_bits()).unwrap_or_else(W::zero);
    entry.machine.map_weights(|weight| match entry.semiring {
        None if weight.value().is_finite() => W::one(),
        None => W::zero(),
        Some(_) => W::from_bits(weight.value().to_bits()).unwrap_or_else(invalid),
    })
}

/// Gives the tapes the tables that the options have for them, with notes on those that do not apply.
fn with_names<W: FileWeight>(
    machine: Wmta<W>,
    options: &ReadOptions,
    notes: &mut Vec<Note>,
) -> Result<Wmta<W>> {
    let tapes = machine.tapes();
    if options.tapes.is_some_and(|wanted| wanted != tapes) {
        notes.push(unused("tapes", format!("the file says that it has {tapes} tapes")));
    }
    if tapes == 1 && options.table_of(1).is_some_and(|other| options.table_of(0) != Some(other)) {
        notes.push(unused("osymbols", "the machine has one tape"));
    }
    if options.labels.len() > tapes {
        let note = Note::new(NoteKind::Ignored, format!("the machine has {tapes} tapes"));
        notes.push(
            note.advising(Advice::new("the further words of {} were not used", &[("labels", "")])),
        );
    }
    let mut overruled = None;
    let mut table_of = |tape: usize| {
        let (own, given) = (&machine.alphabets()[tape], options.table_of(tape));
        let (has_names, labels) = (own.table().is_some(), options.labels_of(tape));
        let of_text =
            labels.filter(|_| given.is_none()).and_then(|it| text_table(&machine, tape, it));
        let fits = match labels {
            None => true,
            Some(Labels::Names) => has_names,
            Some(Labels::Ids) => own.table().is_none_or(SymbolTable::is_empty),
            Some(_) => of_text.is_some(),
        };
        overruled = overruled.or((!fits).then_some((tape, has_names || given.is_some())));
        given.or(of_text.map(Into::into))
    };
    let tables = (0..tapes).map(&mut table_of).collect();
    notes.extend(overruled.map(|(tape, has_names)| {
        let kind = if has_names { "names" } else { "bare ids" };
        unused("labels", format!("tape {} has {kind}", tape + 1))
    }));
    symbol_files::apply_tables(machine, tables, notes)
}

/// The table of a tape of bytes or code points. Its ids are those, or its names are theirs.
fn text_table<W: FileWeight>(
    machine: &Wmta<W>,
    tape: usize,
    labels: Labels,
) -> Option<SymbolTable> {
    let unit = match labels {
        Labels::Bytes => CodeUnit::Byte,
        Labels::Utf8 => CodeUnit::CodePoint,
        Labels::Names | Labels::Ids => return None,
    };
    let own = &machine.alphabets()[tape];
    let id = |label| if own.table().is_some() { unit.label(&own.name(label)) } else { Some(label) };
    let ids = distinct_symbols(machine.arc_list().labels(tape)).into_iter().map(id);
    Some(unit.table(&ids.collect::<Option<Vec<_>>>()?))
}
