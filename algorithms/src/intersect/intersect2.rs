use wmta_core::semiring::Commutative;
use wmta_core::{Result, Wmta};

use super::cross_eps;
use crate::auto_intersect::{Bounds, Verdict};
use crate::support::tracer::Tracer;

/// Intersect2: IntersectCrossEps for the first pair, an auto-intersection for each other pair, and
/// then the joined tapes of `b` dropped.
///
/// The first step is always exact and keeps the machines in step, so this is proved exact more
/// often than [`intersect1`](super::intersect1()). Kempe, Guingne and Nicart (2004), section 6.4.
///
/// # Errors
/// As for [`intersect`](super::intersect).
///
/// # Examples
/// ```
/// use wmta_algorithms::{auto_intersect::Bounds, intersect::intersect2};
/// use wmta_core::{Wmta, semiring::Tropical};
///
/// // Any number of ⟨a, x⟩, cut into arcs in two ways.
/// let a: Wmta<Tropical> = "# wmta tapes=2\n0 0 a x\n0".parse()?;
/// let b: Wmta<Tropical> = "# wmta tapes=2\n0 1 a <eps>\n1 0 <eps> x\n0".parse()?;
/// let verdict = intersect2(&a, &b, &[(0, 0), (1, 1)], Bounds::default())?;
/// assert!(verdict.is_exact());
/// # Ok::<(), wmta_core::Error>(())
/// ```
pub fn intersect2<W: Commutative>(
    a: &Wmta<W>,
    b: &Wmta<W>,
    pairs: &[(usize, usize)],
    bounds: Bounds,
) -> Result<Verdict<W>> {
    traced(a, b, pairs, bounds, &mut Tracer::off())
}

/// Intersect2 with its work shown.
pub fn traced<W: Commutative>(
    a: &Wmta<W>,
    b: &Wmta<W>,
    pairs: &[(usize, usize)],
    bounds: Bounds,
    tracer: &mut Tracer<W>,
) -> Result<Verdict<W>> {
    super::check_pairs(a, b, pairs)?;
    let (product, work) = cross_eps::counting(a, b, pairs[0], bounds.limits, tracer)?;
    super::match_and_drop(Verdict::proved(product, work.states), [a, b], pairs, 1, bounds, tracer)
}
