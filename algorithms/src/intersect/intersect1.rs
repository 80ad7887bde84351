use wmta_core::semiring::Commutative;
use wmta_core::{Result, Wmta};

use crate::auto_intersect::{Bounds, Verdict};
use crate::cross;

/// Intersect1, which follows the definition: CrossPA, an auto-intersection for each pair, and
/// then the joined tapes of `b` dropped.
///
/// It builds the whole cross product, and is exact only if every auto-intersection is. Kempe,
/// Guingne and Nicart (2004), section 6.4.
///
/// # Errors
/// As for [`intersect`](super::intersect).
pub fn intersect1<W: Commutative>(
    a: &Wmta<W>,
    b: &Wmta<W>,
    pairs: &[(usize, usize)],
    bounds: Bounds,
) -> Result<Verdict<W>> {
    super::check_pairs(a, b, pairs)?;
    let product = cross::pa(a, b, bounds.limits)?;
    let states = product.state_count() as u64;
    super::match_and_drop(Verdict::proved(product, states), [a, b], pairs, 0, bounds)
}
