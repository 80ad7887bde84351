//! From a packed key to its state's number.

use rustc_hash::FxHashMap;
use wmta_core::StateId;
use wmta_core::internal::reserve_ahead;

use super::packing::{Field, Packing};

pub(super) const MAX_DENSE_BITS: u32 = 26;

/// Each key's number plus one, so that fresh zeroed memory means "not met".
pub(in crate::compose) enum Ids {
    Dense(Vec<u32>),
    Hashed(FxHashMap<u64, u32>),
    /// For products in which most states of the largest operand occur once, as a lexicon's do.
    ByLargest {
        /// For each state of that operand, the first product state met with it.
        first: Vec<u32>,
        others: FxHashMap<u64, u32>,
    },
}

impl Ids {
    /// A table for the keys met so far that is faster than hashing them, if there is one. It has at
    /// most `sparseness` entries for each.
    pub fn without_hashing(
        packing: &Packing,
        keys: &[u64],
        sparseness: u64,
        zeros: &mut Vec<u32>,
    ) -> Option<Self> {
        let is_affordable =
            |entries: u64| entries <= (sparseness * keys.len() as u64).min(1 << MAX_DENSE_BITS);
        let mut ids = if is_affordable(1 << packing.bits) {
            Self::Dense(take_zeros(zeros, 1 << packing.bits))
        } else if is_affordable(packing.largest.values()) {
            Self::ByLargest {
                first: take_zeros(zeros, packing.largest.values() as usize),
                others: FxHashMap::default(),
            }
        } else {
            return None;
        };
        ids.number(keys, packing.largest, &mut Vec::new(), &mut Vec::new());
        ids.seldom_hashes(keys.len()).then_some(ids)
    }

    /// Its array, if it has one, with the entries of `keys` back at zero.
    pub fn into_zeros(self, keys: &[u64], largest: Field) -> Option<Vec<u32>> {
        let (mut array, is_dense) = match self {
            Self::Dense(ids) => (ids, true),
            Self::ByLargest { first, .. } => (first, false),
            Self::Hashed(_) => return None,
        };
        keys.iter().for_each(|&key| {
            array[if is_dense { key as usize } else { largest.of(key) as usize }] = 0
        });
        Some(array)
    }

    /// Whether at most half of this many keys are hashed.
    pub fn seldom_hashes(&self, keys: usize) -> bool {
        match self {
            Self::Dense(_) => true,
            Self::Hashed(_) => false,
            Self::ByLargest { others, .. } => 2 * others.len() <= keys,
        }
    }

    pub fn bytes(&self) -> usize {
        let hashed = |table: &FxHashMap<u64, u32>| table.capacity() * (size_of::<(u64, u32)>() + 1);
        match self {
            Self::Dense(ids) => size_of_val(&ids[..]),
            Self::Hashed(ids) => hashed(ids),
            Self::ByLargest { first, others } => size_of_val(&first[..]) + hashed(others),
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
        let start = numbers.len();
        numbers.resize(start + wanted.len(), StateId::new(0));
        let pairs = wanted.iter().zip(&mut numbers[start..]);
        match self {
            Self::Dense(ids) => {
                let ids = &mut ids[..];
                pairs.for_each(|(&key, number)| *number = claim(&mut ids[key as usize], key, keys))
            }
            Self::Hashed(ids) => pairs
                .for_each(|(&key, number)| *number = claim(ids.entry(key).or_insert(0), key, keys)),
            Self::ByLargest { first, others } => pairs.for_each(|(&key, number)| {
                let id = match &mut first[largest.of(key) as usize] {
                    id if *id == 0 || keys[*id as usize - 1] == key => id,
                    _ => others.entry(key).or_insert(0),
                };
                *number = claim(id, key, keys);
            }),
        }
    }
}

/// This many zeros: the spare ones if there is room for them, and otherwise fresh pages.
pub(super) fn take_zeros(spare: &mut Vec<u32>, count: usize) -> Vec<u32> {
    if spare.capacity() < count {
        return vec![0; count];
    }
    spare.resize(count, 0);
    std::mem::take(spare)
}
