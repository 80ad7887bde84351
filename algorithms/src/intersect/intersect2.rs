use wmta_core::semiring::Commutative;
use wmta_core::{Result, Wmta};

use super::cross_eps;
use crate::auto_intersect::{Bounds, Verdict};

/// Intersect2: IntersectCrossEps for the first pair, an auto-intersection for each other pair, and
/// then the joined tapes of `b` dropped.
///
/// The first step is always exact and keeps the machines in step, so this is proved exact more
/// often than [`intersect1`](super::intersect1()). Kempe, Guingne and Nicart (2004), section 6.4.
///
/// # Errors
/// As for [`intersect`](super::intersect).
pub fn intersect2<W: Commutative>(
    a: &Wmta<W>,
    b: &Wmta<W>,
    pairs: &[(usize, usize)],
    bounds: Bounds,
) -> Result<Verdict<W>> {
    super::check_pairs(a, b, pairs)?;
    let (product, work) = cross_eps::counting(a, b, pairs[0], bounds.limits)?;
    super::match_and_drop(Verdict::proved(product, work.states), [a, b], pairs, 1, bounds)
}
