//! The tokenization of a tape: recorded, inferred, or agreed among tapes that hold one string.

use std::fmt;
use std::str::FromStr;

use unicode_normalization::char::is_combining_mark;

use super::code_units::byte_named;
use super::{Tape, Vocabulary, normalized};
use crate::diagnostics::excerpt;
use crate::{Alphabet, Error, Label, Result};

/// How the text of a tape is cut into symbols, and how its symbols are printed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Tokens {
    /// Symbols run together, and the longest match wins. A blank is a character like any other.
    #[default]
    Chars,
    /// Blanks separate the symbols. A word is one symbol, known or not.
    Words,
    /// As [`Chars`](Self::Chars), but a character beyond ASCII is its bytes in UTF-8.
    Bytes,
}

impl Tokens {
    /// `chars`, `words` or `bytes`.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Chars => "chars",
            Self::Words => "words",
            Self::Bytes => "bytes",
        }
    }

    /// The labels of a text, with its accents composed. The alphabet gains the symbols that it lacks.
    ///
    /// # Errors
    /// If the alphabet is bare ids and a symbol is no number.
    pub fn split(self, text: &str, alphabet: &mut Alphabet) -> Result<Vec<Label>> {
        Vocabulary::default().intern(self, &normalized(text), alphabet)
    }

    /// One for each of `count` `things`, from none, one for all, or one for each.
    ///
    /// # Errors
    /// If there is another number of them.
    #[doc(hidden)]
    pub fn for_each(given: &[Self], count: usize, things: &str) -> Result<Vec<Option<Self>>> {
        match *given {
            [] | [_] if count > 0 || given.is_empty() => Ok(vec![given.first().copied(); count]),
            _ if given.len() == count => Ok(given.iter().copied().map(Some).collect()),
            _ if count == 0 => Err(Error::Invalid(format!(
                "a tokenization is given, but there are no {things} to cut"
            ))),
            _ => Err(Error::Invalid(format!(
                "there are {} tokenizations for the {things}, whose number is {count}",
                given.len()
            ))
            .advising(crate::diagnostics::Advice::new(
                "give {} one word for all, or one for each",
                &[("tokens", "")],
            ))),
        }
    }

    /// What a tape records that has the strings of all these.
    ///
    /// Words win, since words that are run together cannot be told apart again. For the same reason, a
    /// tape that may hold words and does not say so leaves the question open.
    #[doc(hidden)]
    pub fn agreed<'a>(alphabets: impl Iterator<Item = &'a Alphabet> + Clone) -> Option<Self> {
        let first = alphabets.clone().next()?.tokens();
        if alphabets.clone().all(|alphabet| alphabet.tokens() == first) {
            return first;
        }
        let has_symbols = |alphabet: &Alphabet| {
            alphabet.is_open() || alphabet.table().is_none_or(|table| !table.is_empty())
        };
        let priority = |alphabet: &&Alphabet| match alphabet.tokens() {
            Some(Self::Words) => (true, 4),
            None if may_hold_words(alphabet) => (true, 3),
            Some(Self::Chars) => (has_symbols(alphabet), 2),
            Some(Self::Bytes) => (has_symbols(alphabet), 1),
            None => (false, 0),
        };
        alphabets.max_by_key(priority)?.tokens()
    }

    /// The likeliest tokenization of a tape that records none. `ignored` are its special symbols.
    ///
    /// It holds words if they are most of its symbols and stand on over a quarter of its arcs. Tags,
    /// punctuation and single capitals occur among both words and letters, so they do not count.
    pub(crate) fn inferred(tape: &dyn Tape, ignored: &[Label]) -> Self {
        let Some(table) = tape.alphabet().table() else { return Self::Words };
        let name = |label: &Label| table.name(*label).filter(|_| !ignored.contains(label));
        let names = || tape.symbols().iter().filter_map(name);
        let is_letter = |name: &str| {
            name.starts_with(|it: char| it.is_alphabetic() && !it.is_uppercase()) && !is_word(name)
        };
        let words_are_one_in = |share: usize, labels: &[Label]| {
            let (mut words, mut letters) = (0, 0);
            for name in labels.iter().filter_map(name) {
                words += usize::from(is_word(name));
                letters += usize::from(is_letter(name));
            }
            share * words > words + letters
        };
        if names().any(|name| byte_named(name).is_some()) {
            Self::Bytes
        } else if !names().any(|name| name == " ")
            && words_are_one_in(2, tape.symbols())
            && words_are_one_in(4, tape.column())
        {
            Self::Words
        } else {
            Self::Chars
        }
    }
}

/// Whether a name begins with a letter or a digit, and has more than that and its accents.
pub fn is_word(name: &str) -> bool {
    let mut characters = name.chars();
    characters.next().is_some_and(char::is_alphanumeric) && !characters.all(is_combining_mark)
}

fn may_hold_words(alphabet: &Alphabet) -> bool {
    alphabet.table().is_none_or(|table| table.iter().any(|(_, name)| is_word(name)))
}

impl fmt::Display for Tokens {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}

impl FromStr for Tokens {
    type Err = Error;

    fn from_str(word: &str) -> Result<Self> {
        let all = [Self::Chars, Self::Words, Self::Bytes];
        all.into_iter().find(|tokens| tokens.as_str() == word).ok_or_else(|| {
            Error::Invalid(format!("the tokens are chars, words or bytes, not `{}`", excerpt(word)))
        })
    }
}
