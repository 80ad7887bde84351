use wmta_core::internal::Advice;
use wmta_core::semiring::Commutative;
use wmta_core::{Error, Limits, Result, Wmta};

use crate::auto_intersect::{Bounds, Verdict};
use crate::compose::product::{Product, Source};
use crate::compose::{Composer, Filter, Work};
use crate::support::tracer::Tracer;

/// IntersectCrossEps: the cross product of the tuples that agree on one pair of tapes, of `a` and of
/// `b`. It keeps all tapes of both, and is always exact.
///
/// It is composition on those two tapes, on the same engine and with filter M simulated. Kempe,
/// Guingne and Nicart (2004), section 6.3.
///
/// # Errors
/// If a tape does not exist, names meet bare ids, a weight overflows, or the result outgrows its
/// limits.
///
/// # Examples
/// ```
/// use wmta_algorithms::{intersect::cross_eps, search::tuples};
/// use wmta_core::{Limits, Tuple, Wmta, semiring::Natural};
///
/// let entry = |strings| Wmta::from_tuple(&Tuple::from_chars(strings, Natural::new(1)));
/// let joined = cross_eps(&entry(["cat", "chat"])?, &entry(["cat", "Katze"])?, (0, 0), Limits::default())?;
/// assert_eq!(tuples(&joined, Limits::default())?[0].to_string(), "⟨cat, chat, cat, Katze⟩ 1");
/// # Ok::<(), wmta_core::Error>(())
/// ```
pub fn cross_eps<W: Commutative>(
    a: &Wmta<W>,
    b: &Wmta<W>,
    pair: (usize, usize),
    limits: Limits,
) -> Result<Wmta<W>> {
    super::check_pairs(a, b, &[pair])?;
    Ok(counting(a, b, pair, limits, &mut Tracer::off())?.0)
}

pub(super) fn counting<W: Commutative>(
    a: &Wmta<W>,
    b: &Wmta<W>,
    pair: (usize, usize),
    limits: Limits,
    tracer: &mut Tracer<W>,
) -> Result<(Wmta<W>, Work)> {
    let product =
        Product::join([Source::Stored(a), Source::Stored(b)], pair, 0..a.tapes(), 0..b.tapes());
    let composer = Composer::new().filter(Filter::Symmetric).limits(limits);
    product.traced(
        &composer,
        &format!("IntersectCrossEps on {}={}", pair.0 + 1, pair.1 + 1),
        tracer,
        None,
    )
}

/// IntersectCrossEps with its work shown, in the form of the other intersections.
pub fn traced<W: Commutative>(
    a: &Wmta<W>,
    b: &Wmta<W>,
    pairs: &[(usize, usize)],
    bounds: Bounds,
    tracer: &mut Tracer<W>,
) -> Result<Verdict<W>> {
    super::check_pairs(a, b, pairs)?;
    let [pair] = *pairs else {
        let problem = format!("IntersectCrossEps joins one pair of tapes, not {}", pairs.len());
        return Err(
            Error::Invalid(problem).advising(Advice::new("name it, as in {}", &[("on", "2=1")]))
        );
    };
    counting(a, b, pair, bounds.limits, tracer)
        .map(|(machine, work)| Verdict::proved(machine, work.states))
}
