//! A hash table from packed keys to numbers, with linear probing.
//!
//! A general one has its tags apart from its entries and does not tell where a key will lie. So a
//! look-up in a large one misses the cache twice, and neither can be fetched ahead.

use std::hint::select_unpredictable;

use wmta_core::StateId;
use wmta_core::internal::prefetch_each;

const FIRST_SLOTS: usize = 64;
/// A table grows to all the memory that it has, once that is at most this many times what it needs.
const LEAP: usize = 4;
/// A key's slot is fetched this many keys ahead.
const FETCHED: usize = 48;

pub(in crate::compose) struct Slots {
    /// For each slot a key's hash, and its number plus one or else 0. At most half are in use.
    slots: Vec<[u32; 2]>,
    used: usize,
    /// Whether keys have at most 32 bits, so that no two have one hash.
    is_exact: bool,
    /// Room for the hashes of the keys that are being numbered.
    hashes: Vec<u32>,
}

impl Slots {
    /// An empty table, in the memory of `spare`.
    pub fn new(key_bits: u32, mut spare: Vec<[u32; 2]>) -> Self {
        spare.clear();
        spare.resize(FIRST_SLOTS, [0; 2]);
        Self { slots: spare, used: 0, is_exact: key_bits <= u32::BITS, hashes: Vec::new() }
    }

    pub fn into_spare(self) -> Vec<[u32; 2]> {
        self.slots
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.slots[..])
    }

    /// Makes room for this many more keys.
    #[inline]
    fn reserve(&mut self, more: usize) {
        if 2 * (self.used + more) > self.slots.len() {
            let (needed, owned) =
                ((2 * (self.used + more)).next_power_of_two(), self.slots.capacity());
            // What a workspace has needed before, it is likely to need again.
            self.grow(if (needed..=LEAP * needed).contains(&owned) {
                1 << owned.ilog2()
            } else {
                needed
            });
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
            let mut at = home(entry[0], count);
            while self.slots[at][1] != 0 {
                at = (at + 1) & (count - 1);
            }
            self.slots[at] = entry;
        }
    }

    /// Appends the number of each of `wanted`. A key that is not among `keys` is added.
    pub fn number(&mut self, wanted: &[u64], keys: &mut Vec<u64>, numbers: &mut Vec<StateId>) {
        self.reserve(wanted.len());
        let (slots, known) = (&mut self.slots[..], keys.len());
        self.hashes.clear();
        self.hashes.extend(wanted.iter().map(|&key| hash(key)));
        self.hashes.extend([0; FETCHED]);
        let fetch = |slots: &[[u32; 2]], hash| prefetch_each(slots, [home(hash, slots.len())]);
        self.hashes[..FETCHED.min(wanted.len())].iter().for_each(|&hash| fetch(slots, hash));

        // Whether a key is new cannot be predicted, so it is written down either way.
        keys.extend_from_slice(wanted);
        let (room, mut count, start) = (&mut keys[..], known, numbers.len());
        numbers.resize(start + wanted.len(), StateId::new(0));
        let hashes = self.hashes.iter().zip(&self.hashes[FETCHED..]);
        for ((&key, (&hash, &later)), number) in
            wanted.iter().zip(hashes).zip(&mut numbers[start..])
        {
            fetch(slots, later);
            let at = find(slots, self.is_exact, (key, hash), room);
            let is_new = slots[at][1] == 0;
            room[count] = key;
            count += usize::from(is_new);
            let id = select_unpredictable(is_new, count as u32, slots[at][1]);
            (slots[at], *number) = ([hash, id], StateId::new(id.wrapping_sub(1)));
        }
        keys.truncate(count);
        self.used += count - known;
    }
}

/// The slot of one of `keys`, or for another key a free one.
#[inline(always)]
fn find(slots: &[[u32; 2]], is_exact: bool, (key, hash): (u64, u32), keys: &[u64]) -> usize {
    let mut at = home(hash, slots.len());
    loop {
        let [own, id] = slots[at];
        // One branch for both tests, since only their disjunction can be predicted.
        if id.min(own ^ hash) == 0 && (is_exact || id == 0 || keys[id as usize - 1] == key) {
            return at;
        }
        at = (at + 1) & (slots.len() - 1);
    }
}

#[inline(always)]
fn home(hash: u32, slots: usize) -> usize {
    (u64::from(hash).wrapping_mul(slots as u64) >> u32::BITS) as usize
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
        let (mut slots, mut keys) = (Slots::new(41, Vec::new()), Vec::new());
        for _ in 0..2 {
            let mut numbers = Vec::new();
            twins.chunks(7).for_each(|wanted| slots.number(wanted, &mut keys, &mut numbers));
            assert!(numbers.iter().map(|id| id.index()).eq(0..twins.len()));
            assert_eq!(keys, twins);
        }
    }
}
