use wmta_core::internal::{Assembler, Budget, report_steps};
use wmta_core::semiring::Semiring;
use wmta_core::{Limits, Result, StateId, Wmta};

use super::merge_parallel_arcs;
use crate::search::distance::Distances;

/// An equivalent machine that is trim and has no arc with ε on every tape.
///
/// Each state takes over the other arcs and the final weights of the states that its ε-paths lead
/// to, with ε-cycles summed in full. The result can have quadratically many arcs. Mohri, *Generic
/// ε-removal and input ε-normalization algorithms for weighted transducers* (2002).
///
/// # Errors
/// If the sum over an ε-cycle diverges, a weight overflows, or the result outgrows its limits.
///
/// # Examples
/// ```
/// use wmta_algorithms::optimize::remove_epsilons;
/// use wmta_core::{Limits, Wmta, semiring::Real};
///
/// let machine: Wmta<Real> = "# wmta tapes=1 semiring=real\n0 0 <eps> 0.5\n0 1 a\n1".parse()?;
/// let text = remove_epsilons(&machine, Limits::default())?.to_string();
/// assert!(text.contains("0\t1\ta\t2\n"));
/// # Ok::<(), wmta_core::Error>(())
/// ```
pub fn remove_epsilons<W: Semiring>(machine: &Wmta<W>, limits: Limits) -> Result<Wmta<W>> {
    match machine.epsilon_arc_count() {
        0 => Ok(machine.trim()),
        _ => merge_parallel_arcs(&remove_epsilons_in_place(machine, limits)?.trim()),
    }
}

/// The same, but every state keeps its number, so that messages can name it. Useless states have
/// no arcs.
pub(crate) fn remove_epsilons_in_place<W: Semiring>(
    machine: &Wmta<W>,
    limits: Limits,
) -> Result<Wmta<W>> {
    let machine = machine.trim_in_place()?;
    if machine.epsilon_arc_count() == 0 {
        return Ok(machine);
    }
    // A state that only ε-arcs lead to is gone once they are.
    let mut stays = vec![false; machine.state_count()];
    machine.initial_states().iter().for_each(|(state, _)| stays[state.index()] = true);
    machine
        .arc_list()
        .iter()
        .filter(|arc| !arc.is_epsilon())
        .for_each(|arc| stays[arc.target().index()] = true);

    let budget = Budget::for_machine::<W>(limits.max_states(usize::MAX), machine.tapes(), 0);
    let mut result = Assembler::new(machine.alphabets().to_vec(), budget)?;
    machine.initial_states().iter().for_each(|&(state, weight)| result.add_initial(state, weight));
    let mut closure = Distances::new(machine.filter_arcs(|arc| arc.is_epsilon())?);
    let mut visited = 0;
    for state in machine.states() {
        closure.spread(stays[state.index()].then_some((state, W::one())))?;
        let final_weight = take_over(&machine, closure.reached(), &mut result);
        result.end_state(final_weight)?;
        if closure.reached().len() > 1000 {
            report_steps(closure.reached().len())?;
        }
        // Long ε-paths take time even where they leave few arcs.
        visited += closure.reached().len();
        let steps = visited.saturating_sub(machine.state_count());
        Budget { arcs: budget.arcs.saturating_mul(4), ..budget }
            .check_work(steps, "steps along ε-paths")?;
    }
    result.finish()
}

/// Adds the arcs other than ε of some weighted states, and returns their final weight.
fn take_over<W: Semiring>(
    machine: &Wmta<W>,
    states: impl Iterator<Item = (StateId, W)>,
    result: &mut Assembler<W>,
) -> W {
    states.fold(W::zero(), |final_weight, (state, weight)| {
        for arc in machine.arcs(state).filter(|arc| !arc.is_epsilon()) {
            result.arcs().push(arc.target(), weight * arc.weight(), |tape| arc.label(tape));
        }
        final_weight + weight * machine.final_weight(state)
    })
}
