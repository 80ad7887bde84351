//! How a grammar is read.

use std::str::FromStr;

use wmta_core::{Error, Limits};

/// Whose reading counts where wmta, foma and HFST differ.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dialect {
    /// Operators mean what their definitions say, and a mistake is an error.
    #[default]
    Wmta,
    /// foma's, with a note at each place where that matters. Code points are kept as they are.
    Foma,
    /// That of `hfst-xfst` and `hfst-lexc`. Code points are kept as they are, and a mistake is an error.
    Hfst,
}

/// Reads `wmta`, `foma` or `hfst`.
impl FromStr for Dialect {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        match name {
            "wmta" => Ok(Self::Wmta),
            "foma" => Ok(Self::Foma),
            "hfst" => Ok(Self::Hfst),
            _ => Err(Error::Invalid("the dialects are wmta, foma and hfst".into())),
        }
    }
}

/// The settings of a [`Grammar`](crate::Grammar).
#[derive(Clone, Debug)]
#[must_use]
pub struct Options {
    pub(crate) dialect: Dialect,
    pub(crate) name: Option<String>,
    pub(crate) encoding: Option<String>,
    pub(crate) normalize: bool,
    pub(crate) allows_reads: bool,
    pub(crate) allows_writes: bool,
    pub(crate) resolves: bool,
    pub(crate) lists_conflicts: bool,
    pub(crate) limits: Limits,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            dialect: Dialect::default(),
            name: None,
            encoding: None,
            normalize: true,
            allows_reads: true,
            allows_writes: false,
            resolves: false,
            lists_conflicts: false,
            limits: Limits::default(),
        }
    }
}

impl Options {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Chooses the dialect.
    pub fn dialect(self, dialect: Dialect) -> Self {
        Self { dialect, ..self }
    }

    /// Takes this definition as the result, and not the top of the stack.
    pub fn name(self, name: &str) -> Self {
        Self { name: Some(name.into()), ..self }
    }

    /// The encoding of the grammar's files, such as `windows-1252`, if it is not UTF-8.
    pub fn encoding(self, label: &str) -> Self {
        Self { encoding: Some(label.into()), ..self }
    }

    /// Whether accents are composed (Unicode's NFC), as they are by default.
    pub fn normalize(self, normalize: bool) -> Self {
        Self { normalize, ..self }
    }

    /// Whether a script may read the files that it names, as it may by default.
    pub fn allow_reads(self, allows_reads: bool) -> Self {
        Self { allows_reads, ..self }
    }

    /// Whether a script may write the files that it names. By default a note says what was skipped.
    pub fn allow_writes(self, allows_writes: bool) -> Self {
        Self { allows_writes, ..self }
    }

    /// Whether, of two two-level rules that demand different pairs, the one with the more specific contexts wins.
    /// By default both hold, so no word can have such a context.
    pub fn resolve(self, resolves: bool) -> Self {
        Self { resolves, ..self }
    }

    /// Whether each two rules that restrict one pair get a note, and not only the first few.
    pub fn conflicts(self, lists_conflicts: bool) -> Self {
        Self { lists_conflicts, ..self }
    }

    /// Bounds each machine on the way.
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }
}
