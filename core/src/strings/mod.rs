//! Symbols, and the strings and tuples that they make.

mod alphabet;
pub(crate) mod code_units;
mod flag;
mod prefix_tree;
mod symbols;
mod text;
mod tuple;
pub(crate) mod unknown;

pub use alphabet::{Alphabet, Relabelling};
pub use flag::Flag;
pub use prefix_tree::PrefixTree;
pub use symbols::{Label, SymbolTable};
pub use text::{Splitter, Tokens, normalized, normalized_characters};
pub use tuple::Tuple;
pub(crate) use tuple::write_strings;
pub use unknown::Symbol;
