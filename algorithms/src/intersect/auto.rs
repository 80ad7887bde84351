//! The intersection that chooses its own way.

use wmta_core::semiring::Commutative;
use wmta_core::{Result, Wmta};

use super::{check_pairs, intersect2, unjoined};
use crate::auto_intersect::{Bounds, Verdict};
use crate::join::Join;
use crate::planner::{PreparedQuery, Purpose, shared_prefixes};
use crate::query::{Operand, Query};
use crate::support::tracer::Tracer;

type Pair = (usize, usize);

/// The intersection that is fastest and most often exact.
///
/// It is the [join](crate::join) of the two, which matches all pairs of tapes as it goes, so the whole
/// product on one pair is never built. That is exact, whatever the [`Bounds::max_delay`], if either
/// operand is acyclic and at most one is open. Where it proves nothing, [`intersect2()`] is tried with
/// each pair first in turn, so the verdict is never worse than that one's.
///
/// # Errors
/// As for [`intersect`](super::intersect).
///
/// # Examples
/// ```
/// use wmta_algorithms::{auto_intersect::Bounds, intersect::auto};
/// use wmta_core::{Wmta, semiring::Tropical};
///
/// // Any number of ⟨a, x⟩, cut into arcs in two ways.
/// let a: Wmta<Tropical> = "# wmta tapes=2\n0 0 a x\n0".parse()?;
/// let b: Wmta<Tropical> = "# wmta tapes=2\n0 1 a <eps>\n1 0 <eps> x\n0".parse()?;
/// let verdict = auto(&a, &b, &[(0, 0), (1, 1)], Bounds::default())?;
/// assert!(verdict.is_exact());
/// # Ok::<(), wmta_core::Error>(())
/// ```
pub fn auto<W: Commutative>(
    a: &Wmta<W>,
    b: &Wmta<W>,
    pairs: &[Pair],
    bounds: Bounds,
) -> Result<Verdict<W>> {
    traced(a, b, pairs, bounds, &mut Tracer::off())
}

/// The intersection that chooses its own way, with its work shown.
pub fn traced<W: Commutative>(
    a: &Wmta<W>,
    b: &Wmta<W>,
    pairs: &[(usize, usize)],
    bounds: Bounds,
    tracer: &mut Tracer<W>,
) -> Result<Verdict<W>> {
    check_pairs(a, b, pairs)?;
    if a.has_failure_arcs() || b.has_failure_arcs() {
        let join = Join::of_query(query(a, b, pairs), &[a, b])?.limits(bounds.limits);
        return bounds.max_delay.into_iter().fold(join, Join::max_delay).traced(tracer);
    }
    let mut machines = vec![a.clone(), b.clone()];
    if pairs.len() == 1 {
        machines = vec![shared_prefixes(a, 1, tracer)?, shared_prefixes(b, 2, tracer)?];
    }
    let operands = Vec::from_iter(machines.into_iter().map(Operand::stored));
    let join =
        PreparedQuery::new(query(a, b, pairs), &operands, (Purpose::AsGiven, bounds), tracer)?;
    join.proved(bounds, tracer)?.or_else(|states_built| {
        Verdict::best_of(pairs.len(), states_built, &mut |first| {
            let mut order = pairs.to_vec();
            order[..=first].rotate_right(1);
            intersect2::traced(a, b, &order, bounds, tracer)
        })
    })
}

/// Tapes that the pairs connect have one name, which is the number of the first in the product.
fn query<W: Commutative>(a: &Wmta<W>, b: &Wmta<W>, pairs: &[Pair]) -> Query {
    let mut firsts: Vec<usize> = (0..a.tapes() + b.tapes()).collect();
    for &(j, k) in pairs {
        let (one, other) = (firsts[j], firsts[a.tapes() + k]);
        firsts.iter_mut().filter(|it| **it == one.max(other)).for_each(|it| *it = one.min(other));
    }
    let distinct: Vec<usize> = (0..firsts.len()).filter(|&tape| firsts[tape] == tape).collect();
    let name = |tape: usize| distinct.partition_point(|&first| first < firsts[tape]);
    let kept = (0..a.tapes()).chain(unjoined(b, pairs).map(|tape| a.tapes() + tape));
    Query {
        names: distinct.iter().map(|tape| format!("t{}", tape + 1)).collect(),
        is_fixed: vec![false; distinct.len()],
        operands: [0..a.tapes(), a.tapes()..firsts.len()].map(|own| own.map(name).collect()).into(),
        kept: kept.map(name).collect(),
    }
}
