//! One operand's part in a move.

use wmta_core::StateId;

/// What one operand does: it takes the arc at a position of its list, or stays at its state.
///
/// A move is a row of picks, one for each operand, and then one that holds the filter's next state.
#[derive(Clone, Copy)]
pub(in crate::compose) struct Pick(u64);

/// Past the end of every list of arcs, so that one bounds check tells whether an operand moves.
const NO_ARC: u32 = u32::MAX;

impl Pick {
    #[inline]
    pub fn arc(position: u32) -> Self {
        Self(position.into())
    }

    #[inline]
    pub fn stay(state: u32) -> Self {
        Self(u64::from(state) << u32::BITS | u64::from(NO_ARC))
    }

    #[inline]
    pub fn filter(state: u64) -> Self {
        Self(state)
    }

    #[inline]
    pub fn filter_state(self) -> u64 {
        self.0
    }

    /// The arc's position, unless the operand stays.
    pub fn position(self) -> Option<usize> {
        (self.0 as u32 != NO_ARC).then_some(self.0 as u32 as usize)
    }

    /// The arc's entry in one of the operand's columns, unless the operand stays.
    #[inline]
    pub fn of<T: Copy>(self, column: &[T]) -> Option<T> {
        column.get(self.0 as u32 as usize).copied()
    }

    /// The same, or `otherwise` if it stays. That is often unpredictable, so this takes no branch.
    #[inline(always)]
    pub fn or<T: Copy>(self, column: &[T], otherwise: T) -> T {
        let Some(last) = column.len().checked_sub(1) else { return otherwise };
        let at = self.0 as u32 as usize;
        std::hint::select_unpredictable(at <= last, column[at.min(last)], otherwise)
    }

    /// The operand's next state.
    #[inline]
    pub fn target(self, targets: &[StateId]) -> u32 {
        self.or(targets, StateId::new((self.0 >> u32::BITS) as u32)).number()
    }
}
