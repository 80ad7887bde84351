//! The first operand, if it is stored. Much is decided by it alone.

use std::ops::Range;

use wmta_core::semiring::Commutative;
use wmta_core::{Label, Wmta};

use super::operand::Operand;
use super::pick::Pick;

/// What is read of it at every state of the product.
#[derive(Clone, Copy)]
pub(in crate::compose) struct Leader<'a, W> {
    offsets: &'a [u32],
    outputs: &'a [Label],
    finals: &'a [W],
}

impl<'a, W: Commutative> Leader<'a, W> {
    /// A lazy operand has no states here.
    pub fn of(operand: &Operand<'a, W>) -> Self {
        let (stored, output) = (operand.stored(), operand.factor.joined[1]);
        Self {
            offsets: stored.map_or(&[], Wmta::offsets),
            outputs: stored.map_or(&[], |machine| machine.arc_list().labels(output)),
            finals: stored.map_or(&[], Wmta::final_weights),
        }
    }

    /// Whether a state is known not to be final.
    #[inline(always)]
    pub fn must_go_on(&self, state: u32) -> bool {
        self.finals.get(state as usize).is_some_and(W::is_zero)
    }

    /// The position of a state's first arc, and what its arcs give.
    #[inline(always)]
    pub(super) fn arcs(&self, state: u32) -> (u32, &'a [Label]) {
        let arcs = arc_range(self.offsets, state);
        (arcs.start as u32, &self.outputs[arcs])
    }

    #[inline(always)]
    pub fn gives_epsilon(&self, arc: usize) -> bool {
        self.outputs[arc].is_epsilon()
    }

    /// A state's arc, if it has just one, which gives ε, and is not final. Inside a word of a lexicon
    /// there is thus nothing to search for.
    #[inline(always)]
    pub fn forced_epsilon(&self, state: u32) -> Option<Pick> {
        let (first, outputs) = self.arcs(state);
        // The label is tested first: where there are no ε-arcs, that can be predicted, unlike the count.
        let gives_epsilon = outputs.first().is_some_and(|label| label.is_epsilon());
        (gives_epsilon && outputs.len() == 1 && self.must_go_on(state)).then_some(Pick::arc(first))
    }
}

#[inline(always)]
pub(super) fn arc_range(offsets: &[u32], state: u32) -> Range<usize> {
    let ends = &offsets[state as usize..state as usize + 2];
    ends[0] as usize..ends[1] as usize
}
