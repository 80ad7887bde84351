use wmta_core::semiring::Semiring;
use wmta_core::{Result, Tuple, Wmta};

/// The compact cross product of two tuples of strings: one chain, as long as the longest string.
///
/// # Errors
/// If the result would have no tape or too many, or its weight overflows.
///
/// # Examples
/// ```
/// use wmta_core::{Tuple, semiring::Tropical};
///
/// let word = |text| Tuple::from_chars([text], Tropical::new(0.0));
/// assert_eq!(wmta_algorithms::cross::strings(&word("cat"), &word("chats"))?.arc_count(), 5);
/// # Ok::<(), wmta_core::Error>(())
/// ```
pub fn strings<W: Semiring>(a: &Tuple<W>, b: &Tuple<W>) -> Result<Wmta<W>> {
    Wmta::from_tuple(&a.pair(b)?)
}
