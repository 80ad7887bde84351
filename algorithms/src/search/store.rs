use wmta_core::semiring::Semiring;
use wmta_core::{ArcList, Automaton, Limits, Result, StateId, Wmta};

use crate::construction::Construction;

/// The machine as a [`Wmta`]. A lazy one is copied out and trimmed; a stored one stays as it is.
///
/// # Errors
/// If the machine fails, or outgrows the limits.
///
/// # Examples
/// ```
/// use wmta_algorithms::{compose::Composer, search::store};
/// use wmta_core::{Limits, Wmta, semiring::Tropical};
///
/// let swap: Wmta<Tropical> = "# wmta tapes=2\n0 0 a b\n0 0 b a\n0".parse()?;
/// let twice = store(&Composer::new().lazy(&[&swap, &swap])?, Limits::default())?;
/// assert_eq!(twice.arc_count(), 2);
/// # Ok::<(), wmta_core::Error>(())
/// ```
pub fn store<A: Automaton + ?Sized>(machine: &A, limits: Limits) -> Result<Wmta<A::Weight>> {
    copy_out(&machine, limits)
}

fn copy_out<W: Semiring>(machine: &dyn Automaton<Weight = W>, limits: Limits) -> Result<Wmta<W>> {
    if let Some(stored) = machine.as_stored() {
        return Ok(stored.clone());
    }
    let mut result = Construction::new(machine.alphabets().to_vec(), 1, limits)?;
    machine
        .list_initial()?
        .into_iter()
        .try_for_each(|(state, weight)| result.add_initial(&[state.number()], weight))?;
    let (mut state, mut arcs) = ([0], ArcList::new(machine.alphabets().len()));
    while result.next_state(&mut state) {
        arcs.clear();
        machine.list_arcs(StateId::new(state[0]), &mut arcs)?;
        arcs.iter().try_for_each(|arc| {
            result.add_arc(&[arc.target().number()], arc.weight(), |tape| arc.label(tape))
        })?;
        result.end_state(machine.weigh_final(StateId::new(state[0]))?)?;
    }
    result.finish()
}
