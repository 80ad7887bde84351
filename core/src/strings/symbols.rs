use std::collections::BTreeMap;
use std::fmt;
use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::diagnostics::excerpt;
use crate::text::code_units::byte_named;
use crate::{Error, Result};

/// A symbol's number on one tape, or ε.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Label(u32);

const FIRST_UNKNOWN: u32 = 0xffff_0000;

impl Label {
    /// The empty string. Its id is 0.
    pub const EPSILON: Self = Self(0);

    /// The label with this id.
    #[inline]
    pub const fn new(id: u32) -> Self {
        Self(id)
    }

    /// Unknown symbol `number` of an arc, in an [open](crate::Alphabet::open) alphabet.
    ///
    /// Equal numbers on an arc are one symbol, and different numbers are different symbols. A
    /// machine numbers them from 1, in the order of its tapes. In a closed alphabet these ids, the
    /// highest 2¹⁶, are ids like any other.
    #[inline]
    pub const fn unknown(number: u16) -> Self {
        Self(FIRST_UNKNOWN + number as u32)
    }

    /// The inverse of [`unknown`](Self::unknown), for a label of an open alphabet.
    #[doc(hidden)]
    #[inline]
    pub const fn unknown_number(self) -> Option<u16> {
        if self.is_unknown() { Some(self.0 as u16) } else { None }
    }

    /// Whether a label of an open alphabet is an unknown symbol.
    #[doc(hidden)]
    #[inline]
    pub const fn is_unknown(self) -> bool {
        self.0 >= FIRST_UNKNOWN
    }

    /// The label's id.
    #[inline]
    pub const fn id(self) -> u32 {
        self.0
    }

    /// Whether this is ε.
    #[inline]
    pub const fn is_epsilon(self) -> bool {
        self.0 == 0
    }
}

/// Names for labels, one to one. The empty name is ε.
///
/// # Examples
/// ```
/// use wmta_core::SymbolTable;
///
/// let mut table = SymbolTable::new();
/// let cat = table.intern("cat");
/// assert_eq!(table.label("cat"), Some(cat));
/// assert_eq!(table.name(cat), Some("cat"));
/// ```
#[derive(Clone, Default)]
pub struct SymbolTable {
    /// All names end to end, so that comparing two tables is a comparison of bytes.
    text: String,
    ends: Vec<usize>,
    labels: Vec<Label>,
    by_name: HashTable<u32>,
    /// The entries whose id is not their position plus one, as in a table with gaps.
    displaced: FxHashMap<Label, u32>,
    /// No id below this one is free.
    last_given: u32,
    has_bytes: bool,
    origin: Origin,
}

/// What OpenFst's tables have besides symbols. It is kept to read files by, and to be written back.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Origin {
    pub title: String,
    /// The name of id 0, if it has one.
    pub epsilon_name: Option<String>,
    /// Each further name of an id.
    pub aliases: BTreeMap<String, Label>,
    /// A name that stood again with another id, which it does not have.
    pub repeated: Option<String>,
    /// The ids that its file had on arcs and not in the table, which are named by their digits.
    pub nameless: Vec<Label>,
}

impl Default for Origin {
    fn default() -> Self {
        Self {
            title: "wmta".into(),
            epsilon_name: Some("<eps>".into()),
            aliases: BTreeMap::new(),
            repeated: None,
            nameless: Vec::new(),
        }
    }
}

impl SymbolTable {
    /// The ids that a file's table lacked, and that were named by their digits when it was read.
    #[doc(hidden)]
    pub fn nameless_ids(&self) -> &[Label] {
        &self.origin().nameless
    }

    /// Whether a name stands for a byte beyond ASCII. Every operation asks, so the table is not searched.
    #[doc(hidden)]
    pub fn has_bytes(&self) -> bool {
        self.has_bytes
    }

    /// A table with no symbols.
    pub fn new() -> Self {
        Self::default()
    }

    /// The number of symbols, without ε.
    pub fn len(&self) -> usize {
        self.labels.len()
    }

    /// Whether the table has no symbols.
    pub fn is_empty(&self) -> bool {
        self.labels.is_empty()
    }

    /// The label of a name, which gets the least free id if it is new.
    pub fn intern(&mut self, name: &str) -> Label {
        self.label(name).unwrap_or_else(|| {
            while self.contains(Label(self.last_given)) {
                self.last_given += 1;
            }
            self.append(name, Label(self.last_given))
        })
    }

    /// Gives a name a chosen label.
    ///
    /// # Errors
    /// If the name or the label already stands for something else.
    pub fn insert(&mut self, name: &str, label: Label) -> Result<()> {
        match (self.label(name), self.name(label)) {
            (None, None) => {
                self.append(name, label);
                Ok(())
            }
            (Some(known), _) if known == label => Ok(()),
            (Some(known), _) => Err(Error::Invalid(format!(
                "the symbol `{}` has two ids, {} and {}",
                excerpt(name),
                known.0,
                label.0
            ))),
            (_, Some(known)) => Err(Error::Invalid(format!(
                "the id {} has two names, `{}` and `{}`",
                label.0,
                excerpt(known),
                excerpt(name)
            ))),
        }
    }

    /// The label of a name.
    pub fn label(&self, name: &str) -> Option<Label> {
        if name.is_empty() {
            return Some(Label::EPSILON);
        }
        let hash = FxBuildHasher.hash_one(name);
        let entry =
            self.by_name.find(hash, |&entry| entry_name(&self.text, &self.ends, entry) == name)?;
        Some(self.labels[*entry as usize])
    }

    /// The name of a label.
    #[inline]
    pub fn name(&self, label: Label) -> Option<&str> {
        let Some(usual) = label.0.checked_sub(1) else { return Some("") };
        let in_place = self.labels.get(usual as usize) == Some(&label);
        let entry = if in_place { usual } else { *self.displaced.get(&label)? };
        Some(entry_name(&self.text, &self.ends, entry))
    }

    /// Whether a label has a name.
    #[inline]
    pub fn contains(&self, label: Label) -> bool {
        if self.displaced.is_empty() {
            label.0 as usize <= self.len()
        } else {
            self.name(label).is_some()
        }
    }

    /// The symbols in the order they were added.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (Label, &str)> + Clone {
        self.iter_from(0)
    }

    /// The symbols that were added after the first `count`.
    pub(crate) fn iter_from(
        &self,
        count: usize,
    ) -> impl ExactSizeIterator<Item = (Label, &str)> + Clone {
        let entries = self.labels.iter().enumerate().skip(count);
        entries.map(|(entry, &label)| (label, entry_name(&self.text, &self.ends, entry as u32)))
    }

    /// Whether this table is another with more symbols added.
    pub(crate) fn extends(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
            || self.labels.starts_with(&other.labels)
                && self.ends.starts_with(&other.ends)
                && self.text.starts_with(&other.text)
    }

    /// The table with only some of its symbols, under the same ids.
    pub(crate) fn filtered(&self, keep: impl Fn(Label, &str) -> bool) -> Self {
        let origin = Origin { aliases: BTreeMap::new(), ..self.origin.clone() };
        let mut table = Self { origin, ..Self::default() };
        self.iter()
            .filter(|&(label, name)| keep(label, name))
            .for_each(|(label, name)| _ = table.append(name, label));
        table
    }

    /// The label of a name, or of a further one that the table's file gave it.
    pub(crate) fn label_or_alias(&self, name: &str) -> Option<Label> {
        self.label(name).or_else(|| self.origin.aliases.get(name).copied())
    }

    pub(crate) fn origin(&self) -> &Origin {
        &self.origin
    }

    pub(crate) fn origin_mut(&mut self) -> &mut Origin {
        &mut self.origin
    }

    fn append(&mut self, name: &str, label: Label) -> Label {
        let entry = self.labels.len() as u32;
        self.has_bytes |= byte_named(name).is_some();
        self.text.push_str(name);
        self.ends.push(self.text.len());
        self.labels.push(label);
        if label.0 != entry + 1 {
            self.displaced.insert(label, entry);
        }
        let hash = |&entry: &u32| FxBuildHasher.hash_one(entry_name(&self.text, &self.ends, entry));
        self.by_name.insert_unique(hash(&entry), entry, hash);
        label
    }
}

#[inline]
fn entry_name<'a>(text: &'a str, ends: &[usize], entry: u32) -> &'a str {
    let start = entry.checked_sub(1).map_or(0, |before| ends[before as usize]);
    &text[start..ends[entry as usize]]
}

/// Tables are equal if they got the same symbols with the same ids in the same order.
impl PartialEq for SymbolTable {
    fn eq(&self, other: &Self) -> bool {
        self.ends == other.ends && self.text == other.text && self.labels == other.labels
    }
}

impl Eq for SymbolTable {}

impl fmt::Debug for SymbolTable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.iter().map(|(label, name)| (label.0, name))).finish()
    }
}

impl<S: AsRef<str>> FromIterator<S> for SymbolTable {
    fn from_iter<I: IntoIterator<Item = S>>(names: I) -> Self {
        let mut table = Self::new();
        for name in names {
            table.intern(name.as_ref());
        }
        table
    }
}
