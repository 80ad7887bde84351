//! OpenFst's archives: after a magic number and a version, each entry is a key and a machine.

use std::io::Write;

use super::{Entry, of_openfst};
use crate::formats::FileWeight;
use crate::formats::io::bytes::{Bytes, write_string};
use crate::formats::openfst::{self, Header};
use crate::{Note, Result, Wmta};

/// `sttable`, which ends with the number of entries, the position of each, and the number again.
pub const TABLE_MAGIC: u32 = 2_125_656_924;
/// `stlist`, which ends with an empty key.
pub const LIST_MAGIC: u32 = 5_656_924;

pub(super) fn next(
    bytes: &mut Bytes<'_>,
    before: u64,
    encoding: Option<&str>,
) -> Result<Option<Entry>> {
    if before == 0 && bytes.u64()? >> 32 != 1 {
        return Err(bytes.damaged("a FAR archive has version 1"));
    }
    // No key begins with a zero byte, so no entry begins like either end.
    let ahead = bytes.peek(8)?;
    if ahead == [0; 4] {
        return Ok(None);
    } else if ahead == before.to_le_bytes() {
        bytes.records(before + 2, 8, |_| Ok(()))?;
        return bytes.expect_end().map(|()| None);
    }
    let key = String::from_utf8_lossy(&bytes.raw_string()?).into();
    of_openfst(key, Header::read(bytes, encoding)?, bytes).map(Some)
}

/// Writes an `sttable`, whose keys are in order, differ and are not empty. Where a key needs it, a number is added.
pub fn write<W: FileWeight>(
    parts: &[(&str, &Wmta<W>)],
    output: &mut impl Write,
    notes: &mut Vec<Note>,
) -> Result<()> {
    let mut by_key = std::collections::BTreeMap::new();
    for (&(key, machine), number) in parts.iter().zip(1..) {
        let mut key = key.replace('\0', "");
        while key.is_empty() || by_key.contains_key(&key) {
            key = format!("{key} {number}").trim_start().into();
        }
        by_key.insert(key, machine);
    }
    let (mut bytes, mut positions) = ([TABLE_MAGIC, 1].map(u32::to_le_bytes).concat(), Vec::new());
    for (key, machine) in by_key {
        positions.push(bytes.len());
        write_string(&mut bytes, &key)?;
        openfst::write(machine, &mut bytes, notes)?;
    }
    let numbers = [parts.len()].into_iter().chain(positions).chain([parts.len()]);
    bytes.extend(numbers.flat_map(|number| (number as u64).to_le_bytes()));
    Ok(output.write_all(&bytes)?)
}
