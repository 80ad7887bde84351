//! The rows of a list by their string on one tape, for look-up.
//!
//! A dictionary's paths part wherever any tape differs. A walk that knows one tape has to follow all
//! the rows that begin like its input, which are hundreds in a million. A hash table finds just its own.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use wmta_core::semiring::Commutative;
use wmta_core::{Label, Wmta};

use super::is_long_list;
use super::unfolding::Rows;
use crate::join::engine::SymbolMap;

#[derive(Debug)]
pub(crate) struct RowIndex<W> {
    rows: Rows,
    weights: Vec<W>,
    tape: usize,
    /// The first row with each string, and for each row the next with the same one.
    first: HashTable<u32>,
    next: Vec<Option<u32>>,
}

impl<W: Commutative> RowIndex<W> {
    /// `None` unless the machine is a long list without flag diacritics.
    pub fn new(machine: &Wmta<W>, tape: usize) -> Option<Self> {
        let is_wanted = !machine.has_flags() && is_long_list(machine);
        let maps = Vec::from_iter((0..machine.tapes()).map(|_| SymbolMap::SameIds));
        let (rows, weights) = is_wanted.then(|| Rows::of(machine, &maps))?.ok()??;

        let (mut first, mut next) = (HashTable::with_capacity(rows.len()), vec![None; rows.len()]);
        let string = |&row: &u32| rows.string(row as usize, tape);
        for row in (0..rows.len() as u32).rev() {
            let is_same = |other: &u32| string(other) == string(&row);
            let entry = first.entry(hash(string(&row)), is_same, |other| hash(string(other)));
            let later = std::mem::replace(entry.or_insert(row).into_mut(), row);
            next[row as usize] = (later != row).then_some(later);
        }
        Some(Self { rows, weights, tape, first, next })
    }

    pub fn rows_with(&self, string: &[Label]) -> impl Iterator<Item = u32> {
        let first = self.first.find(hash(string), |&row| self.string(row, self.tape) == string);
        std::iter::successors(first.copied(), |&row| self.next[row as usize])
    }

    pub fn string(&self, row: u32, tape: usize) -> &[Label] {
        self.rows.string(row as usize, tape)
    }

    pub fn weight(&self, row: u32) -> W {
        self.weights[row as usize]
    }
}

fn hash(string: &[Label]) -> u64 {
    FxBuildHasher.hash_one(string)
}
