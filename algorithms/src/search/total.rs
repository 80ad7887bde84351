use wmta_core::internal::check_weight;
use wmta_core::semiring::Semiring;
use wmta_core::{Result, Wmta};

use super::distance;

/// The ⊕ of the weights of all paths, in linear time.
///
/// # Errors
/// If a path runs through a cycle, or the sum overflows.
///
/// # Examples
/// ```
/// use wmta_core::{Wmta, semiring::Natural};
///
/// let machine: Wmta<Natural> = "# wmta tapes=1 semiring=natural\n0 1 a 2\n0 1 b 3\n1 10".parse()?;
/// assert_eq!(wmta_algorithms::search::total(&machine)?, Natural::new(50));
/// # Ok::<(), wmta_core::Error>(())
/// ```
pub fn total<W: Semiring>(machine: &Wmta<W>) -> Result<W> {
    let machine = machine.trim();
    let distances = distance::from_start(&machine)?;
    check_weight(
        machine
            .final_states()
            .fold(W::zero(), |sum, (state, weight)| sum + distances[state.index()] * weight),
    )
}
