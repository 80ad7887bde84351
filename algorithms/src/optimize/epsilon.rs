use wmta_core::internal::{Assembler, Budget, report_steps};
use wmta_core::semiring::Semiring;
use wmta_core::{Limits, Result, Wmta};

use super::parallel::add_merged;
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
        _ => {
            let (result, stays) = take_over_closures(&machine.trim_in_place()?, limits, true)?;
            result.finish_keeping(&stays)
        }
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
    take_over_closures(&machine, limits, false)?.0.finish()
}

/// The new arcs of a machine whose useless states have none, and the states that those still lead to. With `merges`,
/// a state's arcs are sorted, and parallel ones are one.
fn take_over_closures<W: Semiring>(
    machine: &Wmta<W>,
    limits: Limits,
    merges: bool,
) -> Result<(Assembler<W>, Vec<bool>)> {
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
    let (mut visited, mut arcs) = (0, Vec::new());
    for state in machine.states() {
        closure.spread(stays[state.index()].then_some((state, W::one())))?;
        let mut final_weight = W::zero();
        for (state, weight) in closure.reached() {
            let own = machine.arcs(state).filter(|arc| !arc.is_epsilon());
            arcs.extend(own.map(|arc| (arc, arc.target(), weight * arc.weight())));
            final_weight = final_weight + weight * machine.final_weight(state);
        }
        if merges {
            add_merged(&mut arcs, &mut result);
        }
        for (arc, target, weight) in arcs.drain(..) {
            result.arcs().push(target, weight, |tape| arc.label(tape));
        }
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
    Ok((result, stays))
}
