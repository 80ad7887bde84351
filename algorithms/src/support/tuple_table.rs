use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::interner::Interner;

/// Numbers tuples of equally many words in the order they are met. They lie end to end, so none
/// is an allocation of its own.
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
        self.ids.len()
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.words[..]) + self.ids.bytes()
    }

    /// The number of a tuple, which is the next one if the tuple is new.
    #[inline]
    pub fn intern(&mut self, tuple: &[u32]) -> u32 {
        let next = self.ids.len() as u32;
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
