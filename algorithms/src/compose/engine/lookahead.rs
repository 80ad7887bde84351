//! Not creating states that cannot move.
//!
//! An operand that has just begun a fixed sequence, such as a transposition, needs one certain
//! symbol next. If its left neighbour cannot give that, the state would be built only to be trimmed.

use std::hint::select_unpredictable;

use wmta_core::StateId;
use wmta_core::internal::{NARROW, prefetch_each};
use wmta_core::semiring::Commutative;

use crate::compose::moves::{Operand, Pick, Side, SymbolMap};

/// Looking ahead pays once one state in this many has turned out unable to move.
const WORTH_IT: usize = 4;
/// In place of the only arc of a state that has none, or several. It is past every list of arcs.
const NO_ARC: u32 = u32::MAX;

#[derive(Default)]
pub(super) struct Lookahead {
    states: usize,
    stuck: usize,
    /// The moves of a batch that are not known to be dead ends.
    live: Vec<usize>,
    /// For each of those, the state that it takes an operand to, and where that state's only arc is.
    onward: Vec<[u32; 2]>,
}

impl Lookahead {
    /// Removes moves into dead ends. `batch` has for each state where its moves end, and its final
    /// weight. All operands are stored. So far `hopeless` states were given no moves for another reason.
    pub fn drop_dead_ends<W: Commutative>(
        &mut self,
        operands: &[Operand<'_, W>],
        symbol_maps: &[SymbolMap],
        moves: &mut Vec<Pick>,
        batch: &mut [(usize, W)],
        hopeless: usize,
    ) {
        let mut before = 0;
        for &(end, final_weight) in &*batch {
            self.stuck +=
                usize::from(end == std::mem::replace(&mut before, end) && final_weight.is_zero());
        }
        self.states += batch.len();
        if self.stuck.saturating_sub(hopeless) * WORTH_IT < self.states || moves.is_empty() {
            return;
        }

        let row = operands.len() + 1;
        let count = moves.len() / row;
        self.live.clear();
        self.live.extend(0..count);
        for (left, (pair, symbol_map)) in operands.windows(2).zip(symbol_maps).enumerate() {
            self.drop_stuck(pair, symbol_map, &moves[left..], row);
        }
        // Three operands are the usual case, and get a copy for their length of row.
        match row {
            4 => keep_rows(moves, 4, &self.live),
            _ => keep_rows(moves, row, &self.live),
        }
        for (end, _) in batch {
            *end = self.live.partition_point(|&number| number < *end);
        }
        // These would have been states, so they count as such.
        self.stuck += count - self.live.len();
        self.states += count - self.live.len();
    }

    /// Drops the moves after which two neighbours are stuck. Their picks begin each row of `moves`.
    fn drop_stuck<W: Commutative>(
        &mut self,
        pair: &[Operand<'_, W>],
        symbol_map: &SymbolMap,
        moves: &[Pick],
        row: usize,
    ) {
        let (Some(giver), Some(taker)) = (pair[0].stored(), pair[1].stored()) else { return };
        let given = giver.arc_list().labels(pair[0].factor.joined[1]);
        let taken = taker.arc_list().labels(pair[1].factor.joined[0]);
        let (targets, offsets) =
            ([giver, taker].map(|it| it.arc_list().targets()), taker.offsets());
        // Where a move takes the giver (0) or the taker (1).
        let target = |number: usize, of: usize| moves[number * row + of].target(targets[of]);

        // A loop for each level of cache misses, so that those of one level overlap.
        self.onward.clear();
        self.onward.extend(self.live.iter().map(|&number| {
            let state = target(number, 1);
            prefetch_each(offsets, [state as usize]);
            [state, NO_ARC]
        }));
        for [state, only_arc] in &mut self.onward {
            let (start, end) = (offsets[*state as usize], offsets[*state as usize + 1]);
            *only_arc = select_unpredictable(end - start == 1, start, NO_ARC);
            prefetch_each(taken, [start as usize]);
        }

        let is_stuck = |number: usize, [state, only_arc]: [u32; 2]| {
            let Some(&wanted) = taken.get(only_arc as usize) else { return false };
            let neighbour = StateId::new(target(number, 0));
            let (offered, needed) =
                (&given[giver.arc_range(neighbour)], symbol_map.cross(Side::Left, wanted));
            !wanted.is_epsilon()
                && offered.len() <= NARROW
                && offered.iter().all(|&label| !label.is_epsilon() && Some(label) != needed)
                && (giver.final_weight(neighbour).is_zero()
                    || taker.final_weight(StateId::new(state)).is_zero())
        };
        let (live, mut kept) = (&mut self.live[..], 0);
        for (at, &onward) in self.onward.iter().enumerate() {
            let number = live[at];
            if !is_stuck(number, onward) {
                live[kept] = number;
                kept += 1;
            }
        }
        self.live.truncate(kept);
    }
}

/// It is inlined so that a row of a known length is copied without a call.
#[inline(always)]
fn keep_rows(moves: &mut Vec<Pick>, row: usize, kept: &[usize]) {
    for (place, &number) in kept.iter().enumerate() {
        moves.copy_within(number * row..(number + 1) * row, place * row);
    }
    moves.truncate(kept.len() * row);
}
