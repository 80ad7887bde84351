use wmta_core::semiring::Semiring;
use wmta_core::{Limits, Result, Wmta};

use super::remove_epsilons_in_place;
use crate::subsets::{self, Meeting};
use crate::support::real_time::RealTime;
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
/// [`Error::Drifts`](wmta_core::Error::Drifts) if two states' weights drift apart; [`optimize`]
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
    let source =
        RealTime::of_letters(remove_epsilons_in_place(machine, limits)?, noise_of_gains(machine));
    Ok(subsets::determinize(source, Meeting::Add, limits)?.machine)
}
