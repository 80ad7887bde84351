//! The intersection that chooses its own way.

use rustc_hash::FxHashMap;
use wmta_core::internal::{agree, sort};
use wmta_core::semiring::Commutative;
use wmta_core::{Automaton, Label, Result, StateId, Wmta};

use super::{check_pairs, intersect2, lead, unjoined};
use crate::auto_intersect::matching::{Matching, SoftLimits, TapePair};
use crate::auto_intersect::{Bounds, MAX_OPEN_DELAY, Verdict};
use crate::compose::product::{Product, Source};
use crate::compose::{Cache, Composer};
use crate::support::path_counts::{Count, PathCounts, is_infinite};
use crate::support::prefixes::share_prefixes;
use crate::support::tracer::Tracer;

type Pair = (usize, usize);

/// The intersection that is fastest and most often exact.
///
/// It joins the pair of tapes that lets the fewest arcs through, and matches the other pairs as
/// it goes, so the whole product on one pair is never built. That is exact, whatever the
/// [`Bounds::max_delay`], if either operand is acyclic and at most one is open. A finite list leads an operand that has
/// cycles, so that one which can write anything never has to guess. Where it proves nothing,
/// [`intersect2()`] is tried with each pair first in turn, so the verdict is never worse than that one's.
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
    let compact = [share_prefixes(&a.trim())?, share_prefixes(&b.trim())?];
    for ((name, given), used) in ["A", "B"].into_iter().zip([a, b]).zip(&compact) {
        if tracer.is_on()
            && (given.arc_list() != used.arc_list() || given.state_count() != used.state_count())
        {
            let title = format!("{name}, trimmed and with its common prefixes merged");
            tracer.record_machine([&title, "What follows uses these states."], used, |_| {
                format!("({name})")
            })?;
        }
    }
    let mut by_cost: Vec<(u64, Pair)> =
        pairs.iter().map(|&pair| (matching_arcs(&compact, pair), pair)).collect();
    sort::sort_by(&mut by_cost, Ord::cmp);
    by_cost.dedup();
    let by_cost: Vec<Pair> = by_cost.into_iter().map(|(_, pair)| pair).collect();
    if let Some(leader) = (by_cost.len() > 1).then(|| lead::leader(&compact)).flatten() {
        let agreed = agree(&compact.each_ref(), bounds.limits)?;
        return lead::intersect(
            &[agreed[0].clone(), agreed[1].clone()],
            leader,
            &by_cost,
            bounds.limits,
            tracer,
        );
    }
    let mut states_built = match all_at_once(&compact, &by_cost, bounds, tracer)? {
        Ok(verdict) => return Ok(verdict),
        Err(states_built) => states_built,
    };

    let mut first_try: Option<Result<Verdict<W>>> = None;
    for first in 0..pairs.len() {
        let mut order = pairs.to_vec();
        order[..=first].rotate_right(1);
        let attempt = intersect2::traced(a, b, &order, bounds, tracer);
        states_built += attempt.as_ref().map_or(0, Verdict::states_built);
        match attempt {
            Ok(verdict) if verdict.is_exact() => return Ok(Verdict { states_built, ..verdict }),
            Ok(_) if matches!(first_try, Some(Err(_))) => first_try = Some(attempt),
            _ => _ = first_try.get_or_insert(attempt),
        }
    }
    first_try
        .unwrap_or_else(|| intersect2::traced(a, b, pairs, bounds, tracer))
        .map(|verdict| Verdict { states_built, ..verdict })
}

/// The pairs of arcs that agree on a pair of tapes.
fn matching_arcs<W: Commutative>([a, b]: &[Wmta<W>; 2], (j, k): Pair) -> u64 {
    let counts = |machine: &Wmta<W>, tape: usize| {
        let mut counts: FxHashMap<Label, u64> = FxHashMap::default();
        machine
            .arc_list()
            .labels(tape)
            .iter()
            .for_each(|&label| *counts.entry(label).or_default() += 1);
        counts
    };
    let in_b = counts(b, k);
    let times_in_b =
        |label: Label| in_b.get(&b.alphabets()[k].label(&a.alphabets()[j].name(label))?).copied();
    counts(a, j).into_iter().map(|(label, count)| count * times_in_b(label).unwrap_or(0)).sum()
}

/// Joins the first pair lazily, and matches the others on the way. Without a proof, it returns
/// only the number of states that it built.
fn all_at_once<W: Commutative>(
    [a, b]: &[Wmta<W>; 2],
    pairs: &[Pair],
    bounds: Bounds,
    tracer: &mut Tracer<W>,
) -> Result<Result<Verdict<W>, u64>> {
    let composer = Composer::new().cache(Cache::Nothing).limits(bounds.limits);
    let (first, others) = (pairs[0], &pairs[1..]);
    let product = |tapes_of_b: Vec<usize>| {
        Product::join([Source::Stored(a), Source::Stored(b)], first, 0..a.tapes(), tapes_of_b)
    };
    let title = || {
        let join = |&(j, k): &Pair| format!("{}={}", j + 1, k + 1);
        let matched = others.iter().map(|pair| format!(", matching {}", join(pair)));
        format!("Intersection joined on {}{}", join(&first), matched.collect::<String>())
    };
    if others.is_empty() {
        let (machine, work) =
            product(unjoined(b, pairs).collect()).traced(&composer, &title(), tracer, None)?;
        return Ok(Ok(Verdict::proved(machine, work.states)));
    }

    // The tapes that stay come first, and then the tapes of `b` that are still to be matched.
    let kept = a.tapes() + unjoined(b, pairs).count();
    let lazy = product(unjoined(b, pairs).chain(others.iter().map(|&(_, k)| k)).collect())
        .lazy(&composer)?;
    let to_match = others
        .iter()
        .zip(kept..)
        .map(|(&(j, k), tape)| TapePair::new(lazy.alphabets(), [j, tape], b.arc_list().labels(k)));

    // The delay still to come is what `a` has yet to read on one tape, less what `b` has on the other.
    let path_counts = [PathCounts::new(a), PathCounts::new(b)];
    let lengths: Vec<_> = others
        .iter()
        .map(|&(j, k)| {
            [path_counts[0].range(Count::length(j)), path_counts[1].range(Count::length(k))]
        })
        .collect();
    drop(path_counts);
    let range = |state: StateId, pair: usize| {
        let [p, q] = lazy.operand_states(state);
        let ([least_a, most_a], [least_b, most_b]) =
            (lengths[pair][0][p as usize], lengths[pair][1][q as usize]);
        [least_a - most_b, most_a - least_b]
    };
    let is_bounded = |lengths: &Vec<[i64; 2]>| lengths.iter().all(|&[_, most]| !is_infinite(most));
    let must_end = lengths.iter().all(|sides| sides.iter().any(is_bounded));
    let (max_delay, soft_limits) = match must_end {
        true => (usize::MAX, SoftLimits::NONE),
        // More leftovers than the operands have arcs are a sign of growth without end.
        false => (
            bounds.max_delay.unwrap_or(MAX_OPEN_DELAY),
            SoftLimits {
                leftovers: 1000 + 4 * (a.arc_count() + b.arc_count()),
                ..SoftLimits::NONE
            },
        ),
    };

    let mut matching = Matching::new(
        &lazy,
        to_match.collect::<Result<_>>()?,
        Box::new(range),
        kept,
        bounds.limits,
    )?;
    let cut_at = matching.build(max_delay, soft_limits);
    if cut_at.is_ok() {
        tracer.record(|| matching.trace(title(), "A, B; filter", &|state| lazy.origin(state)))?;
    }
    match cut_at {
        Ok(None) => Ok(match matching.finish(matching.assemble()?)? {
            (machine, false) => Ok(Verdict::proved(machine, matching.states_built())),
            (_, true) => Err(matching.states_built()),
        }),
        Ok(Some(_)) => Ok(Err(matching.states_built())),
        Err(error) if error.is_limit() && !must_end => Ok(Err(matching.states_built())),
        Err(error) => Err(error),
    }
}
