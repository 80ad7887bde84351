//! HFST's binary: each machine is a header of settings, and then the file of another library.

use std::io::Write;

use super::{CHARACTERS, Entry, foma, of_openfst, optimized_lookup};
use crate::build::Assembler;
use crate::control::Budget;
use crate::formats::io::bytes::Bytes;
use crate::formats::openfst::{self, Header};
use crate::formats::single_start::for_other_tools;
use crate::formats::{FileWeight, refusals};
use crate::semiring::{Log, Semiring, Tropical};
use crate::strings::unknown::{IDENTITY, UNKNOWN};
use crate::{Alphabet, Error, Note, Result, StateId, SymbolTable, Wmta};

pub const MAGIC: &[u8] = b"HFST\0";
pub const EPSILON: &str = "@_EPSILON_SYMBOL_@";

pub(super) fn next(bytes: &mut Bytes<'_>, _: u64, encoding: Option<&str>) -> Result<Option<Entry>> {
    if bytes.is_at_end()? {
        return Ok(None);
    }
    let Some(&[low, high, 0]) = bytes.take(MAGIC.len() + 3)?.strip_prefix(MAGIC) else {
        return Err(bytes.damaged("a header of HFST's should begin here"));
    };
    // Names and values in turn, each ended with a zero byte.
    let settings = String::from_utf8_lossy(bytes.take(u16::from_le_bytes([low, high]).into())?);
    let settings: Vec<&str> = settings.split('\0').collect();
    let [kind, key] = ["type", "name"].map(|name| {
        let setting = settings.chunks_exact(2).find(|pair| pair[0] == name);
        setting.map_or(String::new(), |pair| pair[1].into())
    });
    match &*kind {
        "TROPICAL_OPENFST" | "LOG_OPENFST" => {
            let mut header = Header::read(bytes, encoding)?;
            header.share_input_table();
            let entry = of_openfst(key, header, bytes)?;
            Ok(Some(Entry { machine: entry.machine.with_tokens(&CHARACTERS)?, ..entry }))
        }
        "HFST_OL" | "HFST_OLW" => optimized_lookup::read(key, bytes).map(Some),
        "FOMA" => Ok(Some(Entry { key, ..foma::read(bytes, encoding)? })),
        other => Err(refusals::hfst_type(other)),
    }
}

/// Writes one machine under a name, for OpenFst's library or else for optimized look-up.
pub fn write<W: FileWeight>(
    (name, machine): (&str, &Wmta<W>),
    is_for_lookup: bool,
    output: &mut impl Write,
    notes: &mut Vec<Note>,
) -> Result<()> {
    let kind = match W::NAME {
        <Tropical>::NAME if is_for_lookup => "HFST_OLW",
        <Tropical>::NAME => "TROPICAL_OPENFST",
        <Log>::NAME if !is_for_lookup => "LOG_OPENFST",
        other => {
            return Err(Error::Unwritable(format!(
                "this file of HFST's holds tropical weights, not {other} ones; convert them, or write .txt or .wmta"
            )));
        }
    };
    let (machine, start) = with_one_table(machine)?;
    let name = String::from_iter(name.chars().filter(|&it| it != '\0').take(10_000));
    let settings = format!("version\x003.3\0type\0{kind}\0name\0{name}\0");
    let mut bytes =
        [MAGIC, &(settings.len() as u16).to_le_bytes(), &[0], settings.as_bytes()].concat();
    if is_for_lookup {
        openfst::check_ranges(&machine, notes)?;
        optimized_lookup::write(&machine, start, openfst::narrow, &mut bytes)?;
    } else {
        openfst::write(&machine, &mut bytes, notes)?;
    }
    Ok(output.write_all(&bytes)?)
}

/// HFST takes the table of the input for both sides, finds its own three names first in it, and needs a start.
fn with_one_table<W: FileWeight>(machine: &Wmta<W>) -> Result<(Wmta<W>, StateId)> {
    let (mut machine, start) = for_other_tools(machine, "an HFST file")?;
    if start.is_none() {
        let mut empty = Assembler::new(vec![Alphabet::default(); 2], Budget::unlimited())?;
        empty.add_initial(StateId::new(0), W::one());
        empty.end_state(W::zero())?;
        machine = empty.finish()?;
    }
    let mut shared = SymbolTable::from_iter([UNKNOWN, IDENTITY]);
    shared.origin_mut().epsilon_name = Some(EPSILON.into());
    for alphabet in machine.alphabets() {
        let table = alphabet.table().ok_or_else(|| {
            Error::Unwritable(
                "an HFST file names its symbols, and a tape has bare ids; give it a symbol table"
                    .into(),
            )
        })?;
        if table.label(EPSILON).is_some() {
            return Err(Error::Unwritable(format!(
                "HFST would take the symbol `{EPSILON}` for ε; write .txt or .wmta"
            )));
        }
        table.iter().for_each(|(_, name)| _ = shared.intern(name));
    }
    Ok((machine.with_alphabet(&shared.into())?, start.unwrap_or(StateId::new(0))))
}
