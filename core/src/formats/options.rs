use super::SemiringName;
use crate::{Alphabet, SymbolTable};

/// What a file may not say about itself. A file that does say is believed.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct ReadOptions {
    pub(super) tapes: Option<usize>,
    pub(super) semiring: Option<SemiringName>,
    pub(super) epsilon: Option<String>,
    pub(super) labels: Option<Labels>,
    pub(super) part: Option<usize>,
    pub(super) encoding: Option<String>,
    /// For the first tape, and for the others.
    tables: [Option<Alphabet>; 2],
}

/// What the labels of AT&T text are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Labels {
    /// Symbols, even if they are digits.
    Names,
    /// OpenFst's ids, with 0 for ε.
    Ids,
}

impl ReadOptions {
    /// Everything is found from the content.
    pub fn new() -> Self {
        Self::default()
    }

    /// The number of label columns in AT&T text.
    pub fn tapes(self, tapes: usize) -> Self {
        Self { tapes: Some(tapes), ..self }
    }

    /// The semiring of a text that names none. The default is tropical.
    pub fn semiring(self, semiring: SemiringName) -> Self {
        Self { semiring: Some(semiring), ..self }
    }

    /// The one name that is ε in AT&T text.
    pub fn epsilon(self, name: &str) -> Self {
        Self { epsilon: Some(name.into()), ..self }
    }

    /// Whether the labels of AT&T text are names or ids.
    pub fn labels(self, labels: Labels) -> Self {
        Self { labels: Some(labels), ..self }
    }

    /// Which machine to read from AT&T text that has several, counting from 1.
    pub fn part(self, part: usize) -> Self {
        Self { part: Some(part), ..self }
    }

    /// The encoding of a text without a byte-order mark, such as `windows-1252`. The default is UTF-8.
    pub fn encoding(self, label: &str) -> Self {
        Self { encoding: Some(label.into()), ..self }
    }

    /// Names for the bare ids on every tape.
    pub fn symbols(self, table: SymbolTable) -> Self {
        let shared = Some(Alphabet::from(table));
        Self { tables: [shared.clone(), shared], ..self }
    }

    /// Names for the bare ids on the first tape.
    pub fn input_symbols(mut self, table: SymbolTable) -> Self {
        self.tables[0] = Some(table.into());
        self
    }

    /// Names for the bare ids on the other tapes.
    pub fn output_symbols(mut self, table: SymbolTable) -> Self {
        self.tables[1] = Some(table.into());
        self
    }

    #[doc(hidden)]
    pub fn text_encoding(&self) -> Option<&str> {
        self.encoding.as_deref()
    }

    pub(super) fn table_of(&self, tape: usize) -> Option<Alphabet> {
        self.tables[tape.min(1)].clone()
    }
}
