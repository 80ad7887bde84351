//! From a packed key to its state's number.

use std::mem::take;

use wmta_core::StateId;
use wmta_core::internal::{prefetch, reserve_ahead};

use super::packing::Packing;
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

    /// Changes from hashing to an array, once that has at most `sparseness` entries for each key met.
    pub fn review(
        &mut self,
        packing: &Packing,
        keys: &[u64],
        sparseness: u64,
        spare: &mut SpareIds,
    ) {
        let affordable = (sparseness * keys.len() as u64).min(1 << MAX_DENSE_BITS);
        if matches!(self, Self::Hashed(_)) && 1 << packing.bits <= affordable {
            std::mem::replace(self, Self::dense(packing, spare)).recycle(keys, spare);
            self.number(keys, &mut Vec::new(), &mut Vec::new());
        }
    }

    /// Gives up its memory, with the entries of `keys` back at zero.
    pub fn recycle(self, keys: &[u64], spare: &mut SpareIds) {
        match self {
            Self::Dense(mut ids) => {
                keys.iter().for_each(|&key| ids[key as usize] = 0);
                spare.zeros = ids;
            }
            Self::Hashed(slots) => spare.slots = slots.into_spare(),
        }
    }

    pub fn bytes(&self) -> usize {
        match self {
            Self::Dense(ids) => size_of_val(&ids[..]),
            Self::Hashed(slots) => slots.bytes(),
        }
    }

    /// Appends the number of each of `wanted`. A key that is not among `keys` is added.
    pub fn number(&mut self, wanted: &[u64], keys: &mut Vec<u64>, numbers: &mut Vec<StateId>) {
        reserve_ahead(keys, wanted.len());
        for wanted in wanted.chunks(FETCHED) {
            match self {
                Self::Dense(ids) => number_in_array(ids, wanted, keys, numbers),
                Self::Hashed(slots) => slots.number(wanted, keys, numbers),
            }
        }
    }
}

#[inline(always)]
fn number_in_array(
    ids: &mut [u32],
    wanted: &[u64],
    keys: &mut Vec<u64>,
    numbers: &mut Vec<StateId>,
) {
    if ids.len() > CACHED_ENTRIES {
        wanted.iter().for_each(|&key| prefetch(ids, key as usize));
    }
    numbers.extend(wanted.iter().map(|&key| {
        let id = &mut ids[key as usize];
        if *id == 0 {
            keys.push(key);
            *id = keys.len() as u32;
        }
        StateId::new(id.wrapping_sub(1))
    }));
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
