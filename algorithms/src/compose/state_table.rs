//! Numbering the states of a product in the order they are met.

use rustc_hash::FxHashMap;
use wmta_core::StateId;
use wmta_core::internal::reserve_boldly;

use super::StateTable;
use super::pick::Pick;
use crate::tuple_table::TupleTable;

/// Clearing an array of 2¹⁶ entries costs less than hashing a thousand arcs.
const DENSE_AT_ONCE_BITS: u32 = 16;
const MAX_DENSE_BITS: u32 = 26;
/// A hash table can give way to an array with up to this many entries for each state met.
const MAX_SPARSENESS: u64 = 128;
const FIRST_REVIEW: usize = 1024;

pub(super) enum States {
    Packed {
        packing: Packing,
        keys: Vec<u64>,
        ids: Ids,
        pending: Vec<u64>,
        /// The number of states at which to look for a better table again.
        review_at: usize,
    },
    /// The operands' states, and then the filter's in two words.
    Tuples { table: TupleTable, scratch: Vec<u32> },
}

/// Each key's number plus one, so that fresh zeroed memory means "not met".
pub(super) enum Ids {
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
    /// A table for the keys met so far that is faster than hashing them, if there is one.
    fn without_hashing(packing: &Packing, keys: &[u64]) -> Option<Self> {
        let is_affordable =
            |entries: u64| entries <= (MAX_SPARSENESS * keys.len() as u64).min(1 << MAX_DENSE_BITS);
        let mut ids = if is_affordable(1 << packing.bits) {
            Self::Dense(vec![0; 1 << packing.bits])
        } else if is_affordable(packing.largest.values()) {
            Self::ByLargest {
                first: vec![0; packing.largest.values() as usize],
                others: FxHashMap::default(),
            }
        } else {
            return None;
        };
        ids.number(keys, packing.largest, &mut Vec::new(), &mut Vec::new());
        (!matches!(&ids, Self::ByLargest { others, .. } if 2 * others.len() > keys.len()))
            .then_some(ids)
    }

    /// Appends the number of each of `wanted`. A key that is not among `keys` is added.
    fn number(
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
        reserve_boldly(keys, wanted.len());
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

/// A key holds the operands' states from the smallest operand's up, and then the filter's. So the
/// keys in use lie close together.
pub(super) struct Packing {
    fields: Vec<Field>,
    largest: Field,
    filter_shift: u32,
    bits: u32,
}

#[derive(Clone, Copy, Default)]
struct Field {
    shift: u32,
    mask: u32,
}

impl Field {
    fn values(self) -> u64 {
        u64::from(self.mask) + 1
    }

    #[inline]
    fn of(self, key: u64) -> u32 {
        (key >> self.shift) as u32 & self.mask
    }
}

impl Packing {
    /// `None` if the keys would not fit 63 bits.
    fn new(filter_bits: u32, operand_bits: &[u32]) -> Option<Self> {
        let mut order: Vec<usize> = (0..operand_bits.len()).collect();
        order.sort_by_key(|&operand| operand_bits[operand]);
        let (mut fields, mut shift) = (vec![Field::default(); order.len()], 0);
        for &operand in &order {
            let bits = operand_bits[operand];
            fields[operand] = Field { shift, mask: ((1u64 << bits) - 1) as u32 };
            shift += bits;
        }
        let bits = shift + filter_bits;
        let largest = fields[*order.last()?];
        (bits < u64::BITS).then_some(Self { fields, largest, filter_shift: shift, bits })
    }
}

impl States {
    /// `operand_bits` tells how many bits each operand's states need.
    pub fn new(choice: StateTable, filter_bits: u32, operand_bits: &[u32]) -> Self {
        let Some(packing) =
            Packing::new(filter_bits, operand_bits).filter(|_| choice != StateTable::Tuples)
        else {
            let table = TupleTable::new(operand_bits.len() + 2);
            return Self::Tuples { table, scratch: Vec::new() };
        };
        let is_dense = match choice {
            StateTable::Auto => packing.bits <= DENSE_AT_ONCE_BITS,
            _ => choice == StateTable::Dense && packing.bits <= MAX_DENSE_BITS,
        };
        let ids = if is_dense {
            Ids::Dense(vec![0; 1 << packing.bits])
        } else {
            Ids::Hashed(FxHashMap::default())
        };
        let review_at =
            if choice == StateTable::Auto && !is_dense { FIRST_REVIEW } else { usize::MAX };
        Self::Packed { packing, keys: Vec::new(), ids, pending: Vec::new(), review_at }
    }

    /// Looks for a better table each time that the states have doubled, which takes linear time in all.
    #[inline]
    fn review(&mut self) {
        if let Self::Packed { packing, keys, ids, review_at, .. } = self
            && keys.len() >= *review_at
        {
            *review_at = 2 * keys.len();
            let has_served = match ids {
                Ids::Dense(_) => true,
                Ids::Hashed(_) => false,
                Ids::ByLargest { others, .. } => 2 * others.len() <= keys.len(),
            };
            if let Some(better) =
                (!has_served).then(|| Ids::without_hashing(packing, keys)).flatten()
            {
                *ids = better;
            }
        }
    }

    #[inline]
    pub fn len(&self) -> usize {
        match self {
            Self::Packed { keys, .. } => keys.len(),
            Self::Tuples { table, .. } => table.len(),
        }
    }

    pub fn bytes(&self) -> usize {
        let hashed = |table: &FxHashMap<u64, u32>| table.capacity() * (size_of::<(u64, u32)>() + 1);
        match self {
            Self::Packed { keys, ids, .. } => {
                size_of_val(&keys[..])
                    + match ids {
                        Ids::Dense(ids) => size_of_val(&ids[..]),
                        Ids::Hashed(ids) => hashed(ids),
                        Ids::ByLargest { first, others } => {
                            size_of_val(&first[..]) + hashed(others)
                        }
                    }
            }
            Self::Tuples { table, .. } => table.bytes(),
        }
    }

    /// Writes the operands' states, and returns the filter's.
    #[inline(always)]
    pub fn read(&self, id: StateId, states: &mut [u32]) -> u64 {
        match self {
            Self::Packed { packing, keys, .. } => {
                let (key, fields) = (keys[id.index()], &packing.fields[..states.len()]);
                states.iter_mut().zip(fields).for_each(|(state, field)| *state = field.of(key));
                key >> packing.filter_shift
            }
            Self::Tuples { table, .. } => {
                let (own, filter) = table.get(id.number()).split_at(states.len());
                states.copy_from_slice(own);
                u64::from(filter[0]) << 32 | u64::from(filter[1])
            }
        }
    }

    #[inline]
    pub fn operand_state(&self, id: StateId, operand: usize) -> StateId {
        StateId::new(match self {
            Self::Packed { packing, keys, .. } => packing.fields[operand].of(keys[id.index()]),
            Self::Tuples { table, .. } => table.get(id.number())[operand],
        })
    }

    /// Appends the number of the state that each move leads to, given each operand's targets.
    /// `N` is the number of operands if the compiler is to know it, and otherwise 0.
    pub fn number<const N: usize>(
        &mut self,
        moves: &[Pick],
        targets: &[&[StateId]],
        numbers: &mut Vec<StateId>,
    ) {
        self.review();
        let count = if N == 0 { targets.len() } else { N };
        let (moves, targets) = (moves.chunks_exact(count + 1), &targets[..count]);
        match self {
            Self::Packed { packing, keys, ids, pending, .. } => {
                // All keys first, so that the cache misses of neither loop wait for the other's.
                let (fields, filter_shift) = (&packing.fields[..count], packing.filter_shift);
                pending.resize(moves.len(), 0);
                for (picks, key) in moves.zip(pending.iter_mut()) {
                    let mut bits = picks[count].filter_state() << filter_shift;
                    for at in 0..count {
                        bits |= u64::from(picks[at].target(targets[at])) << fields[at].shift;
                    }
                    *key = bits;
                }
                ids.number(pending, packing.largest, keys, numbers);
            }
            Self::Tuples { table, scratch } => numbers.extend(moves.map(|picks| {
                let filter = picks[count].filter_state();
                scratch.clear();
                scratch
                    .extend(picks.iter().zip(targets).map(|(pick, targets)| pick.target(targets)));
                scratch.extend([(filter >> 32) as u32, filter as u32]);
                StateId::new(table.intern(scratch))
            })),
        }
    }
}
