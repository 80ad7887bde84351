//! Symbols, and the strings and tuples that they make.

mod alphabet;
mod flag;
mod model;
mod prefix_tree;
mod symbols;
mod tuple;
pub(crate) mod unknown;

pub use alphabet::{Alphabet, Relabelling};
pub use flag::Flag;
pub use model::{FAILURE, SENTENCE_END, SENTENCE_START, UNKNOWN_WORDS, check_word, without_marks};
pub use prefix_tree::PrefixTree;
pub use symbols::{Label, SymbolTable};
pub use tuple::Tuple;
pub(crate) use tuple::write_strings;
pub use unknown::Symbol;
