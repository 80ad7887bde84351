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

/// A sentence without `<s>` before it and `</s>` after it.
pub fn without_marks(text: &str) -> &str {
    let is_whole = |beside: Option<char>| beside.is_none_or(char::is_whitespace);
    let rest = text.trim_start().strip_prefix(SENTENCE_START);
    let text = rest.filter(|rest| is_whole(rest.chars().next())).unwrap_or(text);
    let rest = text.trim_end().strip_suffix(SENTENCE_END);
    rest.filter(|rest| is_whole(rest.chars().next_back())).unwrap_or(text)
}
