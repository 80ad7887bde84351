//! Flag diacritics: symbols that read nothing, but set and test features along a path.
//!
//! | Flag | Sets the feature F | Succeeds if F |
//! |---|---|---|
//! | `@P.F.V@`, `@N.F.V@`, `@C.F@` | to V; to anything but V; to nothing | always |
//! | `@R.F.V@`, `@R.F@` | | is V; is set |
//! | `@D.F.V@`, `@D.F@` | | cannot be V; is not set |
//! | `@U.F.V@` | to V | is not set, or can be V |
//! | `@E.F.G@` | | is set as G is |
//!
//! A machine with flags means its paths on which the flags of each tape succeed, with the flags erased. A
//! [`Transducer`](crate::transduce::Transducer) and a [`Join`](crate::join::Join) know that. The other generic algorithms take a flag for a
//! symbol, so give them [`eliminate_flags`] of a machine, or [`Obeyed`].

mod checks;
mod lazy;
mod sides;

use std::ops::Range;

use wmta_core::internal::Flag;
use wmta_core::semiring::Semiring;
use wmta_core::{Label, Limits, Result, Wmta};

pub(crate) use checks::{Check, Checks, Value};
pub(crate) use lazy::FlagFilter;
pub use lazy::Obeyed;
#[doc(hidden)]
pub use sides::one_sided;

use crate::search::store;

/// The machine without flags that means the same. It can be exponentially larger in the number of
/// features, though a state remembers only those that a later flag can test.
///
/// # Errors
/// If it outgrows the limits.
///
/// # Examples
/// ```
/// use wmta_algorithms::{flags::eliminate_flags, search::tuples};
/// use wmta_core::{Limits, Wmta, semiring::Tropical};
///
/// let machine: Wmta<Tropical> = "# wmta tapes=1\n0 1 @P.F.ON@\n0 1 a\n1 2 @R.F@\n2 3 b\n3".parse()?;
/// let strings = tuples(&eliminate_flags(&machine, Limits::default())?, Limits::default())?;
/// assert_eq!(Vec::from_iter(strings.iter().map(ToString::to_string)), ["⟨b⟩ 0"]);
/// # Ok::<(), wmta_core::Error>(())
/// ```
pub fn eliminate_flags<W: Semiring>(machine: &Wmta<W>, limits: Limits) -> Result<Wmta<W>> {
    eliminate_some(machine, None, limits)
}

/// [`eliminate_flags`] for those of one feature, or for all.
#[doc(hidden)]
pub fn eliminate_some<W: Semiring>(
    machine: &Wmta<W>,
    feature: Option<&str>,
    limits: Limits,
) -> Result<Wmta<W>> {
    if !machine.has_flags() {
        return Ok(machine.clone());
    }
    store(&Obeyed::by(machine, FlagFilter::of(machine, feature), limits), limits)?
        .without_unused_symbols()
}

/// The machine with ε for the flags on some tapes, which are then not obeyed.
#[doc(hidden)]
pub fn erase<W: Semiring>(machine: &Wmta<W>, tapes: Range<usize>) -> Result<Wmta<W>> {
    if !machine.has_flags() {
        return Ok(machine.clone());
    }
    let flags = Vec::from_iter((0..machine.tapes()).map(|tape| flag_labels(machine, tape)));
    let is_erased =
        |tape, label| tapes.contains(&tape) && flags[tape].binary_search(&label).is_ok();
    machine.rewrite_arcs(machine.alphabets().to_vec(), |arc, arcs| {
        arcs.push(arc.target(), arc.weight(), |tape| {
            if is_erased(tape, arc.label(tape)) { Label::EPSILON } else { arc.label(tape) }
        })
    })
}

/// In order.
fn flag_labels<W: Semiring>(machine: &Wmta<W>, tape: usize) -> Vec<Label> {
    let is_flag = |&label: &Label| Flag::parse(&machine.alphabets()[tape].name(label)).is_some();
    machine.labels_on(tape).iter().copied().filter(is_flag).collect()
}
