//! A join tree with its machines, ready for any strings: where each part lies in a state.

use std::fmt::Write;

use smallvec::{SmallVec, smallvec};
use wmta_core::internal::KnownSymbols;
use wmta_core::semiring::Commutative;
use wmta_core::{Alphabet, Label, Result};

use super::operand::{Matcher, Reading, Tape};
use crate::construction::state_or_end;
use crate::query::{FixedName, JoinTree, Operand, Role, TapeId};
use crate::support::leftovers::Leftovers;
use crate::support::path_counts::{Count, PathCounts};
use crate::support::symbol_map::SymbolMap;

/// The strings of the fixed names, in the labels of those names.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Strings {
    /// One for each name, which is empty unless it is fixed.
    pub of_name: SmallVec<[Vec<Label>; 4]>,
    /// In an open join, the alphabet of known symbols with those of the strings added.
    pub alphabet: Option<Alphabet>,
}

/// A state is a word for each operand, then a *slot* for each tape of a fixed or a led name, and
/// then the filter's bits.
pub(crate) struct Layout {
    pub tree: JoinTree,
    pub(super) operands: Vec<Matcher>,
    /// For each name, its tapes that have a slot, with that.
    pub slots: Vec<Vec<(TapeId, usize)>>,
    /// The alphabet of each name.
    pub alphabets: Vec<Alphabet>,
    pub(super) filter_start: usize,
    pub width: usize,
}

impl Layout {
    /// # Errors
    /// If names meet bare ids.
    pub fn new<W: Commutative>(tree: JoinTree, machines: &[Operand<W>]) -> Result<Self> {
        let mut tapes = tree.query.tapes();
        // The first tape of a name is the first to read it.
        let order: Vec<usize> =
            tree.groups.iter().flat_map(|group| group.members.clone()).collect();
        let turn = |tape: &TapeId| order.iter().position(|&operand| operand == tape.operand);
        tapes.iter_mut().for_each(|tapes| tapes.sort_by_key(turn));

        let alphabet_of = |tape: TapeId| &machines[tape.operand].symbols().alphabets()[tape.tape];
        let alphabets: Vec<Alphabet> = match machines.iter().any(Operand::is_open) {
            true => {
                let known =
                    machines.iter().fold(KnownSymbols::default(), |all, it| all.with(it.symbols()));
                vec![known.alphabet()?; tapes.len()]
            }
            false => tapes.iter().map(|tapes| alphabet_of(tapes[0]).clone()).collect(),
        };

        let named = tree.query.named_tapes(machines);
        let alphabets = alphabets.into_iter().zip(0..);
        let alphabets =
            Vec::from_iter(alphabets.map(|(it, name)| it.with_tokens(named.tokens(name))));

        let (mut slots, mut width) = (vec![Vec::new(); tapes.len()], machines.len());
        let (mut operands, obeys_flags) = (Vec::new(), machines.iter().any(Operand::has_flags));
        for (operand, (machine, names)) in machines.iter().zip(&tree.query.operands).enumerate() {
            let mut counts = None;
            let mut own = Vec::new();
            for (tape, &name) in names.iter().enumerate() {
                let id = TapeId { operand, tape };
                let is_first = tapes[name][0] == id;
                let reading = match tree.roles[name] {
                    Role::Private => Reading::Free { is_kept: tree.query.kept.contains(&name) },
                    Role::Synchronous if is_first => Reading::Offers { to: tapes[name][1] },
                    Role::Synchronous => Reading::Follows,
                    Role::Fixed => Reading::Fixed { slot: width },
                    Role::Led => {
                        let range = |stored| {
                            let counts = counts.get_or_insert_with(|| PathCounts::new(stored));
                            counts.range(Count::length(tape))
                        };
                        Reading::Led { slot: width, lengths: machine.as_stored().map(range) }
                    }
                };
                if matches!(tree.roles[name], Role::Fixed | Role::Led) {
                    slots[name].push((id, width));
                    width += 1;
                }
                let map = SymbolMap::to_name(machine.symbols(), tape, &alphabets[name])?;
                own.push(Tape { name, is_first, reading, map });
            }
            operands.push(Matcher::new(machine, own, &alphabets[names[0]], obeys_flags));
        }
        let has_filter = tree.groups.iter().any(|group| group.members.len() > 1);
        let filter_words = if has_filter { machines.len().div_ceil(32) } else { 0 };
        Ok(Self {
            tree,
            operands,
            slots,
            alphabets,
            filter_start: width,
            width: width + filter_words,
        })
    }

    pub fn is_open(&self) -> bool {
        self.alphabets[0].is_open()
    }

    /// The alphabet of a name, with the symbols of the strings if it is open.
    pub fn alphabet<'s>(&'s self, name: usize, strings: &'s Strings) -> &'s Alphabet {
        strings.alphabet.as_ref().unwrap_or(&self.alphabets[name])
    }

    pub fn kept_alphabets(&self, strings: &Strings) -> Vec<Alphabet> {
        let alphabet = |&name: &usize| {
            self.alphabet(name, strings).clone().with_tokens(self.alphabets[name].tokens())
        };
        self.tree.query.kept.iter().map(alphabet).collect()
    }

    /// Whether no label changes between an operand and its names.
    pub fn has_ids_of_its_operands(&self) -> bool {
        let mut tapes = self.operands.iter().flat_map(|operand| &operand.tapes);
        tapes.all(|tape| matches!(tape.map, SymbolMap::SameIds))
    }

    /// The strings of the fixed names from their symbols, unless a tape lacks one.
    pub fn strings(&self, given: &[FixedName]) -> Option<Strings> {
        let mut alphabet = self.is_open().then(|| self.alphabets[0].clone());
        let mut of_name = smallvec![Vec::new(); self.alphabets.len()];
        for (name, symbols) in given {
            let label = |symbol: &String| match &mut alphabet {
                Some(open) => open.intern(symbol).ok().filter(|label| !label.is_unknown()),
                None => self.alphabets[*name].label(symbol),
            };
            let labels =
                symbols.as_ref()?.iter().map(label).filter(|&label| label != Some(Label::EPSILON));
            of_name[*name] = labels.collect::<Option<_>>()?;
        }
        Some(Strings { of_name, alphabet })
    }

    /// The name, the tape and the slot of each tape that has a string, in the order of the names.
    pub fn fixed(&self) -> impl Iterator<Item = (usize, TapeId, usize)> {
        let names = self.slots.iter().enumerate().filter(|it| self.tree.roles[it.0] == Role::Fixed);
        names.flat_map(|(name, slots)| slots.iter().map(move |&(id, slot)| (name, id, slot)))
    }

    /// The symbols of a fixed name.
    pub fn spell(&self, name: usize, strings: &Strings) -> Vec<String> {
        self.alphabet(name, strings).spell(strings.of_name[name].iter().copied())
    }

    /// The symbols of the strings that no operand knows.
    pub(super) fn new_symbols(&self, strings: &Strings) -> Vec<Label> {
        let Some(known) = self.alphabets[0].table().filter(|_| self.is_open()) else {
            return Vec::new();
        };
        let all = strings.alphabet.iter().flat_map(Alphabet::table).flat_map(|table| table.iter());
        all.skip(known.len()).map(|(label, _)| label).collect()
    }

    /// Whether the operands before this one must wait for it.
    #[inline]
    pub(super) fn is_awaited(&self, state: &[u32], operand: usize) -> bool {
        state[self.filter_start + operand / 32] >> (operand % 32) & 1 == 1
    }

    #[inline]
    pub(super) fn set_awaited(&self, state: &mut [u32], operand: usize, is_awaited: bool) {
        if let Some(word) = state.get_mut(self.filter_start + operand / 32) {
            *word = *word & !(1 << (operand % 32)) | u32::from(is_awaited) << (operand % 32);
        }
    }

    /// A state in words.
    pub(super) fn origin(&self, state: &[u32], leftovers: &Leftovers) -> String {
        let states: Vec<String> =
            state[..self.operands.len()].iter().map(|&own| state_or_end(own)).collect();
        let mut text = format!("({}", states.join(", "));
        for (name, slots) in self.slots.iter().enumerate().filter(|(_, slots)| !slots.is_empty()) {
            let show = |&(_, slot): &(TapeId, usize)| match self.tree.roles[name] {
                Role::Fixed => state[slot].to_string(),
                _ => leftovers.spell(state[slot], &self.alphabets[name]),
            };
            let shown: Vec<String> = slots.iter().map(show).collect();
            _ = write!(text, "; {}: {}", self.tree.query.names[name], shown.join(", "));
        }
        for operand in (0..self.operands.len()).filter(|_| self.width > self.filter_start) {
            if self.is_awaited(state, operand) {
                _ = write!(text, "; after T{}", operand + 1);
            }
        }
        text + ")"
    }
}
