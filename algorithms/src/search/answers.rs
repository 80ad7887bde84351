//! The room that tuples take.

use wmta_core::internal::Budget;
use wmta_core::{Alphabet, Label, Limits, Result, Tuple};

/// A tuple holds each symbol as a string of its own.
const BYTES_PER_SYMBOL: usize = 64;

#[inline]
fn further_room(name: &str) -> usize {
    (name.len() + BYTES_PER_SYMBOL / 2) / BYTES_PER_SYMBOL
}

/// Counts the symbols of some answers against the limit on arcs. A long name counts as several.
#[derive(Clone, Copy, Debug)]
pub struct AnswerBudget {
    budget: Budget,
    symbols: usize,
}

impl AnswerBudget {
    /// With no answer yet.
    pub fn new(limits: Limits) -> Self {
        Self { budget: Budget::new(limits, 0, BYTES_PER_SYMBOL), symbols: 0 }
    }

    /// The room that a tuple's symbols take, as a number of short ones.
    pub fn size<W: Copy>(tuple: &Tuple<W>) -> usize {
        tuple.strings().iter().flatten().map(|name| 1 + further_room(name)).sum()
    }

    /// The most symbols that it allows.
    pub fn most(self) -> usize {
        self.budget.arcs
    }

    /// Makes room for so many more symbols.
    ///
    /// # Errors
    /// If there is none.
    pub fn reserve(&mut self, symbols: usize) -> Result<()> {
        self.symbols = self.symbols.saturating_add(symbols);
        self.budget.check_work(self.symbols, "symbols in its answers")
    }

    /// The tuple of some strings, for whose symbols there is room already.
    pub(crate) fn spell<'a, W: Copy, S: AsRef<[Label]>>(
        &mut self,
        strings: impl Iterator<Item = (S, &'a Alphabet)>,
        weight: W,
    ) -> Result<Tuple<W>> {
        let mut spell = |(string, alphabet): (S, &Alphabet)| -> Result<Vec<String>> {
            let mut names = Vec::with_capacity(string.as_ref().len());
            for name in string.as_ref().iter().map(|&label| alphabet.name(label)) {
                self.reserve(further_room(&name))?;
                names.push(name.into_owned());
            }
            Ok(names)
        };
        Ok(Tuple::of_names(strings.map(&mut spell).collect::<Result<_>>()?, weight))
    }
}
