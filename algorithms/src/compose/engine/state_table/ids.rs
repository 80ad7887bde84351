//! From a packed key to its state's number.

use std::mem::take;

use wmta_core::StateId;
use wmta_core::internal::{prefetch, reserve_ahead};

use super::packing::{Field, Packing};
use super::slots::Slots;

pub(super) const MAX_DENSE_BITS: u32 = 26;

/// The entries of this many keys are fetched together.
const FETCHED: usize = 512;
/// An array with no more entries than this stays in the processor's cache.
const CACHED_ENTRIES: usize = 1 << 17;

/// Each key's number plus one, so that fresh zeroed memory means "not met".
pub(in crate::compose) enum Ids {
    Dense(Vec<u32>),
    Hashed(Slots),
    /// For products in which most states of the largest operand occur once, as a lexicon's do.
    ByLargest {
        /// For each state of that operand, the first product state met with it.
        first: Vec<u32>,
        others: Slots,
    },
}

/// The memory of tables that are no longer needed.
#[derive(Default)]
pub(in crate::compose) struct SpareIds {
    zeros: Vec<u32>,
    slots: Vec<[u32; 2]>,
}

impl Ids {
    pub fn dense(packing: &Packing, spare: &mut SpareIds) -> Self {
        Self::Dense(spare.zeros(1 << packing.bits))
    }

    pub fn hashed(packing: &Packing, spare: &mut SpareIds) -> Self {
        Self::Hashed(Slots::new(packing.bits, take(&mut spare.slots)))
    }

    fn by_largest(packing: &Packing, spare: &mut SpareIds) -> Self {
        let others = Slots::new(packing.bits, take(&mut spare.slots));
        Self::ByLargest { first: spare.zeros(packing.largest.values() as usize), others }
    }

    /// Changes to a faster table for the keys met so far, if there is one. An array may have
    /// `sparseness` entries for each.
    pub fn review(
        &mut self,
        packing: &Packing,
        keys: &[u64],
        sparseness: u64,
        spare: &mut SpareIds,
    ) {
        let is_affordable =
            |entries: u64| entries <= (sparseness * keys.len() as u64).min(1 << MAX_DENSE_BITS);
        let largest = packing.largest;
        let make: fn(&Packing, &mut SpareIds) -> Self = match self {
            Self::Dense(_) => return,
            Self::ByLargest { others, .. } if 2 * others.len() <= keys.len() => return,
            _ if is_affordable(1 << packing.bits) => Self::dense,
            Self::ByLargest { .. } => Self::hashed,
            _ if is_affordable(largest.values()) && is_mostly_distinct(largest, keys) => {
                Self::by_largest
            }
            Self::Hashed(_) => return,
        };
        std::mem::replace(self, Self::Dense(Vec::new())).recycle(keys, largest, spare);
        *self = make(packing, spare);
        self.number(keys, largest, &mut Vec::new(), &mut Vec::new());
    }

    /// Gives up its memory, with the entries of `keys` back at zero.
    pub fn recycle(self, keys: &[u64], largest: Field, spare: &mut SpareIds) {
        match self {
            Self::Dense(mut ids) => {
                keys.iter().for_each(|&key| ids[key as usize] = 0);
                spare.zeros = ids;
            }
            Self::Hashed(slots) => spare.slots = slots.into_spare(),
            Self::ByLargest { mut first, others } => {
                keys.iter().for_each(|&key| first[largest.of(key) as usize] = 0);
                *spare = SpareIds { zeros: first, slots: others.into_spare() };
            }
        }
    }

    pub fn bytes(&self) -> usize {
        match self {
            Self::Dense(ids) => size_of_val(&ids[..]),
            Self::Hashed(slots) => slots.bytes(),
            Self::ByLargest { first, others } => size_of_val(&first[..]) + others.bytes(),
        }
    }

    /// Appends the number of each of `wanted`. A key that is not among `keys` is added.
    pub fn number(
        &mut self,
        wanted: &[u64],
        largest: Field,
        keys: &mut Vec<u64>,
        numbers: &mut Vec<StateId>,
    ) {
        #[inline(always)]
        fn claim(id: &mut u32, key: u64, keys: &mut Vec<u64>) -> StateId {
            if *id == 0 {
                keys.push(key);
                *id = keys.len() as u32;
            }
            StateId::new(id.wrapping_sub(1))
        }
        reserve_ahead(keys, wanted.len());
        for wanted in wanted.chunks(FETCHED) {
            match self {
                Self::Dense(ids) => {
                    let ids = &mut ids[..];
                    if ids.len() > CACHED_ENTRIES {
                        wanted.iter().for_each(|&key| prefetch(ids, key as usize));
                    }
                    numbers
                        .extend(wanted.iter().map(|&key| claim(&mut ids[key as usize], key, keys)));
                }
                Self::Hashed(slots) => slots.number(wanted, keys, numbers),
                Self::ByLargest { first, others } => {
                    let place = |key: u64| largest.of(key) as usize;
                    others.reserve(wanted.len());
                    wanted.iter().for_each(|&key| prefetch(first, place(key)));
                    for &key in wanted {
                        let id = first[place(key)];
                        prefetch(keys, id.saturating_sub(1) as usize);
                        others.prefetch_if(id != 0, key);
                    }
                    numbers.extend(wanted.iter().map(|&key| {
                        let id = match &mut first[place(key)] {
                            id if *id == 0 || keys[*id as usize - 1] == key => id,
                            _ => others.entry(key, keys),
                        };
                        claim(id, key, keys)
                    }));
                }
            }
        }
    }
}

/// Whether a field has at least half as many values among some keys as there are keys.
fn is_mostly_distinct(field: Field, keys: &[u64]) -> bool {
    if 2 * field.values() < keys.len() as u64 {
        return false;
    }
    let mut seen = vec![0u64; field.values().div_ceil(64) as usize];
    for value in keys.iter().map(|&key| field.of(key)) {
        seen[value as usize / 64] |= 1 << (value % 64);
    }
    2 * seen.iter().map(|bits| bits.count_ones() as usize).sum::<usize>() >= keys.len()
}

impl SpareIds {
    /// This many zeros: the spare ones if there is room for them, and otherwise fresh pages.
    fn zeros(&mut self, count: usize) -> Vec<u32> {
        if self.zeros.capacity() < count {
            return vec![0; count];
        }
        self.zeros.resize(count, 0);
        take(&mut self.zeros)
    }
}
