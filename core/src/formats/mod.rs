//! Machines in files: wmta text and binary, AT&T text, the binaries of OpenFst, foma and HFST, and tables.
//!
//! [`Wmta`](crate::Wmta) also implements `FromStr` and `Display` with wmta text.

mod any;
mod archives;
mod arpa;
mod att;
mod binary;
mod io;
mod loaded;
mod npy;
mod openfst;
mod options;
mod read;
mod refusals;
mod single_start;
mod state_names;
mod symbol_files;
mod table;
mod text;
mod weight;
mod write;

pub use any::{AnyWmta, SemiringName};
pub use io::Lines;
#[doc(hidden)]
pub use io::files;
pub use loaded::Loaded;
pub use npy::read_matrix;
#[doc(hidden)]
pub use openfst::{read_binary_symbols, table_entries, titled_table, write_binary_symbols};
pub use options::{Labels, ReadOptions};
pub use read::{Archives, begins_a_machine, is_openfsts, read, read_as, read_parts};
pub use symbol_files::{read_encoded_symbols, read_symbols};
pub use table::{TableOptions, WeightedRow, lexicon_of, read_renaming, read_rows, read_table};
pub use weight::FileWeight;
#[doc(hidden)]
pub use write::extension;
pub use write::{Format, write, write_parts};

pub use crate::open::expand_unknown_symbols;
pub use crate::text::escape::escape;
