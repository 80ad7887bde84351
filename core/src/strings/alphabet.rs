use std::borrow::Cow;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::unknown::{self, Symbol};
use crate::diagnostics::excerpt;
use crate::text::code_units::CodeUnit;
use crate::{Error, Label, Result, SymbolTable, Tokens};

/// What the labels of one tape mean: the names in a shared [`SymbolTable`], or bare ids.
///
/// An [open](Self::open) alphabet also has labels for the symbols that its table lacks. Cloning
/// shares the table, and tapes with equal tables cost nothing to join.
///
/// It may also record how the tape's text is [cut into symbols](Self::tokens). That is no part of what
/// labels mean, so it does not count when alphabets are compared.
#[derive(Clone, Debug)]
pub struct Alphabet {
    table: Option<Arc<SymbolTable>>,
    is_open: bool,
    tokens: Option<Tokens>,
}

impl PartialEq for Alphabet {
    fn eq(&self, other: &Self) -> bool {
        self.is_open == other.is_open && self.has_table_of(other)
    }
}

impl Eq for Alphabet {}

impl Alphabet {
    /// The alphabet in which a label is only a number.
    pub const fn ids() -> Self {
        Self { table: None, is_open: false, tokens: None }
    }

    /// The alphabet of these known symbols, in which [`Label::unknown`] stands for any other.
    ///
    /// # Errors
    /// If the table uses an id of an unknown symbol.
    ///
    /// # Examples
    /// ```
    /// use wmta_core::{Alphabet, Builder, Label, semiring::{One, Tropical}};
    ///
    /// // Copies any symbol but a.
    /// let alphabet = Alphabet::open(["a"].into_iter().collect())?;
    /// let mut builder = Builder::with_alphabets([alphabet.clone(), alphabet]);
    /// let state = builder.add_state();
    /// builder.add_labelled_arc(state, state, &[Label::unknown(1); 2], Tropical::<f64>::one());
    /// assert!(builder.build()?.is_open());
    /// # Ok::<(), wmta_core::Error>(())
    /// ```
    pub fn open(known: SymbolTable) -> Result<Self> {
        if let Some((label, name)) = known.iter().find(|(label, _)| label.is_unknown()) {
            return Err(Error::Invalid(format!(
                "the symbol `{}` has the id {}, which an open alphabet keeps for an unknown symbol",
                excerpt(name),
                label.id()
            )));
        }
        Ok(Self::from(known).opened(true))
    }

    /// Whether it has labels for unknown symbols.
    pub fn is_open(&self) -> bool {
        self.is_open
    }

    /// How its tape's text is cut into symbols, if that is recorded. If not, it is inferred from the tape.
    pub fn tokens(&self) -> Option<Tokens> {
        self.tokens
    }

    /// The same alphabet with this tokenization, or with none.
    #[must_use]
    pub fn with_tokens(self, tokens: impl Into<Option<Tokens>>) -> Self {
        Self { tokens: tokens.into(), ..self }
    }

    pub(crate) fn set_tokens(&mut self, tokens: Option<Tokens>) {
        self.tokens = tokens;
    }

    /// This alphabet in the place of each of some others, with that one's tokenization.
    #[doc(hidden)]
    pub fn in_place_of(&self, others: &[Self]) -> Vec<Self> {
        others.iter().map(|other| self.clone().with_tokens(other.tokens)).collect()
    }

    /// The number of the unknown symbol that a label is, if it is one.
    #[inline]
    pub fn unknown_number(&self, label: Label) -> Option<u16> {
        label.unknown_number().filter(|_| self.is_open)
    }

    /// The table of names, or `None` for bare ids.
    pub fn table(&self) -> Option<&SymbolTable> {
        self.table.as_deref()
    }

    /// The name of a label: empty for ε, and its decimal digits for an id without a name.
    ///
    /// Unknown symbol 1 is `@_IDENTITY_SYMBOL_@`, as in foma, number 2 is `@_IDENTITY_SYMBOL_2_@`,
    /// and so on. No symbol that an open machine knows has such a name.
    #[inline]
    pub fn name(&self, label: Label) -> Cow<'_, str> {
        match self.table().and_then(|table| table.name(label)) {
            Some(name) => name.into(),
            None if label.is_epsilon() => "".into(),
            None if self.is_open && label.is_unknown() => {
                Symbol::Unknown(label.unknown_number()).name()
            }
            None => label.id().to_string().into(),
        }
    }

    /// The label of a name. With bare ids, a name is a number.
    pub fn label(&self, name: &str) -> Option<Label> {
        match self.table() {
            Some(table) if self.is_open => {
                unknown::number_of(name).map(Label::unknown).or_else(|| table.label(name))
            }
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
        match (self.label(name), &mut self.table) {
            (Some(label), _) => Ok(label),
            (None, Some(table)) => Ok(Arc::make_mut(table).intern(name)),
            (None, None) => Err(Error::Invalid(format!(
                "`{}` is not an id, a whole number below 2^32, and this tape has no names",
                excerpt(name)
            ))),
        }
    }

    /// The same labels without a name.
    #[doc(hidden)]
    #[must_use]
    pub fn without(&self, name: &str) -> Self {
        let table = self.table().filter(|table| table.label(name).is_some());
        let fewer = table.map(|table| Arc::new(table.filtered(|_, own| own != name)));
        Self { table: fewer.or_else(|| self.table.clone()), ..*self }
    }

    pub(crate) fn table_mut(&mut self) -> Option<&mut SymbolTable> {
        self.table.as_mut().map(Arc::make_mut)
    }

    /// The same table, with or without labels for unknown symbols.
    pub(crate) fn opened(self, is_open: bool) -> Self {
        Self { is_open, ..self }
    }

    /// The symbols of an open alphabet. Its table may also have the names by which another tool's
    /// file meant unknown ones, so that they are written back under the same ids.
    pub(crate) fn known(&self) -> impl Iterator<Item = (Label, &str)> {
        self.table()
            .into_iter()
            .flat_map(SymbolTable::iter)
            .filter(|(_, name)| !unknown::is_reserved(name))
    }

    /// Whether both have the same names under the same ids, or both have none.
    pub(crate) fn has_table_of(&self, other: &Self) -> bool {
        self.table == other.table
    }

    /// One of these labels that the table has no name for, if there is a table and such a label.
    pub(crate) fn first_missing(&self, labels: &[Label]) -> Option<Label> {
        let table = self.table()?;
        labels
            .iter()
            .copied()
            .find(|&label| !table.contains(label) && self.unknown_number(label).is_none())
    }

    /// Whether the labels of the two alphabets can be compared as they are.
    ///
    /// # Errors
    /// If one has names and the other bare ids. An empty table goes with either.
    #[doc(hidden)]
    pub fn shares_ids_with(&self, other: &Self) -> Result<bool> {
        match (self.table(), other.table()) {
            (Some(own), Some(others)) => {
                Ok(own.is_empty() || others.is_empty() || self.has_table_of(other))
            }
            (Some(table), None) | (None, Some(table)) if !table.is_empty() => {
                Err(Error::NamesAndIds)
            }
            _ => Ok(true),
        }
    }

    /// Adds the symbols that `labels` name in another alphabet, and tells their labels here.
    ///
    /// If either is open, their machines must have agreed on what is known.
    ///
    /// # Errors
    /// If one has names and the other bare ids.
    #[doc(hidden)]
    pub fn absorb(&mut self, other: &Self, labels: &[Label]) -> Result<Relabelling> {
        let mut changed = FxHashMap::default();
        self.tokens = Tokens::agreed([self, other].into_iter());
        self.is_open |= other.is_open;
        if self.table().is_some_and(SymbolTable::is_empty)
            && (!self.is_open || other.table().is_some())
        {
            self.table = other.table.clone();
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
        let tokens = CodeUnit::of(&table).map(CodeUnit::tokens);
        Self { table: Some(Arc::new(table)), is_open: false, tokens }
    }
}

/// The labels that one alphabet's symbols have in another.
#[derive(Clone, Debug, Default)]
pub struct Relabelling(FxHashMap<Label, Label>);

impl Relabelling {
    /// From some labels of one alphabet to those of the same names in another, where it has them.
    pub fn by_name(
        labels: impl IntoIterator<Item = Label>,
        from: &Alphabet,
        to: &Alphabet,
    ) -> Self {
        let is_extended = to.table().zip(from.table()).is_some_and(|(to, from)| to.extends(from));
        if is_extended {
            return Self::default();
        }
        Self(
            labels
                .into_iter()
                .filter_map(|label| Some((label, to.label(&from.name(label))?)))
                .collect(),
        )
    }

    /// The new label.
    #[inline]
    pub fn apply(&self, label: Label) -> Label {
        if self.0.is_empty() { label } else { self.0.get(&label).copied().unwrap_or(label) }
    }
}
