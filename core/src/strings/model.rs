//! The names that mean something in an n-gram model.

use super::Flag;
use super::unknown::is_reserved;
use crate::diagnostics::excerpt;

/// On a machine's first tape, this marks a failure arc.
pub const FAILURE: &str = "@_FAILURE_SYMBOL_@";
/// The word as which a model scores one that it lacks, in the spellings that files have.
pub const UNKNOWN_WORDS: [&str; 2] = ["<unk>", "<UNK>"];
/// What an ARPA file has before a sentence.
pub const SENTENCE_START: &str = "<s>";
/// What it has after one.
pub const SENTENCE_END: &str = "</s>";

/// Fails if a machine would take a word for something else.
pub fn check_word(word: &str) -> Result<(), String> {
    match word == FAILURE || is_reserved(word) || Flag::parse(word).is_some() {
        true => {
            Err(format!("`{}` has a meaning in a machine, and cannot be a word", excerpt(word)))
        }
        false => Ok(()),
    }
}
