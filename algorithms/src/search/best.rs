use rustc_hash::FxHashSet;
use wmta_core::internal::sort;
use wmta_core::semiring::{Commutative, Semiring};
use wmta_core::{Alphabet, Automaton, Error, Limits, Result, StateId, Symbol, Tuple, Wmta};

use super::best_first::{BestFirst, Bound, Distinct, Ties};
use super::score::{fewest_symbols, score};
use super::unknown::{has_unknown_on_several_tapes, with_marks};
use super::{best_sums, distance, frontier, reading_cycle, store, tuples};
use crate::support::weights::Viterbi;

/// The `count` best distinct tuples, best first, each with the ⊕ of all its paths.
///
/// Tuples are distinct as tuples, however their tapes are cut into arcs. Of equal weights, the one
/// with fewer symbols comes first. Other ties come in the same order in every run.
///
/// Where ⊕ has the path property, no state is visited more than `count` times, and a lazy machine
/// with no weight better than one is built only as far as the search goes. Where ⊕ is not idempotent, the best
/// tuple is not the best path, and finding it is NP-hard: the search is exact, and may pass the
/// limits. [`best_paths`] is the fast alternative.
///
/// If it matters to the answer which unknown symbols are equal, a lazy machine is built whole, and
/// where ⊕ is not idempotent all its tuples are listed.
///
/// # Errors
/// If weights have no order, a cycle makes them better without end, one overflows, or the search
/// or its answers exceed the limits. Also where ⊕ is not idempotent, if the machine has cycles and unknown symbols on several tapes.
///
/// # Examples
/// ```
/// use wmta_algorithms::search::{best, best_paths};
/// use wmta_core::{Limits, Wmta, semiring::Natural};
///
/// let machine: Wmta<Natural> = "# wmta tapes=1 semiring=natural\n0 1 a 4\n0 1 b 3\n0 1 b 3\n1".parse()?;
/// assert_eq!(best(&machine, 1, Limits::default())?[0].to_string(), "⟨b⟩ 6");
/// assert_eq!(best_paths(&machine, 1, Limits::default())?[0].to_string(), "⟨a⟩ 4");
/// # Ok::<(), wmta_core::Error>(())
/// ```
pub fn best<A>(machine: &A, count: usize, limits: Limits) -> Result<Vec<Tuple<A::Weight>>>
where
    A: Automaton<Weight: Commutative> + ?Sized,
{
    best_with(&machine, None, count, Distinct::Tuples, limits)
}

/// What the `count` best paths read, best first, each with that path's own weight. A tuple with
/// several paths can come several times.
///
/// # Errors
/// As for [`best`].
///
/// # Examples
/// ```
/// use wmta_algorithms::search::best_paths;
/// use wmta_core::{Limits, Wmta, semiring::Tropical};
///
/// let machine: Wmta<Tropical> = "# wmta tapes=1\n0 1 a 1\n0 1 a 2\n0 1 b 3\n1".parse()?;
/// assert_eq!(best_paths(&machine, 2, Limits::default())?[1].to_string(), "⟨a⟩ 2");
/// # Ok::<(), wmta_core::Error>(())
/// ```
pub fn best_paths<A>(machine: &A, count: usize, limits: Limits) -> Result<Vec<Tuple<A::Weight>>>
where
    A: Automaton<Weight: Commutative> + ?Sized,
{
    best_with(&machine, None, count, Distinct::Paths, limits)
}

/// [`best`] or [`best_paths`]. With a bound, a lazy machine is built only as far as the search
/// goes, whatever its weights.
pub(crate) fn best_with<W: Commutative>(
    machine: &dyn Automaton<Weight = W>,
    bound: Option<Bound<'_, W>>,
    count: usize,
    distinct: Distinct,
    limits: Limits,
) -> Result<Vec<Tuple<W>>> {
    if W::IDEMPOTENT || distinct == Distinct::Paths {
        by_best_path(machine, bound, count, distinct, limits)
    } else {
        by_sum(machine, count, limits)
    }
}

fn by_sum<W: Commutative>(
    machine: &dyn Automaton<Weight = W>,
    count: usize,
    limits: Limits,
) -> Result<Vec<Tuple<W>>> {
    check_order::<W>()?;
    let machine = store(machine, limits)?;
    let mut found = if !machine.is_open() {
        best_sums::search(&machine, count, limits)?
    } else if !has_unknown_on_several_tapes(&machine.trim()) {
        let marked = best_sums::search(&with_marks(&machine.trim(), 0, limits)?, count, limits)?;
        marked.into_iter().map(Tuple::of_open_machine).collect()
    } else if reading_cycle(&machine)?.is_none() {
        tuples(&machine, limits)?
    } else {
        return Err(Error::UnfitSemiring(format!(
            "{} weights add, and the best tuples cannot be found among cycles with unknown symbols on several tapes; \
             compose the machine with a closed one, or rank paths instead",
            W::NAME
        )));
    };
    sort::sort_by(&mut found, |a, b| score(a).cmp(&score(b)));
    found.truncate(count);
    Ok(found)
}

fn by_best_path<W: Commutative>(
    machine: &dyn Automaton<Weight = W>,
    bound: Option<Bound<'_, W>>,
    count: usize,
    distinct: Distinct,
    limits: Limits,
) -> Result<Vec<Tuple<W>>> {
    let found = by_labels(machine, bound, count, distinct, limits)?;
    if !machine.alphabets().iter().any(Alphabet::is_open) {
        return Ok(found);
    }
    let found: Vec<Tuple<W>> = found.into_iter().map(Tuple::of_open_machine).collect();
    let is_numbered = |tuple: &Tuple<W>| {
        (0..tuple.tapes())
            .flat_map(|tape| tuple.symbols(tape))
            .any(|symbol| matches!(symbol, Symbol::Unknown(Some(_))))
    };
    if !found.iter().any(is_numbered) {
        return Ok(found);
    }
    // A path that could have more different symbols than this has `count` tuples without them.
    let most = machine.alphabets().len() * (count.ilog2() as usize + 3);
    let (marked, mut asked) = (with_marks(&store(machine, limits)?, most, limits)?, count);
    loop {
        let spelt = by_labels(&marked, None, asked, distinct, limits)?;
        let (is_all, mut seen) = (spelt.len() < asked, FxHashSet::default());
        let is_new =
            |tuple: &Tuple<W>| distinct == Distinct::Paths || seen.insert(tuple.strings().to_vec());
        let found: Vec<Tuple<W>> =
            spelt.into_iter().map(Tuple::of_open_machine).filter(is_new).take(count).collect();
        if is_all || found.len() == count {
            return Ok(found);
        }
        asked = asked.saturating_mul(2);
    }
}

/// Takes an unknown symbol for a label like any other.
pub(crate) fn by_labels<W: Commutative>(
    machine: &dyn Automaton<Weight = W>,
    bound: Option<Bound<'_, W>>,
    count: usize,
    distinct: Distinct,
    limits: Limits,
) -> Result<Vec<Tuple<W>>> {
    check_order::<W>()?;
    // Dijkstra's order is right only if no weight makes a path better. Otherwise the search needs
    // each state's best way to an end, and so all of the machine.
    let has_bound = bound.is_some() || machine.never_improves();
    if machine.as_stored().is_none() && has_bound {
        return frontier::search(machine, bound, count, distinct, limits);
    }
    let stored = store(machine, limits)?;
    let to_end = best_suffixes(&stored)?;
    let lengths = (distinct != Distinct::Weights).then(|| fewest_symbols(&stored, Some(&to_end)));
    let lengths = lengths.transpose()?.unwrap_or_default();
    let best_way =
        |state: StateId| (to_end[state.index()], lengths.get(state.index()).copied().unwrap_or(0));
    let mut search = BestFirst::new(&stored, &best_way, Ties::Oldest, count, distinct, limits);
    let found = search.run()?;
    search.spell(&found, |_| {})
}

/// The weight of each state's best path to an end.
pub(crate) fn best_suffixes<W: Commutative>(machine: &Wmta<W>) -> Result<Vec<W>> {
    if W::IDEMPOTENT {
        return distance::to_end(machine);
    }
    Ok(distance::to_end(&machine.map_weights(Viterbi)?)?.into_iter().map(|best| best.0).collect())
}

pub(crate) fn has_order<W: Semiring>() -> bool {
    W::one().rank(W::zero()).is_some()
}

pub(crate) fn check_order<W: Semiring>() -> Result<()> {
    let problem = || format!("{} weights have no order, so no tuple is best", W::NAME);
    if has_order::<W>() { Ok(()) } else { Err(Error::UnfitSemiring(problem())) }
}
