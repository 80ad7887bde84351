//! Failure arcs, by which an [n-gram model](crate::ngram) backs off.
//!
//! An arc with [`SYMBOL`] on the first tape reads nothing. It is followed only for labels that no other arc of its
//! state has, and for the final weight of a state that has none. On several tapes, an arc's labels count together.
//!
//! A [`Join`](crate::join::Join) and a [`Transducer`](crate::transduce::Transducer) follow them on the way. The other
//! generic algorithms take them for ordinary arcs, so give those the machine that [`spell_out`] makes.

mod unknown_words;

use wmta_core::internal::Budget;
use wmta_core::semiring::Semiring;
use wmta_core::{ArcRef, Limits, Result, StateId, Wmta};

pub(crate) use unknown_words::{unknown_word, with_words};

use crate::compose::product::Resolved;
use crate::search::store;

/// The name that marks a failure arc.
pub const SYMBOL: &str = wmta_core::internal::FAILURE;

/// The machine without failure arcs that means the same. Each state gets the arcs of those that it backs off to, so an
/// n-gram model comes to have an arc for each context and word.
///
/// # Errors
/// If that outgrows the limits, or the failure arcs write something, form a cycle or are several at one state.
///
/// # Examples
/// ```
/// use wmta_algorithms::{failure::spell_out, search::tuples};
/// use wmta_core::{Limits, Wmta, semiring::Tropical};
///
/// let model: Wmta<Tropical> = "# wmta tapes=1\n0 2 a 5\n0 1 @_FAILURE_SYMBOL_@ 1\n1 2 a\n1 2 b\n2".parse()?;
/// let all = tuples(&spell_out(&model, Limits::default())?, Limits::default())?;
/// assert_eq!([all[0].to_string(), all[1].to_string()], ["⟨b⟩ 1", "⟨a⟩ 5"]);
/// # Ok::<(), wmta_core::Error>(())
/// ```
pub fn spell_out<W: Semiring>(machine: &Wmta<W>, limits: Limits) -> Result<Wmta<W>> {
    let Some(resolved) = Resolved::of_failure_arcs(machine)? else { return Ok(machine.clone()) };
    // A large model is refused before any memory is spent on it.
    let inherited =
        |state| resolved.backing_off(state).last().map_or(0, |it| machine.arcs(it.0).len());
    let least = machine.states().map(inherited).fold(0, usize::saturating_add);
    let budget = Budget::for_machine::<W>(limits, machine.tapes(), 1);
    budget.check_arcs(least).and_then(|()| store(&resolved, limits)).map_err(|error| {
        match error.is_limit() {
            true => error.about(
                "spelling out the failure arcs, which only joins and searches follow on the way",
            ),
            false => error,
        }
    })
}

/// Whether a state hides an arc of one that it backs off to: by having its labels, or since that arc reads nothing.
pub(crate) fn hides<W: Semiring>(machine: &Wmta<W>, state: StateId, arc: ArcRef<'_, W>) -> bool {
    let Some(tape) = arc.labels().position(|label| !label.is_epsilon()) else { return true };
    let mut is_hidden = false;
    machine.for_each_arc_with(state, tape, arc.label(tape), |own| {
        is_hidden |= own.labels().eq(arc.labels())
    });
    is_hidden
}
