//! Matching symbols by name, without rewriting any machine.
//!
//! Each name of the pattern has one alphabet, which is that of its first tape. If an operand is
//! open, all names have the alphabet of every symbol that is known, and [`Label::unknown`] numbers
//! the other symbols of one move.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use wmta_core::semiring::Semiring;
use wmta_core::{Alphabet, Label, Result, Wmta};

/// Among an open operand's own labels, this stands for every unknown symbol.
pub(super) const ANY_UNKNOWN: Label = Label::unknown(1);

/// The strings of the fixed names, in the labels of those names.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Strings {
    /// One for each name, which is empty unless it is fixed.
    pub of_name: SmallVec<[Vec<Label>; 4]>,
    /// In an open join, the alphabet of known symbols with those of the strings added.
    pub alphabet: Option<Alphabet>,
}

/// Between the labels of a tape and those of its name.
pub(in crate::join) enum SymbolMap {
    SameIds,
    ByName { to_name: FxHashMap<Label, Label>, to_tape: FxHashMap<Label, Label> },
}

impl SymbolMap {
    /// # Errors
    /// If names meet bare ids.
    pub fn new<W: Semiring>(machine: &Wmta<W>, tape: usize, name: &Alphabet) -> Result<Self> {
        let own = &machine.alphabets()[tape];
        Ok(if own == name || (!name.is_open() && own.shares_ids_with(name)?) {
            Self::SameIds
        } else if machine.is_open() {
            let known: Vec<Label> =
                machine.known_symbols().filter_map(|it| own.label(it)).collect();
            Self::by_name(&known, own, name)
        } else {
            Self::by_name(machine.labels_on(tape), own, name)
        })
    }

    /// For these labels of a tape, where the name's alphabet has them.
    fn by_name(labels: &[Label], tape: &Alphabet, name: &Alphabet) -> Self {
        let pairs = labels.iter().filter_map(|&own| Some((own, name.label(&tape.name(own))?)));
        let to_name: FxHashMap<Label, Label> = pairs.collect();
        Self::ByName {
            to_tape: to_name.iter().map(|(&own, &shared)| (shared, own)).collect(),
            to_name,
        }
    }

    #[inline]
    pub fn to_name(&self, label: Label) -> Option<Label> {
        match self {
            Self::ByName { to_name, .. } if !label.is_epsilon() => to_name.get(&label).copied(),
            _ => Some(label),
        }
    }

    /// The tape's label for a symbol. With the same ids, the tape's table may lack that.
    #[inline]
    pub fn to_tape(&self, label: Label) -> Option<Label> {
        match self {
            Self::ByName { to_tape, .. } => to_tape.get(&label).copied(),
            Self::SameIds => Some(label),
        }
    }
}
