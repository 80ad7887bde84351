//! Numbering the states of a product in the order they are met.

use rustc_hash::FxHashMap;
use wmta_core::StateId;

use super::StateTable;
use crate::tuple_table::TupleTable;

/// Clearing an array of 2¹⁸ entries costs less than hashing a few thousand arcs.
const AUTO_DENSE_BITS: u32 = 18;
const MAX_DENSE_BITS: u32 = 26;

pub(super) enum States {
    Packed {
        packing: Packing,
        keys: Vec<u64>,
        ids: Ids,
    },
    /// The operands' states, and then the filter's in two words.
    Tuples {
        table: TupleTable,
        scratch: Vec<u32>,
    },
}

pub(super) enum Ids {
    /// Each key's number plus one, so that fresh zeroed memory means "not met".
    Dense(Vec<u32>),
    Hashed(FxHashMap<u64, u32>),
}

/// A key holds the filter's state in its lowest bits, and then each operand's.
pub(super) struct Packing {
    /// Where each operand's bits begin, and where the last one's end.
    shifts: Vec<u32>,
}

impl Packing {
    #[inline]
    fn pack(&self, states: &[u32], filter: u64) -> u64 {
        states
            .iter()
            .zip(&self.shifts)
            .fold(filter, |key, (&state, &shift)| key | u64::from(state) << shift)
    }

    #[inline]
    fn unpack(&self, key: u64, states: &mut [u32]) -> u64 {
        let below = |bit: u32| key & ((1 << bit) - 1);
        for (state, bits) in states.iter_mut().zip(self.shifts.windows(2)) {
            *state = (below(bits[1]) >> bits[0]) as u32;
        }
        below(self.shifts[0])
    }
}

impl States {
    /// `operand_bits` tells how many bits each operand's states need.
    pub fn new(
        choice: StateTable,
        filter_bits: u32,
        operand_bits: impl Iterator<Item = u32>,
    ) -> Self {
        let mut shifts = vec![filter_bits];
        let total = operand_bits.fold(filter_bits, |sum, bits| {
            shifts.push(sum + bits);
            sum + bits
        });
        let ids = match choice {
            StateTable::Auto if total <= AUTO_DENSE_BITS => Ids::Dense(vec![0; 1 << total]),
            StateTable::Dense if total <= MAX_DENSE_BITS => Ids::Dense(vec![0; 1 << total]),
            _ if total < u64::BITS && choice != StateTable::Tuples => {
                Ids::Hashed(FxHashMap::default())
            }
            _ => {
                return Self::Tuples {
                    table: TupleTable::new(shifts.len() + 1),
                    scratch: Vec::new(),
                };
            }
        };
        Self::Packed { packing: Packing { shifts }, keys: Vec::new(), ids }
    }

    #[inline]
    pub fn len(&self) -> usize {
        match self {
            Self::Packed { keys, .. } => keys.len(),
            Self::Tuples { table, .. } => table.len(),
        }
    }

    /// Writes the operands' states, and returns the filter's.
    #[inline]
    pub fn read(&self, id: StateId, states: &mut [u32]) -> u64 {
        match self {
            Self::Packed { packing, keys, .. } => packing.unpack(keys[id.index()], states),
            Self::Tuples { table, .. } => {
                let (own, filter) = table.get(id.number()).split_at(states.len());
                states.copy_from_slice(own);
                u64::from(filter[0]) << 32 | u64::from(filter[1])
            }
        }
    }

    /// Appends the number of each product state. `tuples` has the operands' states for each filter state.
    pub fn number(&mut self, tuples: &[u32], filters: &[u64], numbers: &mut Vec<StateId>) {
        // The same loop, unrolled by the compiler for the usual numbers of operands.
        match tuples.len().checked_div(filters.len()) {
            None => {}
            Some(2) => self.number_each(tuples.chunks_exact(2).zip(filters), numbers),
            Some(3) => self.number_each(tuples.chunks_exact(3).zip(filters), numbers),
            Some(operands) => self.number_each(tuples.chunks_exact(operands).zip(filters), numbers),
        }
    }

    #[inline(always)]
    fn number_each<'t>(
        &mut self,
        states: impl Iterator<Item = (&'t [u32], &'t u64)>,
        numbers: &mut Vec<StateId>,
    ) {
        match self {
            Self::Packed { packing, keys, ids } => {
                numbers.extend(states.map(|(tuple, &filter)| {
                    let key = packing.pack(tuple, filter);
                    let id = match ids {
                        Ids::Dense(ids) => &mut ids[key as usize],
                        Ids::Hashed(ids) => ids.entry(key).or_insert(0),
                    };
                    if *id == 0 {
                        keys.push(key);
                        *id = keys.len() as u32;
                    }
                    StateId::new(id.wrapping_sub(1))
                }))
            }
            Self::Tuples { table, scratch } => numbers.extend(states.map(|(tuple, &filter)| {
                scratch.clear();
                scratch.extend(tuple.iter().chain(&[(filter >> 32) as u32, filter as u32]));
                StateId::new(table.intern(scratch))
            })),
        }
    }
}
