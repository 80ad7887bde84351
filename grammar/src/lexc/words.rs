//! The words of a lexicon file.

use std::ops::Range;

use crate::syntax::is_blank;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Plain,
    Semicolon,
    /// In quotes.
    Gloss,
    /// In angle brackets.
    Expression,
}

#[derive(Clone)]
pub(super) struct Word {
    pub kind: Kind,
    pub range: Range<usize>,
}

#[derive(Clone)]
pub(super) struct Words<'t> {
    text: &'t str,
    pub at: usize,
    /// Whether a word is only ever a symbol, as under `Multichar_Symbols`.
    pub are_symbols: bool,
}

impl<'t> Words<'t> {
    pub fn new(text: &'t str) -> Self {
        Self { text, at: 0, are_symbols: false }
    }

    /// The length of a word that ends at a blank, a `;`, a comment, or the gloss that ends its entry.
    fn plain(&self, text: &str) -> usize {
        let mut characters = text.char_indices();
        while let Some((at, character)) = characters.next() {
            match character {
                '%' => _ = characters.next(),
                ';' | '!' => return at,
                '"' if at > 0 && !self.are_symbols && is_last_gloss(&text[at..]) => return at,
                _ if character.is_ascii() && is_blank(character) => return at,
                _ => {}
            }
        }
        text.len()
    }
}

/// The length of the text in quotes with which a line's rest begins.
fn gloss(text: &str) -> Option<usize> {
    text[1..].find(['"', '\n']).filter(|&end| text[end + 1..].starts_with('"')).map(|end| end + 2)
}

fn is_last_gloss(text: &str) -> bool {
    gloss(text).is_some_and(|length| {
        !text[..length].contains(';') && text[length..].trim_ascii_start().starts_with(';')
    })
}

/// The length of `< … >`, whose last bracket is no part of an arrow, a string or a symbol.
fn expression(text: &str) -> Option<usize> {
    let (mut characters, mut previous) = (text.char_indices(), ' ');
    while let Some((at, character)) = characters.next() {
        match character {
            '%' => _ = characters.next(),
            '"' => _ = characters.find(|&(_, it)| it == '"' || it == '\n'),
            '{' => _ = characters.find(|&(_, it)| it == '}' || it == '\n'),
            '>' if !"-=@^".contains(previous) => return Some(at + 1),
            ';' => return None,
            _ => {}
        }
        previous = character;
    }
    None
}

impl Iterator for Words<'_> {
    type Item = Word;

    fn next(&mut self) -> Option<Word> {
        let mut rest = self.text[self.at..].trim_start_matches(is_blank);
        while rest.starts_with('!') {
            rest =
                rest.split_once('\n').map_or("", |(_, after)| after).trim_start_matches(is_blank);
        }
        let ends_word = |&length: &usize| self.plain(&rest[length..]) == 0;
        let (kind, length) = match rest.as_bytes().first()? {
            b';' => (Kind::Semicolon, 1),
            b'"' if !self.are_symbols
                && let Some(length) = gloss(rest).filter(ends_word) =>
            {
                (Kind::Gloss, length)
            }
            b'<' if !self.are_symbols
                && let Some(length) = expression(rest) =>
            {
                (Kind::Expression, length)
            }
            _ => (Kind::Plain, self.plain(rest)),
        };
        let start = self.text.len() - rest.len();
        self.at = start + length;
        Some(Word { kind, range: start..self.at })
    }
}
