use std::borrow::Cow;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::diagnostics::excerpt;
use crate::{Error, Label, Result, SymbolTable};

/// What the labels of one tape mean: the names in a shared [`SymbolTable`], or bare ids.
///
/// Cloning shares the table, and tapes with equal tables cost nothing to join.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Alphabet(Option<Arc<SymbolTable>>);

impl Alphabet {
    /// The alphabet in which a label is only a number.
    pub const fn ids() -> Self {
        Self(None)
    }

    /// The table of names, or `None` for bare ids.
    pub fn table(&self) -> Option<&SymbolTable> {
        self.0.as_deref()
    }

    /// The name of a label: empty for ε, and its decimal digits for an id without a name.
    pub fn name(&self, label: Label) -> Cow<'_, str> {
        match self.table().and_then(|table| table.name(label)) {
            Some(name) => name.into(),
            None if label.is_epsilon() => "".into(),
            None => label.id().to_string().into(),
        }
    }

    /// The label of a name. With bare ids, a name is a number.
    pub fn label(&self, name: &str) -> Option<Label> {
        match self.table() {
            Some(table) => table.label(name),
            None if name.is_empty() => Some(Label::EPSILON),
            None => name.parse().ok().map(Label::new),
        }
    }

    /// The names of a string of labels, without its εs.
    pub fn spell(&self, labels: impl IntoIterator<Item = Label>) -> Vec<String> {
        let symbols = labels.into_iter().filter(|label| !label.is_epsilon());
        symbols.map(|label| self.name(label).into_owned()).collect()
    }

    /// The label of a name, which is added to a private copy of the table if it is new.
    ///
    /// # Errors
    /// If the alphabet is bare ids and the name is no number.
    pub fn intern(&mut self, name: &str) -> Result<Label> {
        match (self.label(name), &mut self.0) {
            (Some(label), _) => Ok(label),
            (None, Some(table)) => Ok(Arc::make_mut(table).intern(name)),
            (None, None) => Err(Error::Invalid(format!(
                "`{}` is not an id, a whole number below 2^32, and this tape has no names",
                excerpt(name)
            ))),
        }
    }

    /// One of these labels that the table has no name for, if there is a table and such a label.
    pub(crate) fn first_missing(&self, labels: &[Label]) -> Option<Label> {
        let table = self.table()?;
        labels.iter().copied().find(|&label| !table.contains(label))
    }

    /// Whether the labels of the two alphabets can be compared as they are.
    ///
    /// # Errors
    /// If one has names and the other bare ids. An empty table goes with either.
    #[doc(hidden)]
    pub fn shares_ids_with(&self, other: &Self) -> Result<bool> {
        match (self.table(), other.table()) {
            (Some(own), Some(others)) => Ok(own.is_empty() || others.is_empty() || self == other),
            (Some(table), None) | (None, Some(table)) if !table.is_empty() => {
                Err(Error::NamesAndIds)
            }
            _ => Ok(true),
        }
    }

    /// Adds the symbols that `labels` name in another alphabet, and tells their labels here.
    ///
    /// # Errors
    /// If one has names and the other bare ids.
    #[doc(hidden)]
    pub fn absorb(&mut self, other: &Self, labels: &[Label]) -> Result<Relabelling> {
        let mut changed = FxHashMap::default();
        if self.table().is_some_and(SymbolTable::is_empty) {
            *self = other.clone();
        } else if labels.iter().any(|label| !label.is_epsilon()) && !self.shares_ids_with(other)? {
            for &label in labels {
                if let std::collections::hash_map::Entry::Vacant(entry) = changed.entry(label) {
                    entry.insert(self.intern(&other.name(label))?);
                }
            }
        }
        Ok(Relabelling(changed))
    }
}

/// An alphabet of names, as yet without any.
impl Default for Alphabet {
    fn default() -> Self {
        SymbolTable::new().into()
    }
}

impl From<SymbolTable> for Alphabet {
    fn from(table: SymbolTable) -> Self {
        Self(Some(Arc::new(table)))
    }
}

/// The labels that one alphabet's symbols have in another.
#[derive(Clone, Debug, Default)]
pub struct Relabelling(FxHashMap<Label, Label>);

impl Relabelling {
    /// The new label.
    #[inline]
    pub fn apply(&self, label: Label) -> Label {
        if self.0.is_empty() { label } else { self.0.get(&label).copied().unwrap_or(label) }
    }
}
