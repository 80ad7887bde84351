//! From the symbols of a tape to text.

use std::borrow::Cow;

use super::code_units::{byte_named, text_of};
use super::escape::{escape, is_special};
use super::tokens::is_word;
use super::{Tape, Tokens, Vocabulary};
use crate::strings::Flag;
use crate::strings::unknown::is_reserved;
use crate::{Alphabet, Label, Symbol};

/// Prints the strings of a tape. It is the inverse of the tape's [`Tokenizer`](super::Tokenizer).
#[derive(Clone, Debug)]
pub struct Printer {
    /// Whether blanks separate the symbols in a text.
    separates: bool,
    field: FieldStyle,
    /// The longer symbols of a closed tape that has no blank. Where characters in a row would be taken
    /// for one of these, blanks keep them apart.
    longer: Option<Vocabulary>,
}

/// How a string stands in a line of tab-separated fields.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum FieldStyle {
    Text,
    /// For a tape that records no tokenization and has only characters: a blank is `\s`.
    Escaped,
    /// For one that records none and has longer symbols.
    Spaced,
}

fn is_long(name: &str) -> bool {
    name.chars().nth(1).is_some()
        && !is_reserved(name)
        && Flag::parse(name).is_none()
        && byte_named(name).is_none()
}

impl Printer {
    /// For a tape of a stored machine.
    pub fn of_tape(tape: &dyn Tape) -> Self {
        let alphabet = tape.alphabet();
        let names = || tape.symbols().iter().map(|&label| alphabet.name(label)).collect();
        Self::new(alphabet, &names, || tape.has_unknown())
    }

    /// For a tape of a lazy machine, on which only these symbols have been seen.
    pub fn of_seen<'a>(alphabet: &Alphabet, seen: impl Iterator<Item = &'a str> + Clone) -> Self {
        Self::new(alphabet, &|| seen.clone().map(Cow::from).collect(), || alphabet.is_open())
    }

    fn new<'a>(
        alphabet: &Alphabet,
        on_tape: &dyn Fn() -> Vec<Cow<'a, str>>,
        has_unknown: impl Fn() -> bool,
    ) -> Self {
        let plain = |separates, field| Self { separates, field, longer: None };
        let (Some(table), false) = (alphabet.table(), alphabet.tokens() == Some(Tokens::Words))
        else {
            return plain(true, FieldStyle::Text);
        };
        let has_long_names = table.iter().any(|(_, name)| is_long(name));
        let names = if has_long_names { on_tape() } else { Vec::new() };
        let has = |test: fn(&str) -> bool| names.iter().any(|name| test(name));
        let field = match alphabet.tokens() {
            Some(_) => FieldStyle::Text,
            // An open machine has one table for all tapes, so that does not tell what is on each.
            None if has_long_names && (!alphabet.is_open() || has(is_long)) => FieldStyle::Spaced,
            None if table.has_bytes() => FieldStyle::Text,
            None => FieldStyle::Escaped,
        };
        let has_blank = has(|name| name == " ");
        let longer = names.iter().filter(|name| is_long(name)).map(|it| (&**it, Label::EPSILON));
        Self {
            separates: alphabet.tokens().is_none() && has(is_word) && !has_blank,
            longer: (has(is_long) && !has_blank && !has_unknown()).then(|| longer.collect()),
            field,
        }
    }

    /// Whether its tape is known to hold words or ids.
    pub fn holds_words(&self) -> bool {
        self.separates && self.field == FieldStyle::Text
    }

    /// The text of a string. An unknown symbol is its mark.
    pub fn text<'a>(&self, symbols: impl Iterator<Item = Symbol<'a>> + Clone) -> String {
        let name = |symbol: Symbol<'a>| match symbol {
            Symbol::Known(name) => Cow::from(name),
            mark => mark.to_string().into(),
        };
        if !self.separates && !self.would_merge(symbols.clone()) {
            return text_of(symbols.map(name));
        }
        let word = |name: Cow<'a, str>| match name.contains(char::is_whitespace) {
            true => escape(&name).into_owned().into(),
            false => name,
        };
        symbols.map(name).map(word).collect::<Vec<_>>().join(" ")
    }

    /// Appends the same as a field of a line: never empty, with escapes for tabs and line ends, and with no
    /// characters that could be taken for a mark.
    #[inline]
    pub fn push_field<'a>(
        &self,
        symbols: impl Iterator<Item = Symbol<'a>> + Clone,
        line: &mut String,
    ) {
        let (start, is_spaced) = (line.len(), self.separates || self.field == FieldStyle::Spaced);
        // Most fields are just their names.
        let is_done = push_names(symbols.clone(), is_spaced, line)
            && is_plain(&line[start..], is_spaced.then(|| symbols.clone().count()))
            && (is_spaced || !self.merges_in(&line[start..], symbols.clone()));
        if !is_done {
            line.truncate(start);
            line.push_str(&match is_spaced || self.would_merge(symbols.clone()) {
                true => Self::spaced(symbols),
                false => self.escaped(symbols),
            });
        }
    }

    /// Appends a string as flookup prints it: without escapes, and with `?` for an unknown symbol.
    #[inline]
    pub fn push_unescaped<'a>(
        &self,
        symbols: impl Iterator<Item = Symbol<'a>> + Clone,
        line: &mut String,
    ) {
        let name = |symbol| if let Symbol::Known(name) = symbol { name } else { "?" };
        let (start, names) = (line.len(), symbols.map(name));
        push_names(names.clone().map(Symbol::Known), self.holds_words(), line);
        if !self.holds_words() && line[start..].bytes().any(|byte| byte == b'<') {
            line.truncate(start);
            line.push_str(&text_of(names));
        }
    }

    fn escaped<'a>(&self, symbols: impl Iterator<Item = Symbol<'a>>) -> String {
        let (mut field, mut run) = (String::new(), Vec::new());
        let end_run = |run: &mut Vec<&str>, field: &mut String| {
            let text = text_of(run.drain(..));
            let is_kept = |it: char| it == ' ' && self.field == FieldStyle::Text;
            for (place, part) in text.split(is_kept).enumerate() {
                field.extend((place > 0).then_some(' '));
                field.extend((!part.is_empty()).then(|| escape(part)));
            }
        };
        for symbol in symbols {
            match symbol {
                Symbol::Known(name) => run.push(name),
                mark => {
                    end_run(&mut run, &mut field);
                    field.push_str(&mark.to_string());
                }
            }
        }
        end_run(&mut run, &mut field);
        if field.is_empty() { escape("").into() } else { field }
    }

    /// A field with blanks between the symbols, each spelt as in wmta text.
    pub fn spaced<'a>(symbols: impl Iterator<Item = Symbol<'a>>) -> String {
        let spelt = |symbol: Symbol<'a>| match symbol {
            Symbol::Known(name) => escape(name),
            mark => mark.to_string().into(),
        };
        let names: Vec<Cow<'a, str>> = symbols.map(spelt).collect();
        if names.is_empty() { escape("").into() } else { names.join(" ") }
    }

    /// Whether the symbols, run together, would be cut into others.
    fn would_merge<'a>(&self, symbols: impl Iterator<Item = Symbol<'a>> + Clone) -> bool {
        self.longer.is_some()
            && self.merges_in(&String::from_iter(symbols.clone().map(Symbol::name)), symbols)
    }

    #[inline]
    fn merges_in<'a>(&self, mut text: &str, symbols: impl Iterator<Item = Symbol<'a>>) -> bool {
        let Some(longer) = &self.longer else { return false };
        symbols.map(|symbol| symbol.name().len()).any(|own| {
            let merges = longer.has_longer(text, own);
            text = &text[own..];
            merges
        })
    }
}

/// It stops at an unknown symbol, and tells whether there was none.
#[inline]
fn push_names<'a>(
    symbols: impl Iterator<Item = Symbol<'a>>,
    is_spaced: bool,
    line: &mut String,
) -> bool {
    for (place, symbol) in symbols.enumerate() {
        let Symbol::Known(name) = symbol else { return false };
        if is_spaced && place > 0 {
            line.push(' ');
        }
        match *name.as_bytes() {
            // For one letter, a call to copy it costs more than the copy.
            [letter @ ..0x80] => line.push(letter.into()),
            _ => line.push_str(name),
        }
    }
    true
}

/// Whether some names need no escape. If they are `spaced`, that is their number.
fn is_plain(text: &str, spaced: Option<usize>) -> bool {
    let special = text.chars().filter(|&it| it == '<' || is_special(it)).count();
    !text.is_empty() && special + 1 == spaced.unwrap_or(1)
}

/// Printers are equal if they set symbols side by side alike.
impl PartialEq for Printer {
    fn eq(&self, other: &Self) -> bool {
        (self.separates, self.field) == (other.separates, other.field)
    }
}
