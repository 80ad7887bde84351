use wmta_core::semiring::Semiring;
use wmta_core::{Error, Limits, Result, Wmta};

use super::subsets::Subsets;
use super::{drift, epsilon};
use crate::support::weights::noise_of_gains;

/// An equivalent machine with one initial state, no ε-arc, and no two arcs with the same labels at
/// a state.
///
/// A new state is a set of old ones, each with the weight that it has still to pay. There can be
/// exponentially many. With weighted cycles there can be no end of them, so there the default
/// limits follow the size of the input. Mohri, *Finite-state transducers in language and speech
/// processing* (1997).
///
/// # Errors
/// [`Error::Drifts`] if two states' weights drift apart until the limits are exceeded; [`optimize`]
/// has an answer for such a machine. Also if an ε-cycle diverges, a weight overflows, or the
/// result outgrows its limits.
///
/// [`optimize`]: super::optimize()
///
/// # Examples
/// ```
/// use wmta_algorithms::optimize::determinize;
/// use wmta_core::{Limits, Wmta, semiring::Tropical};
///
/// let machine: Wmta<Tropical> = "# wmta tapes=1\n0 1 a 1\n0 2 a 2\n1 3 b\n2 3 c\n3".parse()?;
/// assert_eq!(determinize(&machine, Limits::default())?.arc_count(), 3);
/// # Ok::<(), wmta_core::Error>(())
/// ```
pub fn determinize<W: Semiring>(machine: &Wmta<W>, limits: Limits) -> Result<Wmta<W>> {
    if machine.is_deterministic() {
        return Ok(machine.trim());
    }
    let (noise, machine) = (noise_of_gains(machine), epsilon::in_place(machine, limits)?);
    let may_never_end = !machine.is_acyclic() && (!W::IDEMPOTENT || has_weighted_cycle(&machine));
    let mut subsets = Subsets::new(
        &machine,
        noise,
        if may_never_end { proportional_limits(limits, &machine) } else { limits },
    );
    subsets.build().map_err(|error| match error {
        _ if may_never_end && (error.is_limit() || matches!(error, Error::Overflow { .. })) => {
            drift::explain(&subsets).unwrap_or(error)
        }
        error => error,
    })
}

/// Limits for a determinization that may have no end, or may not be worth its end. Those that the
/// caller has set stay.
pub(crate) fn proportional_limits<W: Semiring>(limits: Limits, machine: &Wmta<W>) -> Limits {
    limits.or_at_most(100_000 + 10 * machine.state_count(), 5_000_000 + 50 * machine.arc_count())
}

/// Whether an arc on a cycle weighs other than one.
pub(super) fn has_weighted_cycle<W: Semiring>(machine: &Wmta<W>) -> bool {
    let components = machine.graph().components();
    machine.states().any(|state| {
        machine.arcs(state).any(|arc| {
            !arc.weight().is_one() && components.of(state) == components.of(arc.target())
        })
    })
}
