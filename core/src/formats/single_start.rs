use crate::build::Assembler;
use crate::control::Budget;
use crate::semiring::Semiring;
use crate::{Error, Result, StateId, Wmta};

/// An equivalent machine as other tools' formats need it: one or two tapes, their names for unknown
/// symbols, and at most one
/// initial state, which weighs one. If need be, a new last state takes over from the initial ones.
pub(super) fn for_other_tools<W: Semiring>(
    machine: &Wmta<W>,
    format: &str,
) -> Result<(Wmta<W>, Option<StateId>)> {
    if machine.tapes() > 2 {
        return Err(Error::Unwritable(format!(
            "{format} holds one or two tapes, not {}; project the machine, or write .txt or .wmta",
            machine.tapes()
        )));
    }
    let machine = &machine.with_foreign_names()?;
    match *machine.initial_states() {
        [] => return Ok((machine.clone(), None)),
        [(start, weight)] if weight.is_one() => return Ok((machine.clone(), Some(start))),
        _ => {}
    }
    let mut result = Assembler::new(machine.alphabets().to_vec(), Budget::unlimited())?;
    result.add_copy(machine, machine.arc_list())?;
    let (start, mut final_weight) = (result.current(), W::zero());
    for &(state, weight) in machine.initial_states() {
        machine.arcs(state).for_each(|arc| {
            result.arcs().push(arc.target(), weight * arc.weight(), |tape| arc.label(tape))
        });
        final_weight = final_weight + weight * machine.final_weight(state);
    }
    result.add_initial(start, W::one());
    result.end_state(final_weight)?;
    Ok((result.finish()?, Some(start)))
}
