//! Numbering the states of a product in the order they are met.

mod ids;
mod packing;
mod slots;

use wmta_core::StateId;

use crate::compose::moves::Pick;
use crate::compose::options::StateTable;
use crate::support::interner::TupleTable;
use ids::{Ids, MAX_DENSE_BITS, SpareIds};
use packing::Packing;

/// Clearing an array of 2¹⁶ entries costs less than hashing a thousand arcs.
const DENSE_AT_ONCE_BITS: u32 = 16;
const FIRST_REVIEW: usize = 1024;
/// A hash table can give way to an array with up to this many entries for each state met.
const MAX_SPARSENESS: u64 = 128;
/// The same in a search, which may stop at any state.
const MAX_SPARSENESS_IN_SEARCH: u64 = 16;

pub(super) enum States {
    Packed {
        packing: Packing,
        keys: Vec<u64>,
        ids: Ids,
        /// Room for the keys that are being numbered.
        pending: Vec<u64>,
        /// Memory for a better table.
        spare: SpareIds,
        /// The number of states at which to look for a better table again.
        review_at: usize,
        sparseness: u64,
    },
    /// The operands' states, and then the filter's in two words.
    Tuples { table: TupleTable, scratch: Vec<u32> },
}

/// The memory of a table that is no longer needed.
#[derive(Default)]
pub(super) struct SpareTables {
    keys: Vec<u64>,
    spare: SpareIds,
}

impl States {
    /// `operand_bits` tells how many bits each operand's states need.
    pub fn new(
        choice: StateTable,
        filter_bits: u32,
        operand_bits: &[u32],
        SpareTables { keys, mut spare }: SpareTables,
    ) -> Self {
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
            Ids::dense(&packing, &mut spare)
        } else {
            Ids::hashed(&packing, &mut spare)
        };
        let review_at =
            if choice == StateTable::Auto && !is_dense { FIRST_REVIEW } else { usize::MAX };
        Self::Packed {
            packing,
            keys,
            spare,
            ids,
            pending: Vec::new(),
            review_at,
            sparseness: MAX_SPARSENESS,
        }
    }

    /// Says that only a part of the states will be met.
    pub fn expect_few(&mut self) {
        if let Self::Packed { sparseness, .. } = self {
            *sparseness = MAX_SPARSENESS_IN_SEARCH;
        }
    }

    pub fn into_spare(self) -> SpareTables {
        let Self::Packed { mut keys, ids, mut spare, .. } = self else {
            return SpareTables::default();
        };
        ids.recycle(&keys, &mut spare);
        keys.clear();
        SpareTables { keys, spare }
    }

    /// Looks for a better table each time that the states have doubled, which takes linear time in all.
    #[inline]
    fn review(&mut self) {
        if let Self::Packed { packing, keys, ids, spare, review_at, sparseness, .. } = self
            && keys.len() >= *review_at
        {
            *review_at = 2 * keys.len();
            ids.review(packing, keys, *sparseness, spare);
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
        match self {
            Self::Packed { keys, ids, .. } => size_of_val(&keys[..]) + ids.bytes(),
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
                pending.clear();
                pending.extend(moves.clone().map(|it| it[count].filter_state() << filter_shift));
                for (at, (&field, &targets)) in fields.iter().zip(targets).enumerate() {
                    if field.values() > 1 {
                        for (picks, key) in moves.clone().zip(pending.iter_mut()) {
                            *key |= u64::from(picks[at].target(targets)) << field.shift;
                        }
                    }
                }
                ids.number(pending, keys, numbers);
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
