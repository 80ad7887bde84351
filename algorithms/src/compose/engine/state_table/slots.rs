//! A hash table from packed keys to numbers, with linear probing.
//!
//! A general one has its tags apart from its entries and does not tell where a key will lie. So a
//! look-up in a large one misses the cache twice, and neither can be fetched ahead.

use wmta_core::internal::prefetch;

const FIRST_SLOTS: usize = 64;

pub(in crate::compose) struct Slots {
    /// For each slot a key's hash, and its number plus one or else 0. At most half are in use.
    slots: Vec<[u32; 2]>,
    used: usize,
    /// Whether keys have at most 32 bits, so that no two have one hash.
    is_exact: bool,
}

impl Slots {
    /// An empty table, in the memory of `spare`.
    pub fn new(key_bits: u32, mut spare: Vec<[u32; 2]>) -> Self {
        spare.clear();
        spare.resize(FIRST_SLOTS, [0; 2]);
        Self { slots: spare, used: 0, is_exact: key_bits <= u32::BITS }
    }

    pub fn into_spare(self) -> Vec<[u32; 2]> {
        self.slots
    }

    pub fn len(&self) -> usize {
        self.used
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.slots[..])
    }

    /// Makes room for this many more keys.
    #[inline]
    pub fn reserve(&mut self, more: usize) {
        if 2 * (self.used + more) > self.slots.len() {
            self.grow((2 * (self.used + more)).next_power_of_two());
        }
    }

    /// Slots are in order of their hashes, so this reads and writes memory in order.
    fn grow(&mut self, count: usize) {
        let (mut entries, mut found) = (vec![[0; 2]; self.used + 1], 0);
        for &slot in &self.slots {
            entries[found] = slot;
            found += usize::from(slot[1] != 0);
        }
        self.slots.clear();
        self.slots.resize(count, [0; 2]);
        for &entry in &entries[..found] {
            let mut at = self.home(entry[0]);
            while self.slots[at][1] != 0 {
                at = (at + 1) & (count - 1);
            }
            self.slots[at] = entry;
        }
    }

    #[inline(always)]
    pub fn prefetch(&self, key: u64) {
        prefetch(&self.slots, self.home(hash(key)));
    }

    /// The number of one of `keys` plus one; or for another key a 0, which the caller must replace.
    #[inline(always)]
    pub fn entry(&mut self, key: u64, keys: &[u64]) -> &mut u32 {
        let hash = hash(key);
        let mut at = self.probe(self.home(hash), hash);
        while !self.is_exact
            && self.slots[at][1] != 0
            && keys[self.slots[at][1] as usize - 1] != key
        {
            at = self.probe(at + 1, hash);
        }
        let [own, id] = &mut self.slots[at];
        self.used += usize::from(*id == 0);
        *own = hash;
        id
    }

    /// The first slot from `start` on that is free or has this hash.
    #[inline(always)]
    fn probe(&self, start: usize, hash: u32) -> usize {
        let mut at = start & (self.slots.len() - 1);
        // One branch for both tests, since only their disjunction can be predicted.
        while self.slots[at][1].min(self.slots[at][0] ^ hash) != 0 {
            at = (at + 1) & (self.slots.len() - 1);
        }
        at
    }

    #[inline(always)]
    fn home(&self, hash: u32) -> usize {
        (u64::from(hash).wrapping_mul(self.slots.len() as u64) >> u32::BITS) as usize
    }
}

/// On keys of 32 bits, each step can be undone.
#[inline(always)]
fn hash(key: u64) -> u32 {
    const ODD: [u32; 3] = [0x9e37_79b1, 0x85eb_ca6b, 0xc2b2_ae35];
    let folded = key as u32 ^ ((key >> u32::BITS) as u32).wrapping_mul(ODD[0]);
    let mixed = folded.wrapping_mul(ODD[1]);
    (mixed ^ mixed >> 16).wrapping_mul(ODD[2])
}

#[cfg(test)]
mod tests {
    use super::{Slots, hash};

    #[test]
    fn long_keys_with_one_hash_stay_apart() {
        let twins =
            Vec::from_iter((0..500u32).map(|high| {
                u64::from(high) << u32::BITS | u64::from(high.wrapping_mul(0x9e37_79b1))
            }));
        assert!(twins.iter().all(|&key| hash(key) == hash(0)));
        let mut slots = Slots::new(41, Vec::new());
        for (&key, id) in twins.iter().zip(1..) {
            slots.reserve(1);
            assert_eq!(std::mem::replace(slots.entry(key, &twins), id), 0);
        }
        assert!(twins.iter().zip(1..).all(|(&key, id)| *slots.entry(key, &twins) == id));
    }
}
