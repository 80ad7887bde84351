//! Projection and complementary projection. Kempe, Guingne and Nicart (2004), section 4.3.

use wmta_core::internal::check_tape;
use wmta_core::semiring::Semiring;
use wmta_core::{Error, Result, Wmta};

/// Keeps these tapes, in this order. A tape may be named several times, and the weights of tuples
/// that become equal add up. It is [`Wmta::project`].
///
/// # Errors
/// If a tape does not exist, or none is named. Also if a path has an unknown
/// symbol on no kept tape, and ⊕ is not idempotent.
///
/// # Examples
/// ```
/// use wmta_algorithms::{project::project, search::tuples};
/// use wmta_core::{Limits, Tuple, Wmta, semiring::Natural};
///
/// let entry = Wmta::from_tuple(&Tuple::from_chars(["cat", "chat"], Natural::new(1)))?;
/// assert_eq!(tuples(&project(&entry, &[1, 0])?, Limits::default())?[0].to_string(), "⟨chat, cat⟩ 1");
/// # Ok::<(), wmta_core::Error>(())
/// ```
pub fn project<W: Semiring>(machine: &Wmta<W>, tapes: &[usize]) -> Result<Wmta<W>> {
    machine.project(tapes)
}

/// Drops these tapes and keeps the others in their order: the complementary projection.
///
/// # Errors
/// If a tape does not exist or is named twice, or none would be left. Also if a path has an unknown
/// symbol on no kept tape, and ⊕ is not idempotent.
///
/// # Examples
/// ```
/// use wmta_algorithms::{project::project_away, search::tuples};
/// use wmta_core::{Limits, Wmta, semiring::Natural};
///
/// let machine: Wmta<Natural> = "# wmta tapes=2 semiring=natural\n0 1 a x 2\n0 1 a y 3\n1".parse()?;
/// assert_eq!(tuples(&project_away(&machine, &[1])?, Limits::default())?[0].to_string(), "⟨a⟩ 5");
/// # Ok::<(), wmta_core::Error>(())
/// ```
pub fn project_away<W: Semiring>(machine: &Wmta<W>, tapes: &[usize]) -> Result<Wmta<W>> {
    let mut is_dropped = vec![false; machine.tapes()];
    for &tape in tapes {
        check_tape(tape, machine.tapes())?;
        if std::mem::replace(&mut is_dropped[tape], true) {
            return Err(Error::Invalid(format!(
                "tape {} is named twice, and can be dropped only once",
                tape + 1
            )));
        }
    }
    machine.project(&(0..machine.tapes()).filter(|&tape| !is_dropped[tape]).collect::<Vec<_>>())
}
