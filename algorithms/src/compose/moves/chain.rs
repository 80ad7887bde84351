//! The operands at one tuple of states, as the search for blocks sees them.

use super::Side;
use super::SymbolMap;
use super::matcher::StateMatcher;
use super::place::Direction;

/// A run of operands, with both ends included.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::compose) struct Span {
    pub first: usize,
    pub last: usize,
}

/// `N` is the number of operands if the compiler is to know it, and otherwise 0.
#[derive(Clone, Copy)]
pub(in crate::compose) struct Chain<'s, 'a, const N: usize> {
    pub states: &'s [u32],
    /// Those beyond the range may show other states, and are not looked at.
    pub matchers: &'s [&'s StateMatcher<'a>],
    /// For each operand, the sequence filter's state after a block that begins there.
    pub after: &'s [u64],
    pub symbol_maps: &'s [SymbolMap],
    /// The operands that may move.
    pub range: Span,
    /// The least operand at which a block may end.
    pub least_last: usize,
}

impl<'s, 'a, const N: usize> Chain<'s, 'a, N> {
    #[inline(always)]
    pub fn len(&self) -> usize {
        if N == 0 { self.matchers.len() } else { N }
    }

    /// A copy whose slices have lengths that the compiler knows, and so need no bounds checks.
    #[inline(always)]
    pub fn with_known_lengths(&self) -> Self {
        let Self { states, matchers, after, symbol_maps, .. } = *self;
        let count = self.len();
        Self {
            states: &states[..count],
            matchers: &matchers[..count],
            after: &after[..count],
            symbol_maps: &symbol_maps[..count - 1],
            ..*self
        }
    }

    /// Drops the operands at either end of the range that lack the ε to end a block, and tells
    /// whether any are left.
    #[inline(always)]
    pub fn narrow(&mut self) -> bool {
        let Span { mut first, mut last } = self.range;
        while first <= last && first > 0 && self.matchers[first].epsilons(Side::Left) == 0 {
            first += 1;
        }
        while first < last
            && last + 1 < self.len()
            && self.matchers[last].epsilons(Side::Right) == 0
        {
            last -= 1;
        }
        self.range = Span { first, last };
        first <= last && last >= self.least_last
    }

    /// Whether the neighbour on one side exists and may not move.
    #[inline(always)]
    pub fn needs_epsilon(&self, operand: usize, side: Side) -> bool {
        match side {
            Side::Left => operand > 0 && operand == self.range.first,
            Side::Right => operand + 1 < self.len() && operand == self.range.last,
        }
    }

    /// An upper bound on the arcs of an operand that have the ε that an end of the range needs.
    #[inline(always)]
    pub fn candidate_count(&self, operand: usize) -> usize {
        let matcher = self.matchers[operand];
        let count = |side| {
            if self.needs_epsilon(operand, side) { matcher.epsilons(side) } else { matcher.width() }
        };
        count(Side::Left).min(count(Side::Right))
    }

    #[inline(always)]
    pub fn is_outermost<D: Direction>(&self, operand: usize) -> bool {
        operand == if D::AHEAD == Side::Right { self.len() - 1 } else { 0 }
    }

    /// The last operand of the range in one direction.
    #[inline(always)]
    pub fn end<D: Direction>(&self) -> usize {
        if D::AHEAD == Side::Right { self.range.last } else { self.range.first }
    }
}
