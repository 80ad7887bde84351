//! Numbers for lists, in the order that they are met.

use std::hash::{BuildHasher, Hash};

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use rustc_hash::FxBuildHasher;

/// The lists lie end to end, so none is an allocation of its own. The empty one has the number 0.
pub(crate) struct Interner<T> {
    items: Vec<T>,
    offsets: Vec<usize>,
    /// Each number has half of its list's hash beside it, so that growing reads no list.
    numbers: HashTable<(u32, u32)>,
}

impl<T: Copy + Eq + Hash> Interner<T> {
    pub fn new() -> Self {
        Self { items: Vec::new(), offsets: vec![0, 0], numbers: HashTable::new() }
    }

    #[inline]
    pub fn intern(&mut self, list: &[T]) -> u32 {
        if list.is_empty() {
            return 0;
        }
        let (hash, next) = (FxBuildHasher.hash_one(list) as u32, self.offsets.len() as u32 - 1);
        let spread = |hash: u32| u64::from(hash) << 32 | u64::from(hash);
        let is_same = |&(own, number): &(u32, u32)| {
            own == hash
                && self.items[self.offsets[number as usize]..self.offsets[number as usize + 1]]
                    == *list
        };
        match self.numbers.entry(spread(hash), is_same, |&(own, _)| spread(own)) {
            Entry::Occupied(entry) => entry.get().1,
            Entry::Vacant(entry) => {
                entry.insert((hash, next));
                self.items.extend_from_slice(list);
                self.offsets.push(self.items.len());
                next
            }
        }
    }

    /// The number of the set of these items, which it sorts.
    pub fn intern_set(&mut self, items: &mut Vec<T>) -> u32
    where
        T: Ord,
    {
        items.sort_unstable();
        items.dedup();
        self.intern(items)
    }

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
