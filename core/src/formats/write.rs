//! Writing a machine in a format.

use std::io::Write;
use std::path::Path;

use super::archives::{far, hfst};
use super::{FileWeight, arpa, att, binary, openfst};
use crate::diagnostics::{Advice, Note, NoteKind, excerpt};
use crate::strings::FAILURE;
use crate::text::Tape;
use crate::text::code_units::CodeUnit;
use crate::{Alphabet, Error, Result, Tokens, Wmta};

/// Extensions that promise what wmta does not write as a machine.
const OTHER_EXTENSIONS: &str = "ark bin bz2 csv dot foma fomabin fsa fsm gv json lexc npy \
    ofst openfst pdf png svg syms tex tsv xz zip zst";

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
    /// OpenFst's archive of such machines, each under a key.
    Far,
    /// HFST's binary, which holds such machines too, each under a name.
    Hfst,
    /// HFST's weighted optimized-lookup format, for one or two tapes of tropical weights.
    HfstLookup,
    /// An ARPA file, for an n-gram model of one tape.
    Arpa,
}

impl Format {
    /// The format that a file's extension asks for: `.wmta`, `.att`, `.fst`, `.far`, `.hfst`, `.hfstol` or `.arpa`, and
    /// otherwise text. A last `.gz` is passed over.
    pub fn of_path(path: &Path) -> Self {
        match &*extension(path) {
            "wmta" => Self::Binary,
            "att" => Self::Att,
            "fst" => Self::OpenFst,
            "far" => Self::Far,
            "hfst" => Self::Hfst,
            "hfstol" => Self::HfstLookup,
            "arpa" => Self::Arpa,
            _ => Self::Text,
        }
    }

    /// Whether it is no text.
    pub fn is_binary(self) -> bool {
        !matches!(self, Self::Text | Self::Att | Self::Foma | Self::Arpa)
    }

    /// Whether it holds [several machines](write_parts).
    pub fn is_archive(self) -> bool {
        matches!(self, Self::Far | Self::Hfst)
    }

    /// Says so if a file's extension promises another format than this.
    pub fn note_on_path(self, path: &Path) -> Option<Note> {
        let (promised, extension) = (Self::of_path(path), extension(path));
        let is_belied = match (promised, self) {
            (Self::Text, _) if extension == "txt" => self.is_binary(),
            (Self::Text, Self::OpenFst) if ["bin", "ofst", "openfst"].contains(&&*extension) => {
                false
            }
            (Self::Text, _) => OTHER_EXTENSIONS.split(' ').any(|other| other == extension),
            (Self::Att, Self::Foma) | (Self::Hfst, Self::HfstLookup) => false,
            _ => promised != self,
        };
        let name = match self {
            Self::Text => "wmta text",
            Self::Binary => "wmta binary",
            Self::Att | Self::Foma => "AT&T text",
            Self::OpenFst => "OpenFst binary",
            Self::Far => "an OpenFst archive",
            Self::Hfst => "HFST binary",
            Self::HfstLookup => "HFST's optimized lookup",
            Self::Arpa => "an ARPA file",
        };
        is_belied.then(|| {
            let fact = format!(
                "it is written as {name}, although its name ends in .{}",
                excerpt(&extension)
            );
            let advice = Advice::new(
                "wmta writes .txt, .wmta, .fst, .far, .hfst, .hfstol, .arpa, and .att for foma",
                &[],
            );
            Note::new(NoteKind::Ambiguous, fact).advising(advice).about(path.display())
        })
    }
}

/// A path's extension in lower case, or the one before a last `.gz`.
pub fn extension(path: &Path) -> String {
    let of = |path: &Path| path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    if of(path) == "gz" { of(&path.with_extension("")) } else { of(path) }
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
) -> Result<Vec<Note>> {
    write_parts(&[("", machine)], format, &mut output)
}

/// [`write()`] for machines with their keys, of which only an [archive](Format::is_archive) holds several.
///
/// # Errors
/// As for [`write()`], and if the format holds another number of machines.
pub fn write_parts<W: FileWeight>(
    parts: &[(&str, &Wmta<W>)],
    format: Format,
    output: &mut dyn Write,
) -> Result<Vec<Note>> {
    if parts.is_empty() && format == Format::Far {
        return far::write(parts, &mut { output }, &mut Vec::new()).map(|()| Vec::new());
    } else if parts.is_empty() || parts.len() > 1 && !format.is_archive() {
        return Err(Error::Unwritable(format!("this format cannot hold {} machines", parts.len())));
    }
    let (mut output, machine) = (std::io::BufWriter::with_capacity(1 << 16, output), parts[0].1);
    let mut notes = Vec::from_iter(parts.iter().flat_map(|(_, it)| notes_on_losses(it, format)));
    match format {
        Format::Text => write!(output, "{machine}")?,
        Format::Binary => binary::write(machine, &mut output)?,
        Format::Att | Format::Foma => {
            att::write(machine, format == Format::Foma, &mut output, &mut notes)?
        }
        Format::OpenFst => openfst::write(machine, &mut output, &mut notes)?,
        Format::Arpa => arpa::write(machine, &mut output)?,
        Format::Far => far::write(parts, &mut output, &mut notes)?,
        Format::Hfst | Format::HfstLookup => {
            for &part in parts {
                hfst::write(part, format == Format::HfstLookup, &mut output, &mut notes)?;
            }
        }
    }
    output.flush()?;
    notes.dedup();
    Ok(notes)
}

fn notes_on_losses<W: FileWeight>(machine: &Wmta<W>, format: Format) -> Vec<Note> {
    let mut notes = Vec::new();
    let is_text = |alphabet: &Alphabet| alphabet.table().and_then(CodeUnit::of).is_some();
    if !matches!(format, Format::Binary | Format::OpenFst | Format::Far)
        && machine.alphabets().iter().any(is_text)
    {
        let note = Note::new(
            NoteKind::Lossy,
            "text keeps the names of bytes and code points, and not their ids",
        );
        notes.push(note.advising(Advice::new("the same {} brings those back", &[("labels", "")])));
    }
    if !matches!(format, Format::Binary | Format::Text) && !machine.tape_names().is_empty() {
        notes.push(Note::new(NoteKind::Lossy, "this format does not keep the names of the tapes"));
    }
    match format {
        Format::Binary | Format::Text => {}
        Format::Hfst | Format::HfstLookup => {
            notes.extend(note_on_tokens(machine, |_| Tokens::Chars))
        }
        Format::Arpa => notes.extend(note_on_tokens(machine, |_| Tokens::Words)),
        _ => notes.extend(note_on_tokens(machine, |tape| Tokens::inferred(tape, &[]))),
    }
    if machine.has_failure_arcs() && !matches!(format, Format::Binary | Format::Text | Format::Arpa)
    {
        let fact = format!(
            "this format has no mark for failure arcs, so tell other programs that they have the symbol {FAILURE}"
        );
        notes.push(Note::new(NoteKind::Lossy, fact));
    }
    notes
}

/// Says so if a tape would be taken to hold words and does not, or the reverse.
fn note_on_tokens<W: FileWeight>(
    machine: &Wmta<W>,
    when_read: fn(&dyn Tape) -> Tokens,
) -> Option<Note> {
    let is_misread = |&(tape, own): &(usize, Tokens)| {
        let tape = machine.tape(tape);
        let has_longer = || tape.symbols().iter().any(|&it| tape.alphabet().name(it).len() > 1);
        (own == Tokens::Words) != (when_read(&*tape) == Tokens::Words) && has_longer()
    };
    let recorded = machine.tokens().into_iter().enumerate();
    let (tape, own) = recorded.filter_map(|(tape, own)| Some((tape, own?))).find(is_misread)?;
    let fact = format!("this format does not record that tape {} holds {own}", tape + 1);
    let advice = Advice::new("give its text with {}", &[("tokens", own.as_str())]);
    Some(Note::new(NoteKind::Lossy, fact).advising(advice))
}
