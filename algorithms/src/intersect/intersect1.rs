use wmta_core::semiring::Commutative;
use wmta_core::{Result, Wmta};

use crate::auto_intersect::{Bounds, Verdict};
use crate::cross;
use crate::support::tracer::Tracer;

/// Intersect1, which follows the definition: CrossPA, an auto-intersection for each pair, and
/// then the joined tapes of `b` dropped.
///
/// It builds the whole cross product, and is exact only if every auto-intersection is. Kempe,
/// Guingne and Nicart (2004), section 6.4.
///
/// # Errors
/// As for [`intersect`](super::intersect).
///
/// # Examples
/// ```
/// use wmta_algorithms::{auto_intersect::Bounds, intersect::intersect1};
/// use wmta_core::{Wmta, semiring::Tropical};
///
/// // Any number of ⟨a, x⟩, cut into arcs in two ways.
/// let a: Wmta<Tropical> = "# wmta tapes=2\n0 0 a x\n0".parse()?;
/// let b: Wmta<Tropical> = "# wmta tapes=2\n0 1 a <eps>\n1 0 <eps> x\n0".parse()?;
/// let verdict = intersect1(&a, &b, &[(0, 0), (1, 1)], Bounds::default())?;
/// // The cross product lets one machine run ahead without end.
/// assert!(!verdict.is_exact());
/// # Ok::<(), wmta_core::Error>(())
/// ```
pub fn intersect1<W: Commutative>(
    a: &Wmta<W>,
    b: &Wmta<W>,
    pairs: &[(usize, usize)],
    bounds: Bounds,
) -> Result<Verdict<W>> {
    traced(a, b, pairs, bounds, &mut Tracer::off())
}

/// Intersect1 with its work shown.
pub fn traced<W: Commutative>(
    a: &Wmta<W>,
    b: &Wmta<W>,
    pairs: &[(usize, usize)],
    bounds: Bounds,
    tracer: &mut Tracer<W>,
) -> Result<Verdict<W>> {
    super::check_pairs(a, b, pairs)?;
    let product = cross::pa::traced(a, b, bounds.limits, tracer)?;
    let states = product.state_count() as u64;
    super::match_and_drop(Verdict::proved(product, states), [a, b], pairs, 0, bounds, tracer)
}
