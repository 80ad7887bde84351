//! HFST's binary: each machine is a header of settings, and then the file of another library.

use super::{CHARACTERS, Entry, foma, of_openfst};
use crate::Result;
use crate::formats::io::bytes::Bytes;
use crate::formats::openfst::Header;
use crate::formats::refusals;

pub const MAGIC: &[u8] = b"HFST\0";

pub fn next(bytes: &mut Bytes<'_>, _: u64, encoding: Option<&str>) -> Result<Option<Entry>> {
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
        "FOMA" => Ok(Some(Entry { key, ..foma::read(bytes, encoding)? })),
        other => Err(refusals::hfst_type(other)),
    }
}
