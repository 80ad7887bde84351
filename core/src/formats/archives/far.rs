//! OpenFst's archives: after a magic number and a version, each entry is a key and a machine.

use super::{Entry, of_openfst};
use crate::Result;
use crate::formats::io::bytes::Bytes;
use crate::formats::openfst::Header;

/// `sttable`, which ends with the number of entries, the position of each, and the number again.
pub const TABLE_MAGIC: u32 = 2_125_656_924;
/// `stlist`, which ends with an empty key.
pub const LIST_MAGIC: u32 = 5_656_924;

pub fn next(bytes: &mut Bytes<'_>, before: u64, encoding: Option<&str>) -> Result<Option<Entry>> {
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
