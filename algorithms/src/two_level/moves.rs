//! The states and moves of a lexicon under rules. Nothing here knows a weight.

use std::ops::Range;

use rustc_hash::FxHashMap;
use wmta_core::internal::Flag;
use wmta_core::{Alphabet, Label, StateId};

use super::RuleSet;
use super::states::States;

/// Between two lexical symbols, the lexicon's arcs that the rules do not see come before the insertions, so
/// that the two interleave in one way only.
#[derive(Clone, Copy)]
pub(super) struct State {
    pub lexicon: StateId,
    pub rules: u32,
    has_inserted: bool,
}

pub(super) struct Move {
    /// `None` for an insertion.
    pub arc: Option<usize>,
    /// `None` for an arc that the rules do not see.
    pub letter: Option<usize>,
    pub target: StateId,
}

pub(super) struct Product<'a> {
    pub rules: States,
    pub order: Vec<State>,
    insertions: &'a [usize],
    /// The targets of the lexicon's arcs.
    targets: &'a [StateId],
    /// For each arc of the lexicon, the letters that read its symbol; or `None` if the rules do not see it.
    readers: Vec<Option<&'a [usize]>>,
    numbers: FxHashMap<u64, StateId>,
    found: Vec<(Move, State)>,
}

impl<'a> Product<'a> {
    /// The labels are those of the lexicon's arcs on its last tape.
    pub fn new(
        set: &'a RuleSet,
        targets: &'a [StateId],
        alphabet: &Alphabet,
        labels: &[Label],
    ) -> Self {
        let (letters, mut of_label) = (&**set.letters(), FxHashMap::default());
        let readers_of = |label: Label| match alphabet.table().and_then(|it| it.name(label)) {
            _ if label.is_epsilon() => None,
            Some(name) if let Some(own) = letters.known(name) => Some(letters.with(0, own)),
            Some(name) if Flag::parse(name).is_some() => None,
            _ => Some(letters.with(0, Label::unknown(1))),
        };
        let readers = Vec::from_iter(
            labels.iter().map(|&it| *of_label.entry(it).or_insert_with(|| readers_of(it))),
        );
        let (insertions, (order, numbers, found)) =
            (letters.with(0, Label::EPSILON), Default::default());
        Self { rules: States::new(set), order, insertions, targets, readers, numbers, found }
    }

    pub fn start(&mut self, lexicon: StateId) -> Option<StateId> {
        let rules = self.rules.start()?;
        Some(self.number(State { lexicon, rules, has_inserted: false }))
    }

    #[inline]
    fn number(&mut self, state: State) -> StateId {
        let key = u64::from(state.lexicon.number()) << 32
            | u64::from(state.rules) << 1
            | u64::from(state.has_inserted);
        *self.numbers.entry(key).or_insert_with(|| {
            self.order.push(state);
            StateId::new(self.order.len() as u32 - 1)
        })
    }

    /// `arcs` are those of the lexicon's state.
    pub fn expand(&mut self, state: State, arcs: Range<usize>, moves: &mut Vec<Move>) {
        let (mut found, target) = (std::mem::take(&mut self.found), StateId::new(0));
        for arc in [None].into_iter().chain(arcs.map(Some)) {
            let (lexicon, readers) = match arc {
                Some(arc) => (self.targets[arc], self.readers[arc]),
                None => (state.lexicon, Some(self.insertions)),
            };
            if readers.is_none() && !state.has_inserted {
                found.push((Move { arc, letter: None, target }, State { lexicon, ..state }));
            }
            for &letter in readers.unwrap_or_default() {
                if let Some(rules) = self.rules.next(state.rules, letter) {
                    let next = State { lexicon, rules, has_inserted: arc.is_none() };
                    found.push((Move { arc, letter: Some(letter), target }, next));
                }
            }
        }
        // Numbering them together lets the table's cache misses overlap.
        moves
            .extend(found.drain(..).map(|(own, state)| Move { target: self.number(state), ..own }));
        self.found = found;
    }
}
