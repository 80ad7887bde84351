//! OpenFst's binary files: `vector` and `const` are read, and `vector` is written.

mod header;
mod read;
mod write;

pub(super) use header::Header;
pub use header::{read_binary_symbols, titled_table};
pub(super) use read::read_body;
pub(super) use write::{check_ranges, narrow, write};
pub use write::{table_entries, write_binary_symbols};

pub(super) const MAGIC: u32 = 2_125_659_606;
pub(super) const TABLE_MAGIC: u32 = 2_125_658_996;

const HAS_INPUT_TABLE: u32 = 1;
const HAS_OUTPUT_TABLE: u32 = 2;
const IS_ALIGNED: u32 = 4;
/// The error bit among the properties.
const HAS_FAILED: u64 = 4;
