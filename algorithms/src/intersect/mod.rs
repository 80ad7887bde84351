//! Multi-tape intersection: pair the tuples of two machines that agree on some of their tapes.
//!
//! A pair `(j, k)` joins tape `j` of the first machine to tape `k` of the second. The result has
//! all tapes of the first, and then those of the second that were not joined. With one pair it is
//! always rational. With more it need not be, so it comes with a [`Verdict`]. Kempe, Guingne and
//! Nicart (2004), sections 4.5, 6.3 and 6.4.

pub(crate) mod auto;
pub(crate) mod cross_eps;
pub(crate) mod intersect1;
pub(crate) mod intersect2;

use wmta_core::internal::check_tape;
use wmta_core::semiring::{Commutative, Semiring};
use wmta_core::{Error, Result, Wmta};

pub use auto::auto;
pub use cross_eps::cross_eps;
pub use intersect1::intersect1;
pub use intersect2::intersect2;

use crate::auto_intersect::{Bounds, Verdict, sound};
use crate::support::tracer::Tracer;

/// Pairs the tuples of `a` and `b` that agree on each pair of tapes. It is [`auto()`] with the
/// default [`Bounds`].
///
/// # Errors
/// If there is no pair, a tape does not exist, names meet bare ids, a weight overflows, or the
/// result outgrows its limits.
///
/// # Examples
/// ```
/// use wmta_algorithms::{intersect::intersect, search::tuples};
/// use wmta_core::{Limits, Wmta, semiring::Tropical};
///
/// // The same pair of strings, cut into arcs in two ways.
/// let a: Wmta<Tropical> = "# wmta tapes=2\n0 1 a <eps> 1\n1 2 <eps> x\n0 2 b y\n2".parse()?;
/// let b: Wmta<Tropical> = "# wmta tapes=2\n0 1 a x 2\n1".parse()?;
/// let both = intersect(&a, &b, &[(0, 0), (1, 1)])?.exact()?;
/// assert_eq!(tuples(&both, Limits::default())?[0].to_string(), "⟨a, x⟩ 3");
/// # Ok::<(), wmta_core::Error>(())
/// ```
pub fn intersect<W: Commutative>(
    a: &Wmta<W>,
    b: &Wmta<W>,
    pairs: &[(usize, usize)],
) -> Result<Verdict<W>> {
    auto(a, b, pairs, Bounds::default())
}

fn check_pairs<W: Semiring>(a: &Wmta<W>, b: &Wmta<W>, pairs: &[(usize, usize)]) -> Result<()> {
    if pairs.is_empty() {
        return Err(Error::Invalid(
            "an intersection joins at least one pair of tapes; with none it is the cross product"
                .into(),
        ));
    }
    pairs.iter().try_for_each(|&(j, k)| check_tape(j, a.tapes()).and(check_tape(k, b.tapes())))
}

/// The tapes of `b` that no pair joins.
fn unjoined<W: Semiring>(b: &Wmta<W>, pairs: &[(usize, usize)]) -> impl Iterator<Item = usize> {
    (0..b.tapes()).filter(|&tape| pairs.iter().all(|&(_, k)| k != tape))
}

/// Finishes a product that has all tapes of `a` and of `b`, and already agrees on the first `done`
/// pairs: an auto-intersection for each other pair, and then the complementary projection.
fn match_and_drop<W: Semiring>(
    product: Verdict<W>,
    [a, b]: [&Wmta<W>; 2],
    pairs: &[(usize, usize)],
    done: usize,
    bounds: Bounds,
    tracer: &mut Tracer<W>,
) -> Result<Verdict<W>> {
    let matched = pairs[done..].iter().try_fold(product, |so_far, &(j, k)| {
        so_far.and_then(|machine| sound::traced(machine, j, a.tapes() + k, bounds, tracer))
    })?;
    let kept: Vec<usize> =
        (0..a.tapes()).chain(unjoined(b, pairs).map(|tape| a.tapes() + tape)).collect();
    matched.and_then(|machine| Ok(Verdict::proved(machine.project(&kept)?, 0)))
}
