//! Splitting text into symbols.
//!
//! New names have their accents composed. Text finds the names that a machine has whether their
//! accents are composed or not.

use std::borrow::Cow;

use rustc_hash::{FxHashMap, FxHashSet};
use unicode_normalization::char::{compose, is_combining_mark};
use unicode_normalization::{UnicodeNormalization, is_nfc};

use super::code_units::{CodeUnit, byte_named};
use crate::semiring::Semiring;
use crate::{Alphabet, Label, Result, Wmta};

/// A text as the name of a symbol, or as the source of several: with its accents composed.
pub fn normalized(text: &str) -> Cow<'_, str> {
    if text.is_ascii() || is_nfc(text) {
        text.into()
    } else {
        text.nfc().collect::<String>().into()
    }
}

/// The characters of a text, with their accents composed. One that Unicode then writes as several code
/// points, as it does a letter with a nukta, stays one.
pub fn normalized_characters(text: &str) -> Vec<String> {
    let falls_apart = |character: char| [character].into_iter().nfc().nth(1).is_some();
    let mut characters = Vec::new();
    for part in text.split_inclusive(falls_apart) {
        let run = part.strip_suffix(falls_apart).unwrap_or(part);
        characters.extend(run.nfc().map(String::from));
        characters.extend((run != part).then(|| part[run.len()..].nfc().collect()));
    }
    characters
}

/// What the symbols of a text are, where no machine says.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Tokens {
    /// Each character is a symbol.
    #[default]
    Chars,
    /// Each run of characters between blanks is a symbol.
    Words,
}

impl Tokens {
    /// The labels of a text, with its accents composed. The alphabet gains the symbols that it lacks.
    ///
    /// # Errors
    /// If the alphabet is bare ids and a symbol is no number.
    pub fn split(self, text: &str, alphabet: &mut Alphabet) -> Result<Vec<Label>> {
        self.split_as_it_is(&normalized(text), alphabet)
    }

    /// [`split`](Self::split) with every code point kept.
    ///
    /// # Errors
    /// As for [`split`](Self::split).
    pub fn split_as_it_is(self, text: &str, alphabet: &mut Alphabet) -> Result<Vec<Label>> {
        match self {
            Self::Chars => {
                text.split_inclusive(|_| true).map(|name| alphabet.intern(name)).collect()
            }
            Self::Words => text.split_whitespace().map(|name| alphabet.intern(name)).collect(),
        }
    }
}

/// Splits what a person types into the symbols of one tape, by longest match.
#[derive(Clone, Debug)]
pub struct Splitter {
    exact: Names,
    /// The same names with their accents decomposed.
    decomposed: Names,
    /// For a tape with unknown symbols, the characters of the known ones.
    open: Option<FxHashSet<char>>,
    /// Whether a blank that begins no symbol is skipped.
    pub skips_blanks: bool,
}

impl Splitter {
    /// Only symbols that stand on the tape count: a longer one that a shared table merely has would
    /// take the place of the right ones. Where unknown symbols stand, all known ones count, as in foma.
    pub fn new<W: Semiring>(machine: &Wmta<W>, tape: usize) -> Self {
        let (alphabet, labels) = (&machine.alphabets()[tape], machine.labels_on(tape));
        let is_open = machine.has_unknown_on(tape);
        Self::of_names(
            match is_open {
                true => alphabet.known().map(|(label, name)| (name.into(), label)).collect(),
                false => labels.iter().map(|&label| (alphabet.name(label).into(), label)).collect(),
            },
            is_open,
        )
    }

    fn of_names(names: Vec<(String, Label)>, is_open: bool) -> Self {
        Self {
            open: is_open.then(|| names.iter().flat_map(|(name, _)| name.chars()).collect()),
            decomposed: Names::new(
                names.iter().map(|(name, label)| (name.nfd().collect(), *label)),
            ),
            exact: Names::new(names.into_iter()),
            skips_blanks: true,
        }
    }

    /// For [`split_among_characters`](Self::split_among_characters), with these longer symbols.
    pub(crate) fn of_symbols(symbols: Vec<String>) -> Self {
        Self::of_names(symbols.into_iter().map(|name| (name, Label::EPSILON)).collect(), false)
    }

    /// The labels of any text, in which what is no symbol becomes one: a word, or else a character
    /// or its bytes.
    pub fn split_anything(
        &self,
        text: &str,
        tokens: Tokens,
        alphabet: &mut Alphabet,
    ) -> Result<Vec<Label>> {
        match (tokens, alphabet.table().and_then(CodeUnit::of)) {
            (_, Some(CodeUnit::Byte)) => {
                Ok(text.bytes().map(|byte| Label::new(byte.into())).collect())
            }
            (Tokens::Words, _) => Tokens::Words.split_as_it_is(text, alphabet),
            (Tokens::Chars, _) => self.split_among_characters(text, alphabet),
        }
    }

    /// The labels of a text, in which each character that begins no symbol is one.
    pub(crate) fn split_among_characters(
        &self,
        mut text: &str,
        alphabet: &mut Alphabet,
    ) -> Result<Vec<Label>> {
        let mut labels = Vec::new();
        while let Some(character) = text.split_inclusive(|_| true).next() {
            let length = self.exact.longest(text).map_or(character.len(), |(_, length)| length);
            labels.push(alphabet.intern(&text[..length])?);
            text = &text[length..];
        }
        Ok(labels)
    }

    /// The labels of a text as it was typed, or `None` if the tape lacks one of its symbols.
    ///
    /// Where the tape has unknown symbols, any other character is one, and is added to `alphabet`.
    /// Elsewhere a blank that begins no symbol is skipped.
    pub fn split(&self, text: &str, alphabet: &mut Alphabet) -> Option<Vec<Label>> {
        match &self.open {
            Some(known) => self.split_open(text, known, alphabet),
            None => self.exact.split(text, self.skips_blanks),
        }
    }

    /// [`split`](Self::split) with every code point kept, also on a tape with unknown symbols.
    pub fn split_as_it_is(&self, text: &str, alphabet: &mut Alphabet) -> Option<Vec<Label>> {
        match self.open {
            Some(_) => self.split_among_characters(text, alphabet).ok(),
            None => self.exact.split(text, self.skips_blanks),
        }
    }

    /// A second try, in which accents match whether they are composed or not.
    pub fn split_equivalent(&self, text: &str, alphabet: &mut Alphabet) -> Option<Vec<Label>> {
        match self.open {
            Some(_) => self.split(&normalized(text), alphabet),
            None => self.decomposed.split(&text.nfd().collect::<String>(), self.skips_blanks),
        }
    }

    /// An open tape takes any text, so no second try would come: each letter is put at once into
    /// the form that the machine knows, if it knows one.
    fn split_open(
        &self,
        text: &str,
        known: &FxHashSet<char>,
        alphabet: &mut Alphabet,
    ) -> Option<Vec<Label>> {
        let is_known =
            |form: &Cow<'_, str>| form.chars().all(|character| known.contains(&character));
        let (mut labels, mut run) = (Vec::with_capacity(text.len()), String::new());
        let is_plain = |it: char| it.is_ascii() || !is_combining_mark(it) && known.contains(&it);
        if text.chars().all(is_plain) && (text.is_ascii() || is_nfc(text)) {
            return self.split_run(text, alphabet, &mut labels).map(|()| labels);
        }
        for letter in letters(text) {
            let other_forms =
                (!letter.is_ascii()).then(|| [normalized(letter), letter.nfd().collect()]);
            if let Some(form) =
                [letter.into()].into_iter().chain(other_forms.into_iter().flatten()).find(is_known)
            {
                run.push_str(&form);
            } else {
                self.split_run(&std::mem::take(&mut run), alphabet, &mut labels)?;
                labels.push(alphabet.intern(letter).ok()?);
            }
        }
        self.split_run(&run, alphabet, &mut labels).map(|()| labels)
    }

    /// A character that is only a part of known symbols is an unknown one too.
    fn split_run(
        &self,
        mut text: &str,
        alphabet: &mut Alphabet,
        labels: &mut Vec<Label>,
    ) -> Option<()> {
        while !text.is_empty() {
            let (label, length) = self.exact.longest(text).or_else(|| {
                letters(text).next().and_then(|it| Some((alphabet.intern(it).ok()?, it.len())))
            })?;
            labels.push(label);
            text = &text[length..];
        }
        Some(())
    }
}

/// The characters of a text, each with the accents that compose with it.
fn letters(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let mut rest = text.chars();
        let mut letter = rest.next()?;
        while let Some(composed) = rest.clone().next().and_then(|accent| compose(letter, accent)) {
            letter = composed;
            rest.next();
        }
        let whole = std::mem::replace(&mut text, rest.as_str());
        Some(&whole[..whole.len() - text.len()])
    })
}

#[derive(Clone, Debug)]
struct Names {
    labels: FxHashMap<String, Label>,
    /// For each first byte: the label of that byte alone, and the lengths of the longer names, longest first.
    by_first: Vec<(Option<Label>, Vec<usize>)>,
    /// The symbols that are a byte of a character.
    bytes: FxHashMap<u8, Label>,
}

impl Names {
    fn new(names: impl Iterator<Item = (String, Label)>) -> Self {
        let labels: FxHashMap<String, Label> = names.collect();
        let mut by_first = vec![(None, Vec::new()); 256];
        for (name, &label) in &labels {
            match *name.as_bytes() {
                [] => {}
                [only] => by_first[usize::from(only)].0 = Some(label),
                [first, ..] => by_first[usize::from(first)].1.push(name.len()),
            }
        }
        for (_, lengths) in &mut by_first {
            lengths.sort_unstable_by(|a, b| b.cmp(a));
            lengths.dedup();
        }
        let bytes = labels.iter().filter_map(|(name, &label)| Some((byte_named(name)?, label)));
        Self { bytes: bytes.collect(), labels, by_first }
    }

    /// The longest name that a text begins with, and its length.
    fn longest(&self, text: &str) -> Option<(Label, usize)> {
        let (single, lengths) = &self.by_first[usize::from(*text.as_bytes().first()?)];
        let longer = |&length: &usize| Some((*self.labels.get(text.get(..length)?)?, length));
        lengths.iter().find_map(longer).or(single.map(|label| (label, 1)))
    }

    fn split(&self, mut text: &str, skips_blanks: bool) -> Option<Vec<Label>> {
        let mut labels = Vec::with_capacity(text.len());
        while !text.is_empty() {
            text = match self.longest(text) {
                Some((label, length)) => {
                    labels.push(label);
                    &text[length..]
                }
                None => {
                    let (character, rest) = text.split_at(text.chars().next()?.len_utf8());
                    let bytes = character.bytes().map(|byte| self.bytes.get(&byte).copied());
                    let is_blank = skips_blanks && character.starts_with(char::is_whitespace);
                    labels.extend(bytes.collect::<Option<Vec<_>>>().or(is_blank.then(Vec::new))?);
                    rest
                }
            };
        }
        Some(labels)
    }
}
