//! The ⊕ of the paths that lead to each state.

use wmta_core::semiring::Semiring;
use wmta_core::{Cycle, Error, Result, Wmta};

/// For each state of an acyclic machine, the ⊕ of the paths from an initial state to it.
pub(crate) fn from_start<W: Semiring>(machine: &Wmta<W>) -> Result<Vec<W>> {
    let Some(order) = machine.graph().topological_order() else {
        let cycle =
            Cycle::along(machine, &machine.graph().cycle_through(|_| true).unwrap_or_default());
        return Err(Error::Diverges(cycle));
    };
    let mut distances = vec![W::zero(); machine.state_count()];
    machine.initial_states().iter().for_each(|&(state, weight)| distances[state.index()] = weight);
    for state in order {
        let distance = distances[state.index()];
        for arc in machine.arcs(state) {
            let sum = &mut distances[arc.target().index()];
            *sum = *sum + distance * arc.weight();
        }
    }
    Ok(distances)
}
