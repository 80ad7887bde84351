//! Splitting what a person types into the symbols of a tape.

use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;
use wmta_core::{Alphabet, Label};

#[derive(Clone, Debug)]
pub(super) struct Splitter {
    exact: Names,
    /// The same names with their accents decomposed.
    normalized: Names,
}

impl Splitter {
    /// Only symbols that stand on the tape count: a longer one that a shared table merely knows
    /// would take the place of the right ones.
    pub fn new(alphabet: &Alphabet, used: &[Label]) -> Self {
        Self {
            exact: Names::new(used.iter().map(|&label| (alphabet.name(label).into_owned(), label))),
            normalized: Names::new(
                used.iter().map(|&label| (alphabet.name(label).nfd().collect(), label)),
            ),
        }
    }

    pub fn split(&self, text: &str) -> Option<Vec<Label>> {
        self.exact.split(text)
    }

    pub fn split_normalized(&self, text: &str) -> Option<Vec<Label>> {
        self.normalized.split(&text.nfd().collect::<String>())
    }
}

#[derive(Clone, Debug)]
struct Names {
    labels: FxHashMap<String, Label>,
    /// The distinct lengths of the names in bytes, longest first.
    lengths: Vec<usize>,
}

impl Names {
    fn new(names: impl Iterator<Item = (String, Label)>) -> Self {
        let labels: FxHashMap<String, Label> = names.collect();
        let mut lengths: Vec<usize> = labels.keys().map(String::len).collect();
        lengths.sort_unstable_by(|a, b| b.cmp(a));
        lengths.dedup();
        Self { labels, lengths }
    }

    fn split(&self, mut text: &str) -> Option<Vec<Label>> {
        let mut labels = Vec::new();
        while !text.is_empty() {
            let longest = self
                .lengths
                .iter()
                .find_map(|&length| Some((*self.labels.get(text.get(..length)?)?, length)));
            text = match longest {
                Some((label, length)) => {
                    labels.push(label);
                    &text[length..]
                }
                None => text.strip_prefix(char::is_whitespace)?,
            };
        }
        Some(labels)
    }
}
