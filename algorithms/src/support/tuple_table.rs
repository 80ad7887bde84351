use std::hash::BuildHasher;

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use rustc_hash::FxBuildHasher;

/// Numbers tuples of equally many words in the order they are met. They lie end to end, so none
/// is an allocation of its own.
pub(crate) struct TupleTable {
    width: usize,
    words: Vec<u32>,
    ids: HashTable<u32>,
}

impl TupleTable {
    pub fn new(width: usize) -> Self {
        Self { width, words: Vec::new(), ids: HashTable::new() }
    }

    pub fn len(&self) -> usize {
        self.ids.len()
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.words[..]) + self.ids.allocation_size()
    }

    /// The number of a tuple, which is the next one if the tuple is new.
    #[inline]
    pub fn intern(&mut self, tuple: &[u32]) -> u32 {
        let next = self.ids.len() as u32;
        let stored = |&id: &u32| &self.words[id as usize * self.width..][..self.width];
        let is_same = |id: &u32| stored(id).iter().zip(tuple).all(|(a, b)| a == b);
        match self
            .ids
            .entry(FxBuildHasher.hash_one(tuple), is_same, |id| FxBuildHasher.hash_one(stored(id)))
        {
            Entry::Occupied(entry) => *entry.get(),
            Entry::Vacant(entry) => {
                entry.insert(next);
                self.words.extend_from_slice(tuple);
                next
            }
        }
    }

    #[inline]
    pub fn get(&self, id: u32) -> &[u32] {
        &self.words[id as usize * self.width..][..self.width]
    }
}
