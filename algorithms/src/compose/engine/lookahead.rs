//! Not creating states that cannot move.
//!
//! An operand that has just begun a fixed sequence, such as a transposition, needs one certain
//! symbol next. If its left neighbour cannot give that, the state would be built only to be trimmed.

use wmta_core::StateId;
use wmta_core::internal::{NARROW, prefetch};
use wmta_core::semiring::Commutative;

use crate::compose::moves::{Operand, Pick, Side, SymbolMap};

/// Looking ahead pays once one state in this many has turned out unable to move.
const WORTH_IT: usize = 4;

#[derive(Default)]
pub(super) struct Lookahead {
    states: usize,
    stuck: usize,
    /// A move, the state that it takes an operand to, and where that state's only arc is.
    candidates: Vec<(usize, StateId, usize)>,
    is_dead: Vec<bool>,
}

impl Lookahead {
    /// Whether every state so far is final or has a move.
    pub fn has_met_no_dead_end(&self) -> bool {
        self.stuck == 0
    }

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
        self.is_dead.clear();
        self.is_dead.resize(moves.len() / row, false);
        for (left, (pair, symbol_map)) in operands.windows(2).zip(symbol_maps).enumerate() {
            self.mark(pair, symbol_map, &moves[left..], row);
        }
        let (mut next, mut kept) = (0, 0);
        for (end, _) in batch {
            for number in std::mem::replace(&mut next, *end)..*end {
                if !self.is_dead[number] {
                    moves.copy_within(number * row..(number + 1) * row, kept * row);
                    kept += 1;
                }
            }
            *end = kept;
        }
        moves.truncate(kept * row);
        // These would have been states, so they count as such.
        self.stuck += next - kept;
        self.states += next - kept;
    }

    /// Marks the moves after which two neighbours are stuck. Their picks begin each row of `moves`.
    fn mark<W: Commutative>(
        &mut self,
        pair: &[Operand<'_, W>],
        symbol_map: &SymbolMap,
        moves: &[Pick],
        row: usize,
    ) {
        let (Some(giver), Some(taker)) = (pair[0].stored(), pair[1].stored()) else { return };
        let given = giver.arc_list().labels(pair[0].factor.joined[1]);
        let taken = taker.arc_list().labels(pair[1].factor.joined[0]);

        // A loop for each level of cache misses, so that those of one level overlap.
        let (targets, graph) = (pair[1].targets(), taker.graph());
        let target =
            |(number, picks): (usize, &[Pick])| (number, StateId::new(picks[1].target(targets)), 0);
        self.candidates.clear();
        self.candidates.extend(moves.chunks(row).enumerate().map(target));
        self.candidates.iter().for_each(|&(_, state, _)| graph.prefetch(state));
        let mut count = 0;
        for at in 0..self.candidates.len() {
            let (number, state, _) = self.candidates[at];
            let arcs = taker.arc_range(state);
            self.candidates[count] = (number, state, arcs.start);
            count += usize::from(arcs.len() == 1);
        }
        self.candidates.truncate(count);
        self.candidates.iter().for_each(|&(_, _, arc)| prefetch(taken, arc));

        for &(number, state, arc) in &self.candidates {
            let neighbour = StateId::new(moves[number * row].target(pair[0].targets()));
            let (offered, needed) =
                (&given[giver.arc_range(neighbour)], symbol_map.cross(Side::Left, taken[arc]));
            self.is_dead[number] |= !taken[arc].is_epsilon()
                && offered.len() <= NARROW
                && offered.iter().all(|&label| !label.is_epsilon() && Some(label) != needed)
                && (giver.final_weight(neighbour).is_zero() || taker.final_weight(state).is_zero());
        }
    }
}
