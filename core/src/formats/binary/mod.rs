//! The wmta binary format: a machine's own columns, behind a version and before a checksum. See
//! `docs/formats.md`.

mod read;
mod write;

pub(super) use read::{Header, read_body};
pub(super) use write::write;

use crate::Tokens;

/// The first byte is not text, and the line ends show a transfer that has rewritten them.
pub(super) const MAGIC: [u8; 8] = *b"\x89WMTA\r\n\x1a";
/// The version of a closed machine, and of an open one. They differ only in what labels mean.
const CLOSED_VERSION: u32 = 1;
const OPEN_VERSION: u32 = 2;
/// The version of a machine with named tapes: their number and names, and then one of the other versions.
const NAMED_VERSION: u32 = 3;
/// The version of a machine that records how its text is cut: the number of tapes, the place of each one's
/// tokenization in [`TOKENS`], and then one of the other versions.
const TOKENS_VERSION: u32 = 4;
const TOKENS: [Option<Tokens>; 4] =
    [None, Some(Tokens::Chars), Some(Tokens::Words), Some(Tokens::Bytes)];

/// How a tape's alphabet is given. A smaller number names an earlier tape that has the same one.
const BARE_IDS: u32 = u32::MAX;
const TABLE_FOLLOWS: u32 = u32::MAX - 1;
