//! Two stored operands at states of few arcs, whose labels are compared directly.
//!
//! The general [`walk`](super::walk) finds the same moves, after preparing a matcher for each state.
//! Where most states are visited once or twice, that costs more than the comparisons.

use wmta_core::internal::NARROW;
use wmta_core::semiring::Commutative;
use wmta_core::{Label, StateId};

use super::finder::BlockFinder;
use super::matcher::Side;
use super::operand::Operand;
use super::pick::Pick;
use super::symbol_map::SymbolMap;

/// Beyond this many comparisons, an index is faster.
const MAX_COMPARISONS: usize = 256;

impl BlockFinder {
    /// Adds the sequence filter's moves, unless a state has too many arcs. Returns whether it did.
    #[inline(always)]
    pub fn find_by_comparing<W: Commutative>(
        &mut self,
        [left, right]: [&Operand<'_, W>; 2],
        symbol_map: &SymbolMap,
        [p, q]: [u32; 2],
        left_may_move_alone: bool,
    ) -> bool {
        let (Some(t1), Some(t2)) = (left.stored(), right.stored()) else { return false };
        let (left_arcs, right_arcs) =
            (t1.arc_range(StateId::new(p)), t2.arc_range(StateId::new(q)));
        if left_arcs.len() > NARROW
            || right_arcs.len() > u64::BITS as usize
            || left_arcs.len() * right_arcs.len() > MAX_COMPARISONS
        {
            return false;
        }
        let outputs = &t1.arc_list().labels(left.factor.joined[1])[left_arcs.clone()];
        let inputs = &t2.arc_list().labels(right.factor.joined[0])[right_arcs.clone()];
        let with =
            |label| positions(inputs, label).map(|at| Pick::arc(right_arcs.start as u32 + at));

        let mut epsilons = 0;
        for (&output, first) in outputs.iter().zip((left_arcs.start as u32..).map(Pick::arc)) {
            if output.is_epsilon() {
                epsilons += 1;
                if left_may_move_alone {
                    self.moves.extend_from_slice(&[first, Pick::stay(q), Pick::filter(0)]);
                }
            } else if let Some(label) = symbol_map.cross(Side::Right, output) {
                self.lookups += 1;
                for second in with(label) {
                    self.moves.extend_from_slice(&[first, second, Pick::filter(0)]);
                }
            }
        }
        // After a move of T2 alone, a state of T1 with only ε-arcs could never be left.
        if epsilons < outputs.len() || !t1.final_weight(StateId::new(p)).is_zero() {
            let after = Pick::filter((epsilons > 0).into());
            for second in with(Label::EPSILON) {
                self.moves.extend_from_slice(&[Pick::stay(p), second, after]);
            }
        }
        true
    }
}

/// Where a label is among at most 64. A mask spares a mispredicted branch for each match.
#[inline(always)]
fn positions(labels: &[Label], wanted: Label) -> impl Iterator<Item = u32> + use<> {
    let mut mask = labels.iter().rev().fold(0, |mask, &own| 2 * mask + u64::from(own == wanted));
    std::iter::from_fn(move || {
        let position = (mask != 0).then(|| mask.trailing_zeros())?;
        mask &= mask - 1;
        Some(position)
    })
}
