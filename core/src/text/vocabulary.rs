//! Cutting a text by a set of symbols.

use rustc_hash::FxHashMap;

use super::Tokens;
use super::code_units::byte_name;
use crate::{Alphabet, Label, Result};

/// Some symbols with their labels, arranged for finding the longest with which a text begins.
#[derive(Clone, Debug, Default)]
pub struct Vocabulary {
    labels: FxHashMap<Box<str>, Label>,
    /// For each first byte: the label of that byte alone, and the lengths of the longer names, longest first.
    by_first_byte: Vec<(Option<Label>, Vec<usize>)>,
}

impl<S: Into<Box<str>>> FromIterator<(S, Label)> for Vocabulary {
    fn from_iter<I: IntoIterator<Item = (S, Label)>>(symbols: I) -> Self {
        let labels: FxHashMap<Box<str>, Label> =
            symbols.into_iter().map(|(name, label)| (name.into(), label)).collect();
        let mut by_first_byte = vec![(None, Vec::new()); 256];
        for (name, &label) in &labels {
            match *name.as_bytes() {
                [] => {}
                [only] => by_first_byte[usize::from(only)].0 = Some(label),
                [first, ..] => by_first_byte[usize::from(first)].1.push(name.len()),
            }
        }
        for (_, lengths) in &mut by_first_byte {
            lengths.sort_unstable_by(|a, b| b.cmp(a));
            lengths.dedup();
        }
        Self { labels, by_first_byte }
    }
}

impl Vocabulary {
    pub(super) fn label(&self, name: &str) -> Option<Label> {
        self.labels.get(name).copied()
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = (&str, Label)> {
        self.labels.iter().map(|(name, &label)| (&**name, label))
    }

    /// The longest symbol with which a text begins, and its length in bytes.
    #[inline]
    pub(super) fn longest(&self, text: &str) -> Option<(Label, usize)> {
        let (single, lengths) = self.by_first_byte.get(usize::from(*text.as_bytes().first()?))?;
        let longer = |&length: &usize| Some((self.label(text.get(..length)?)?, length));
        lengths.iter().find_map(longer).or(single.map(|label| (label, 1)))
    }

    /// Whether a text begins with a symbol of more than so many bytes.
    #[inline]
    pub(super) fn has_longer(&self, text: &str, bytes: usize) -> bool {
        let first = text.as_bytes().first().and_then(|&it| self.by_first_byte.get(usize::from(it)));
        let mut longer = first.iter().flat_map(|it| &it.1).take_while(|&&length| length > bytes);
        longer.any(|&length| text.get(..length).is_some_and(|name| self.label(name).is_some()))
    }

    /// Gives `visit` each token of a text, with its label if it is one of these symbols.
    ///
    /// # Errors
    /// The first error of `visit`.
    #[inline]
    pub fn cut<E>(
        &self,
        tokens: Tokens,
        mut text: &str,
        mut visit: impl FnMut(&str, Option<Label>) -> Result<(), E>,
    ) -> Result<(), E> {
        if tokens == Tokens::Words {
            return text.split_whitespace().try_for_each(|word| visit(word, self.label(word)));
        }
        while let Some(first) = text.chars().next() {
            let found = self.longest(text).filter(|_| tokens != Tokens::Bytes || first.is_ascii());
            let (token, rest) = text.split_at(found.map_or(first.len_utf8(), |(_, length)| length));
            if tokens == Tokens::Bytes && !first.is_ascii() {
                token.bytes().map(byte_name).try_for_each(|name| visit(name, self.label(name)))?;
            } else {
                visit(token, found.map(|(label, _)| label))?;
            }
            text = rest;
        }
        Ok(())
    }

    /// The labels that a text's tokens have in an alphabet, which gains those that it lacks.
    ///
    /// # Errors
    /// If the alphabet is bare ids and a token is no number.
    pub fn intern(
        &self,
        tokens: Tokens,
        text: &str,
        alphabet: &mut Alphabet,
    ) -> Result<Vec<Label>> {
        let mut labels = Vec::new();
        self.cut(tokens, text, |token, _| alphabet.intern(token).map(|label| labels.push(label)))?;
        Ok(labels)
    }
}
