//! What rules read: the feasible pairs or tuples, each under a number, and classes of them.

use std::hash::Hash;

use rustc_hash::FxHashMap;
use wmta_core::internal::Flag;
use wmta_core::{Alphabet, Label, Result, SymbolTable, Tokens};

/// The letter at both ends of a word. It has no symbol on any tape.
pub const EDGE: usize = 0;

#[derive(Debug)]
pub struct Letters {
    alphabet: Alphabet,
    tape_names: Vec<String>,
    /// The labels of each letter.
    labels: Vec<Vec<Label>>,
    /// For each tape, the letters but the edge that have a label there.
    by_label: Vec<FxHashMap<Label, Vec<usize>>>,
    of_operand: Vec<usize>,
    has_flag: Vec<bool>,
}

impl Letters {
    /// The edge, and then these tuples. One that has an unknown symbol has it on every tape.
    pub fn new(
        table: SymbolTable,
        tapes: usize,
        tape_names: Vec<String>,
        tuples: Vec<Vec<Label>>,
    ) -> Result<Self> {
        let labels = [vec![vec![Label::EPSILON; tapes]], tuples].concat();
        let mut by_label = vec![FxHashMap::<Label, Vec<usize>>::default(); tapes];
        for (letter, own) in labels.iter().enumerate().skip(1) {
            for (index, &label) in by_label.iter_mut().zip(own) {
                index.entry(label).or_default().push(letter);
            }
        }
        let is_flag = |&label: &Label| table.name(label).and_then(Flag::parse).is_some();
        let has_flag = Vec::from_iter(labels.iter().map(|own| own.iter().any(is_flag)));
        let of_operand = (1..labels.len()).filter(|&letter| !has_flag[letter]).collect();
        let is_open = labels.iter().any(|own| own[0].is_unknown());
        let alphabet = if is_open { Alphabet::open(table)? } else { table.into() };
        Ok(Self { alphabet, tape_names, labels, by_label, of_operand, has_flag })
    }

    pub fn count(&self) -> usize {
        self.labels.len()
    }

    pub fn tapes(&self) -> usize {
        self.by_label.len()
    }

    pub fn tape_names(&self) -> &[String] {
        &self.tape_names
    }

    pub fn alphabet(&self) -> &Alphabet {
        &self.alphabet
    }

    pub fn alphabets(&self) -> Vec<Alphabet> {
        vec![self.alphabet.clone().with_tokens(Tokens::Chars); self.tapes()]
    }

    #[inline]
    pub fn label(&self, letter: usize, tape: usize) -> Label {
        self.labels[letter][tape]
    }

    pub fn labels(&self, letter: usize) -> &[Label] {
        &self.labels[letter]
    }

    #[inline]
    pub fn with(&self, tape: usize, label: Label) -> &[usize] {
        self.by_label[tape].get(&label).map_or(&[], Vec::as_slice)
    }

    /// Those that are arcs of an operand. The other operands obey and erase their flags, so none meets a flag.
    pub(super) fn of_operand(&self) -> &[usize] {
        &self.of_operand
    }

    pub(super) fn has_flag(&self, letter: usize) -> bool {
        self.has_flag[letter]
    }

    /// The label of a symbol of a feasible pair.
    pub fn known(&self, name: &str) -> Option<Label> {
        self.alphabet.table()?.label(name)
    }

    /// A letter as a grammar writes it, without escapes.
    pub fn spelt(&self, letter: usize) -> String {
        let name = |&label: &Label| match label {
            Label::EPSILON => "0".into(),
            _ if label.is_unknown() => "?".into(),
            _ => self.alphabet.name(label).into_owned(),
        };
        match letter {
            EDGE => ".#.".into(),
            _ => spelt(Vec::from_iter(self.labels[letter].iter().map(name))),
        }
    }
}

/// The names with colons between, or one name for a pair of equal ones.
pub(super) fn spelt(mut names: Vec<String>) -> String {
    if names.len() == 2 {
        names.dedup();
    }
    names.join(":")
}

/// A partition of the letters. Classes are numbered in the order of their first letters.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Classes {
    of: Vec<u16>,
    firsts: Vec<usize>,
}

impl Classes {
    /// Letters are numbered below this.
    pub const MAX_LETTERS: usize = 65_000;

    /// Two of so many letters are in one class just if they have one key.
    pub fn by<K: Eq + Hash>(letters: usize, key: impl Fn(usize) -> K) -> Self {
        let (mut numbers, mut firsts) = (FxHashMap::default(), Vec::new());
        let mut number = |letter| {
            *numbers.entry(key(letter)).or_insert_with(|| {
                firsts.push(letter);
                firsts.len() as u16 - 1
            })
        };
        Self { of: (0..letters).map(&mut number).collect(), firsts }
    }

    /// The classes, split by a further key.
    #[must_use]
    pub fn split<K: Eq + Hash>(&self, key: impl Fn(usize) -> K) -> Self {
        Self::by(self.of.len(), |letter| (self.of[letter], key(letter)))
    }

    #[inline]
    pub fn of(&self, letter: usize) -> usize {
        self.of[letter].into()
    }

    #[inline]
    pub fn count(&self) -> usize {
        self.firsts.len()
    }

    pub fn letters(&self) -> usize {
        self.of.len()
    }

    /// The first letter of each class.
    pub fn firsts(&self) -> &[usize] {
        &self.firsts
    }
}
