//! Symbols, and the strings and tuples that they make.

mod alphabet;
mod symbols;
mod tuple;

pub use alphabet::{Alphabet, Relabelling};
pub use symbols::{Label, SymbolTable};
pub use tuple::Tuple;
pub(crate) use tuple::write_strings;
