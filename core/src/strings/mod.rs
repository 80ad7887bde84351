//! Symbols, and the strings and tuples that they make.

mod alphabet;
pub(crate) mod code_units;
mod prefix_tree;
mod symbols;
mod text;
mod tuple;
pub(crate) mod unknown;

pub use alphabet::{Alphabet, Relabelling};
pub use prefix_tree::PrefixTree;
pub use symbols::{Label, SymbolTable};
pub use text::{Splitter, Tokens, normalized};
pub use tuple::Tuple;
pub(crate) use tuple::write_strings;
pub use unknown::Symbol;
