//! Between text and symbols: how a tape's text is cut, and the one tokenizer and the one printer.

mod accents;
pub(crate) mod brackets;
pub(crate) mod code_units;
pub(crate) mod escape;
mod printer;
mod spell_out;
mod tape;
mod tokenizer;
mod tokens;
mod vocabulary;

pub use accents::{normalized, normalized_characters};
pub use printer::Printer;
pub use tape::Tape;
pub use tokenizer::{TextOptions, Tokenizer, UnknownSymbol};
pub use tokens::{Tokens, is_word};
pub use vocabulary::Vocabulary;
