//! Two stored operands at states of few arcs, whose labels are compared directly.
//!
//! The general [`walk`](super::walk) finds the same moves, after preparing a matcher for each state.
//! Where most states are visited once or twice, that costs more than the comparisons.

use std::ops::Range;

use wmta_core::Label;
use wmta_core::internal::{LANES, NARROW, lanes_with};
use wmta_core::semiring::Commutative;

use super::finder::BlockFinder;
use super::matcher::Side;
use super::operand::Operand;
use super::pick::Pick;
use super::symbol_map::SymbolMap;

/// Beyond this many comparisons, an index is faster.
const MAX_COMPARISONS: usize = 512;

/// The columns that are compared.
pub(in crate::compose) struct Pair<'a, W> {
    offsets: [&'a [u32]; 2],
    left_finals: &'a [W],
    outputs: &'a [Label],
    inputs: &'a [Label],
}

impl<'a, W: Commutative> Pair<'a, W> {
    /// No state has more moves than this.
    pub const MOST_MOVES: usize = MAX_COMPARISONS + NARROW;

    pub fn of(operands: &[Operand<'a, W>]) -> Option<Self> {
        let [left, right] = operands else { return None };
        let (t1, t2) = (left.stored()?, right.stored()?);
        Some(Self {
            offsets: [t1.offsets(), t2.offsets()],
            left_finals: t1.final_weights(),
            outputs: t1.arc_list().labels(left.factor.joined[1]),
            inputs: t2.arc_list().labels(right.factor.joined[0]),
        })
    }

    /// Adds the sequence filter's moves, unless a state has too many arcs. Returns whether it did.
    #[inline(always)]
    pub fn find(
        &self,
        [p, q]: [u32; 2],
        left_may_move_alone: bool,
        symbol_map: &SymbolMap,
        finder: &mut BlockFinder,
    ) -> bool {
        let left = self.arc_range(0, p);
        let outputs = &self.outputs[left.clone()];
        let may_end = || !self.left_finals[p as usize].is_zero();
        if outputs == [Label::EPSILON] && left_may_move_alone && !may_end() {
            // Inside a word of a lexicon, there is nothing to search for.
            finder.add_pair(Pick::arc(left.start as u32), Pick::stay(q), 0);
            return true;
        }
        let right = self.arc_range(1, q);
        if left.len() > NARROW || (left.len() + 1) * right.len() > MAX_COMPARISONS {
            return false;
        }
        let mut epsilons = 0;
        for (&output, first) in outputs.iter().zip((left.start as u32..).map(Pick::arc)) {
            if output.is_epsilon() {
                epsilons += 1;
                if left_may_move_alone {
                    finder.add_pair(first, Pick::stay(q), 0);
                }
            } else if let Some(label) = symbol_map.cross(Side::Right, output) {
                finder.lookups += 1;
                self.for_each_with(label, &right, |second| finder.add_pair(first, second, 0));
            }
        }
        // After a move of T2 alone, a state of T1 with only ε-arcs could never be left.
        if epsilons < outputs.len() || may_end() {
            self.for_each_with(Label::EPSILON, &right, |second| {
                finder.add_pair(Pick::stay(p), second, (epsilons > 0).into())
            });
        }
        true
    }

    #[inline(always)]
    fn arc_range(&self, operand: usize, state: u32) -> Range<usize> {
        let ends = &self.offsets[operand][state as usize..state as usize + 2];
        ends[0] as usize..ends[1] as usize
    }

    /// Visits those of T2's arcs that take a label.
    #[inline(always)]
    fn for_each_with(&self, label: Label, arcs: &Range<usize>, mut visit: impl FnMut(Pick)) {
        let mut start = arcs.start;
        while start < arcs.end {
            let own = !(u32::MAX << (arcs.end - start).min(LANES));
            let mut lanes = lanes_with(&self.inputs[start..], label) & own;
            while lanes != 0 {
                visit(Pick::arc(start as u32 + lanes.trailing_zeros()));
                lanes &= lanes - 1;
            }
            start += LANES;
        }
    }
}

impl BlockFinder {
    #[inline(always)]
    fn add_pair(&mut self, first: Pick, second: Pick, filter_state: u64) {
        self.moves.extend_from_slice(&[first, second, Pick::filter(filter_state)]);
    }
}
