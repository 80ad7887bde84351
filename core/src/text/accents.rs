//! Accents, composed or not.
//!
//! New names have their accents composed. A text finds the names that a machine has in either form.

use std::borrow::Cow;

use rustc_hash::FxHashSet;
use unicode_normalization::char::compose;
use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc, is_nfc_quick};

use super::{Tokens, Vocabulary};
use crate::Label;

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

/// A text with its accents composed, and then decomposed, where that changes it.
pub(super) fn other_forms(text: &str) -> impl Iterator<Item = String> {
    let forms: [fn(&str) -> String; 2] = [|it| it.nfc().collect(), |it| it.nfd().collect()];
    let forms = forms.into_iter().filter(|_| !text.is_ascii());
    forms.map(|form| form(text)).filter(move |form| form != text)
}

/// What it takes to find the symbols of a vocabulary by another form of their accents.
pub(super) struct Accents {
    /// Whether a symbol has a code point that composing could change, so that a text can be cut in two ways.
    pub has_loose_accents: bool,
    decomposed: Vocabulary,
    /// Those of all symbols.
    code_points: FxHashSet<char>,
    /// Those that are symbols by themselves.
    symbols: FxHashSet<char>,
}

impl Accents {
    pub fn of(vocabulary: &Vocabulary) -> Self {
        let names = || vocabulary.iter().map(|(name, _)| name);
        // Of two symbols that decompose alike, the composed one comes last, and so counts.
        let mut symbols = Vec::from_iter(vocabulary.iter());
        symbols.sort_unstable_by_key(|&(name, _)| (is_nfc(name), name));
        let decomposed = |(name, label): (&str, Label)| (name.nfd().collect::<String>(), label);
        Self {
            has_loose_accents: names().any(|it| is_nfc_quick(it.chars()) != IsNormalized::Yes),
            decomposed: symbols.into_iter().map(decomposed).collect(),
            code_points: names().flat_map(str::chars).collect(),
            symbols: names().filter_map(|name| name.parse().ok()).collect(),
        }
    }

    /// The labels of a decomposed text, if all its tokens are symbols.
    pub fn cut_decomposed(&self, text: &str) -> Option<Vec<Label>> {
        let mut labels = Vec::new();
        let push = |_: &str, label: Option<Label>| label.map(|label| labels.push(label)).ok_or(());
        self.decomposed.cut(Tokens::Chars, text, push).ok().map(|()| labels)
    }

    /// Each letter of a text, with the form in which the vocabulary knows it. That is the typed one if
    /// its code points are known, or one of its accents is a symbol.
    pub fn known_forms<'t>(
        &self,
        text: &'t str,
    ) -> impl Iterator<Item = (&'t str, Option<Cow<'t, str>>)> {
        let is_known = |form: &str| form.chars().all(|it| self.code_points.contains(&it));
        letters(text).map(move |letter| {
            let has_known_accent = || letter.chars().skip(1).any(|it| self.symbols.contains(&it));
            match letter.is_ascii() || is_known(letter) || has_known_accent() {
                true => (letter, Some(letter.into())),
                false => (letter, other_forms(letter).find(|form| is_known(form)).map(Cow::from)),
            }
        })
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
