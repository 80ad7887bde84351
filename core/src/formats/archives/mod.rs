//! Binary files that may hold several machines: OpenFst's FAR, and foma's and HFST's own.

pub(super) mod far;
mod foma;
pub(super) mod hfst;
mod optimized_lookup;

use super::io::bytes::Bytes;
use super::options::Part;
use super::{ReadOptions, SemiringName, openfst};
use crate::diagnostics::{Advice, Note, NoteKind, excerpt};
use crate::semiring::Tropical;
use crate::{Error, Result, Tokens, Wmta};

/// How many keys an error lists.
const SHOWN_KEYS: usize = 200;
const LONGEST_KEY_SHOWN: usize = 200;

/// foma and HFST cut the text of both tapes by longest match.
const CHARACTERS: [Option<Tokens>; 2] = [Some(Tokens::Chars); 2];

/// One machine of an archive.
pub(super) struct Entry {
    pub key: String,
    /// Its weights are the file's numbers, whatever their semiring.
    pub machine: Wmta<Tropical>,
    /// `None` if the format has no weights.
    pub semiring: Option<SemiringName>,
    pub has_single_precision: bool,
    pub notes: Vec<Note>,
}

/// Reads the entry that has this many before it, or the end of the file.
type Next = fn(&mut Bytes<'_>, u64, Option<&str>) -> Result<Option<Entry>>;

/// The reader of the archives that begin so.
pub(super) fn reader_of(start: &[u8]) -> Option<Next> {
    let readers: [(&[u8], Next); 4] = [
        (&far::TABLE_MAGIC.to_le_bytes(), far::next),
        (&far::LIST_MAGIC.to_le_bytes(), far::next),
        (foma::MAGIC, foma::next),
        (hfst::MAGIC, hfst::next),
    ];
    readers.into_iter().find(|(magic, _)| start.starts_with(magic)).map(|(_, next)| next)
}

pub(super) fn is_fomas(start: &[u8]) -> bool {
    start.starts_with(foma::MAGIC)
}

/// The only entry, or the one asked for. All are read, and at most three are held at a time.
pub(super) fn pick(next: Next, bytes: &mut Bytes<'_>, options: &ReadOptions) -> Result<Entry> {
    let (mut keys, mut count) = (Vec::new(), 0);
    let (mut by_key, mut by_place, mut only) = (None, None, None);
    let (key, place) = match &options.part {
        None => (None, Some(1)),
        Some(Part::Place(place)) => (None, Some(*place)),
        Some(Part::Key(key)) => (Some(key), key.parse().ok()),
    };
    while let Some(entry) = next(bytes, count as u64, options.text_encoding())? {
        count += 1;
        let shown = shown(&entry.key);
        let is_named = key.is_some_and(|key| *key == entry.key || *key == shown);
        keys.extend((count <= SHOWN_KEYS).then(|| format!("`{shown}`")));
        if is_named && by_key.is_some() {
            let problem = format!("several machines have the key `{}`", excerpt(&entry.key));
            return Err(
                Error::Invalid(problem).advising(Advice::new("pick one with {}", &[("part", "N")]))
            );
        } else if is_named {
            by_key = Some(entry);
        } else if place == Some(count) {
            by_place = Some(entry);
        } else {
            only = (count == 1).then_some(entry);
        }
    }
    // The part may be meant for another operand.
    if let Some(mut entry) = only.filter(|_| count == 1) {
        let fact = format!("the file holds one machine, with the key `{}`", shown(&entry.key));
        entry.notes.push(Note::new(NoteKind::Ignored, fact).advising(Advice::unused("part")));
        return Ok(entry);
    }
    let picked = by_key.or(by_place).filter(|_| count == 1 || options.part.is_some());
    picked.ok_or_else(|| {
        let keys = keys.join(", ") + if count > SHOWN_KEYS { ", …" } else { "" };
        let fact = match &options.part {
            _ if count == 0 => return Error::Invalid("the archive holds no machine".into()),
            None => format!("the file holds {count} machines"),
            Some(part) => format!("there is no part `{part}` among its {count}"),
        };
        Error::NoSuchName(format!("{fact}, with the keys {keys}")).advising(Advice::new(
            "{} picks one by its key, or by its place from 1",
            &[("part", "")],
        ))
    })
}

/// A key as a message has it, which names its entry too.
fn shown(key: &str) -> String {
    let escaped =
        |it: char| if it.is_control() { it.escape_debug().to_string() } else { it.into() };
    key.chars().take(LONGEST_KEY_SHOWN).map(escaped).collect()
}

/// An entry that is a file of OpenFst's.
fn of_openfst(key: String, header: openfst::Header, bytes: &mut Bytes<'_>) -> Result<Entry> {
    let (semiring, has_single_precision) = (Some(header.semiring), header.has_single_precision());
    let mut notes = Vec::new();
    let machine = openfst::read_body(header, bytes, &mut notes)?;
    Ok(Entry { key, machine, semiring, has_single_precision, notes })
}
