use std::fmt;

use super::SemiringName;
use crate::diagnostics::excerpt;
use crate::{Alphabet, SymbolTable};

/// What a file may not say about itself. A file that does say is believed, with a note if it differs.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct ReadOptions {
    pub(super) tapes: Option<usize>,
    pub(super) semiring: Option<SemiringName>,
    pub(super) epsilon: Option<String>,
    /// For each tape, of which the last holds for all further ones.
    pub(super) labels: Vec<Labels>,
    pub(super) part: Option<Part>,
    pub(super) encoding: Option<String>,
    /// Whether AT&T text is read as foma and HFST read it, and a further name for ε then.
    pub(super) xerox: Option<Option<String>>,
    /// For the first tape, and for the others.
    tables: [Option<Alphabet>; 2],
}

#[derive(Clone, Debug)]
pub(super) enum Part {
    Place(usize),
    /// A key or, failing that, a place.
    Key(String),
}

impl Part {
    pub fn place(&self) -> Option<usize> {
        match self {
            Self::Place(place) => Some(*place),
            Self::Key(key) => key.parse().ok(),
        }
    }
}

impl fmt::Display for Part {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Place(place) => place.fmt(f),
            Self::Key(key) => excerpt(key).fmt(f),
        }
    }
}

/// What the labels of AT&T text are, or the bare ids of any file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Labels {
    /// Symbols, even if they are digits.
    Names,
    /// OpenFst's ids, with 0 for ε.
    Ids,
    /// Ids that are the bytes of UTF-8 text, as Pynini's are by default. A byte beyond ASCII gets a
    /// name such as `<0xC3>`.
    Bytes,
    /// Ids that are code points, as Pynini's `utf8` tokens are.
    Utf8,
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

    /// Reads AT&T text as foma and HFST do: state 0 is initial, a label is a name, a fourth field is a label,
    /// and ε has only their names, and perhaps this one.
    #[doc(hidden)]
    pub fn xerox(self, epsilon: Option<&str>) -> Self {
        Self { xerox: Some(epsilon.map(String::from)), ..self }
    }

    /// What the labels of every tape are.
    pub fn labels(self, labels: Labels) -> Self {
        self.labels_by_tape(&[labels])
    }

    /// What the labels of each tape are. The last holds for all further tapes.
    pub fn labels_by_tape(self, labels: &[Labels]) -> Self {
        Self { labels: labels.into(), ..self }
    }

    /// Which machine to read from a file that has several, counting from 1.
    pub fn part(self, part: usize) -> Self {
        Self { part: Some(Part::Place(part)), ..self }
    }

    /// The key or name of the machine to read. A number that is no key counts as a [place](Self::part).
    pub fn part_named(self, key: &str) -> Self {
        Self { part: Some(Part::Key(key.into())), ..self }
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

    /// The name of each option that was given, besides the encoding.
    #[doc(hidden)]
    pub fn given(&self) -> impl Iterator<Item = &'static str> {
        let options = [
            ("tapes", self.tapes.is_some()),
            ("semiring", self.semiring.is_some()),
            ("epsilon", self.epsilon.is_some()),
            ("labels", !self.labels.is_empty()),
            ("part", self.part.is_some()),
            ("symbols", self.tables.iter().any(Option::is_some)),
        ];
        options.into_iter().filter_map(|(name, is_given)| is_given.then_some(name))
    }

    pub(super) fn labels_of(&self, tape: usize) -> Option<Labels> {
        self.labels.get(tape).or(self.labels.last()).copied()
    }

    pub(super) fn table_of(&self, tape: usize) -> Option<Alphabet> {
        self.tables[tape.min(1)].clone()
    }
}
