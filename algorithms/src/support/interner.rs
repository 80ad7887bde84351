//! Numbers for sequences, in the order that they are met. They lie end to end, so none is an allocation of its own.

use std::hash::{BuildHasher, Hash};

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

/// The numbers of sequences that lie elsewhere. Each has its hash, so that growing the table need not read them.
#[derive(Default)]
pub(crate) struct Interner(HashTable<(u32, u32)>);

impl Interner {
    /// The number that has this hash and passes `is_same`; or else `next`, which it then keeps.
    #[inline]
    pub fn intern(&mut self, hash: u64, next: u32, is_same: impl Fn(usize) -> bool) -> u32 {
        let (hash, widen) = (hash as u32, |hash| u64::from(hash) << u32::BITS | u64::from(hash));
        let is_same = |&(number, own): &(u32, u32)| own == hash && is_same(number as usize);
        let entry = self.0.entry(widen(hash), is_same, |&(_, hash)| widen(hash));
        entry.or_insert((next, hash)).get().0
    }
}

/// Tuples of equally many words.
pub(crate) struct TupleTable {
    width: usize,
    words: Vec<u32>,
    ids: Interner,
}

impl TupleTable {
    pub fn new(width: usize) -> Self {
        Self { width, words: Vec::new(), ids: Interner::default() }
    }

    pub fn len(&self) -> usize {
        self.ids.0.len()
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.words[..]) + self.ids.0.allocation_size()
    }

    /// The number of a tuple, which is the next one if the tuple is new.
    #[inline]
    pub fn intern(&mut self, tuple: &[u32]) -> u32 {
        let next = self.len() as u32;
        let stored = |id: usize| &self.words[id * self.width..][..self.width];
        let is_same = |id| stored(id).iter().zip(tuple).all(|(a, b)| a == b);
        let id = self.ids.intern(FxBuildHasher.hash_one(tuple), next, is_same);
        if id == next {
            self.words.extend_from_slice(tuple);
        }
        id
    }

    #[inline]
    pub fn get(&self, id: u32) -> &[u32] {
        &self.words[id as usize * self.width..][..self.width]
    }
}

/// Lists of any length. The empty one has the number 0.
pub struct ListTable<T> {
    items: Vec<T>,
    offsets: Vec<usize>,
    ids: Interner,
}

impl<T> Default for ListTable<T> {
    fn default() -> Self {
        Self { items: Vec::new(), offsets: vec![0, 0], ids: Interner::default() }
    }
}

impl<T: Copy + Ord + Hash> ListTable<T> {
    /// The number of a list, which is the next one if the list is new.
    #[inline]
    pub fn intern(&mut self, list: &[T]) -> u32 {
        if list.is_empty() {
            return 0;
        }
        let (next, Self { items, offsets, ids }) = (self.count(), self);
        let is_same = |id: usize| items[offsets[id]..offsets[id + 1]] == *list;
        let id = ids.intern(FxBuildHasher.hash_one(list), next, is_same);
        if id == next {
            items.extend_from_slice(list);
            offsets.push(items.len());
        }
        id
    }

    /// The number of the set of these items, which it sorts.
    pub fn intern_set(&mut self, items: &mut Vec<T>) -> u32 {
        items.sort_unstable();
        items.dedup();
        self.intern(items)
    }

    /// The list with a number.
    #[inline]
    pub fn get(&self, number: u32) -> &[T] {
        &self.items[self.offsets[number as usize]..self.offsets[number as usize + 1]]
    }

    /// How many lists it has, with the empty one.
    pub fn count(&self) -> u32 {
        self.offsets.len() as u32 - 1
    }

    /// The length of all lists together.
    pub fn size(&self) -> usize {
        self.items.len()
    }
}
