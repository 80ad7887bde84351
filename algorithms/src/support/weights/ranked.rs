//! Ordering weights.

use std::cmp::Ordering;

use wmta_core::semiring::Semiring;

/// A weight that sorts best first. Weights without an order all tie.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ranked<W>(pub W);

impl<W: Semiring> Ord for Ranked<W> {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.rank(other.0).unwrap_or(Ordering::Equal)
    }
}

impl<W: Semiring> PartialOrd for Ranked<W> {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<W: Semiring> PartialEq for Ranked<W> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<W: Semiring> Eq for Ranked<W> {}

/// The better of two weights, or the first if they tie. A weight that has no rank, as the trace of
/// an overflow, wins, so that it is not lost.
#[inline]
pub(crate) fn better<W: Semiring>(a: W, b: W) -> W {
    match a.rank(b) {
        Some(Ordering::Greater) => b,
        None if !b.is_valid() => b,
        _ => a,
    }
}
