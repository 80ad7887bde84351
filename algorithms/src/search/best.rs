use wmta_core::semiring::{Commutative, Semiring};
use wmta_core::{Automaton, Error, Limits, Result, Tuple};

use super::best_first::{BestFirst, Distinct};
use super::{best_sums, distance, store};
use crate::support::weights::{Ranked, Viterbi};

/// The `count` best distinct tuples, best first, each with the ⊕ of all its paths.
///
/// Tuples are distinct as tuples, however their tapes are cut into arcs. Ties come in the order
/// that the search meets them, which is the same in every run.
///
/// Where ⊕ picks the better weight, no state is visited more than `count` times, and a lazy machine
/// with no weight better than one is built only as far as the search goes. Where ⊕ adds, the best
/// tuple is not the best path, and finding it is NP-hard: the search is exact, and may pass the
/// limits. [`best_paths`] is the fast alternative.
///
/// # Errors
/// If weights have no order, a cycle makes them better without end, one overflows, or the search
/// passes the limits.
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
    if A::Weight::IDEMPOTENT {
        return by_best_path(machine, count, Distinct::Tuples, limits);
    }
    check_order::<A::Weight>()?;
    let mut tuples = best_sums::search(&store(machine, limits)?, count, limits)?;
    tuples.sort_by_key(|tuple| Ranked(tuple.weight()));
    Ok(tuples)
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
    by_best_path(machine, count, Distinct::Paths, limits)
}

fn by_best_path<A, W>(
    machine: &A,
    count: usize,
    distinct: Distinct,
    limits: Limits,
) -> Result<Vec<Tuple<W>>>
where
    A: Automaton<Weight = W> + ?Sized,
    W: Commutative,
{
    check_order::<W>()?;
    // Dijkstra's order is right only if no weight makes a path better. Otherwise the search needs
    // each state's best way to an end, and so all of the machine.
    let mut tuples = if machine.as_stored().is_none() && machine.never_improves() {
        BestFirst::new(&machine, None, count, distinct, limits).run()?
    } else {
        let stored = store(machine, limits)?;
        let heuristic: Vec<W> = distance::to_end(&stored.map_weights(Viterbi)?)?
            .into_iter()
            .map(|best| best.0)
            .collect();
        BestFirst::new(&stored, Some(&heuristic), count, distinct, limits).run()?
    };
    tuples.sort_by_key(|tuple| Ranked(tuple.weight()));
    Ok(tuples)
}

fn check_order<W: Semiring>() -> Result<()> {
    match W::one().rank(W::zero()) {
        Some(_) => Ok(()),
        None => {
            Err(Error::Invalid(format!("{} weights have no order, so no tuple is best", W::NAME)))
        }
    }
}
