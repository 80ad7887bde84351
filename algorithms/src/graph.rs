//! A machine as a graph: the order of its states, its components, and the sums of its paths.

use wmta_core::internal::check_weight;
use wmta_core::semiring::{Commutative, Semiring};
pub use wmta_core::{Edge, GraphView, internal::petgraph};
use wmta_core::{Error, Result, StateId, Wmta};

use crate::rational::reverse;
use crate::search::distance::Distances;

/// The states in an order in which every arc leads forward, unless there is a cycle. Time is linear.
///
/// # Examples
/// ```
/// use wmta_core::{StateId, Wmta, semiring::Tropical};
///
/// let machine: Wmta<Tropical> = "# wmta tapes=1\n0 2 a\n2 1 b\n1".parse()?;
/// let order = wmta_algorithms::graph::topological_order(&machine);
/// assert_eq!(order.unwrap(), [0, 2, 1].map(StateId::new));
/// # Ok::<(), wmta_core::Error>(())
/// ```
pub fn topological_order<W: Semiring>(machine: &Wmta<W>) -> Option<Vec<StateId>> {
    machine.graph().topological_order()
}

/// The strongly connected components, in an order in which no arc leads to an earlier one. Time is linear.
///
/// # Examples
/// ```
/// use wmta_core::{Wmta, semiring::Tropical};
///
/// let machine: Wmta<Tropical> = "# wmta tapes=1\n0 1 a\n1 2 b\n2 1 c\n2".parse()?;
/// let components = wmta_algorithms::graph::components(&machine);
/// assert_eq!(components.iter().map(Vec::len).collect::<Vec<_>>(), [1, 2]);
/// # Ok::<(), wmta_core::Error>(())
/// ```
pub fn components<W: Semiring>(machine: &Wmta<W>) -> Vec<Vec<StateId>> {
    machine.graph().components().iter().map(<[StateId]>::to_vec).collect()
}

/// For each state, by its [index](StateId::index): the ⊕ of the paths to it, each with its initial weight.
///
/// This is Mohri's (2002) shortest distance. Cycles are summed as in [`total`](crate::search::total).
///
/// # Errors
/// If a sum diverges or overflows, even at a state that leads nowhere. [Trim](Wmta::trim) such states first.
///
/// # Examples
/// ```
/// use wmta_algorithms::graph::{backward_distances, forward_distances};
/// use wmta_core::{Wmta, semiring::Real};
///
/// let machine: Wmta<Real> = "# wmta tapes=1 semiring=real\n0 0 a 0.5\n0 1 b 3\n1".parse()?;
/// assert_eq!(forward_distances(&machine)?, [2.0, 6.0].map(Real::new));
/// assert_eq!(backward_distances(&machine)?, [6.0, 1.0].map(Real::new));
/// # Ok::<(), wmta_core::Error>(())
/// ```
pub fn forward_distances<W: Semiring>(machine: &Wmta<W>) -> Result<Vec<W>> {
    let mut distances = Distances::new(machine.clone());
    distances.spread(machine.initial_states().iter().copied())?;
    let mut sums = vec![W::zero(); machine.state_count()];
    for (state, sum) in distances.reached() {
        let mut labels = machine.arcs(state).flat_map(|arc| arc.labels());
        if machine.is_open() && !W::IDEMPOTENT && labels.any(|label| label.is_unknown()) {
            return Err(Error::DivergesOverUnknown { semiring: W::NAME });
        }
        sums[state.index()] = check_weight(sum)?;
    }
    Ok(sums)
}

/// For each state, by its [index](StateId::index): the ⊕ of the paths from it, each with its final weight.
///
/// # Errors
/// As for [`forward_distances`], also at a state that no path reaches. A cycle is shown backwards.
pub fn backward_distances<W: Commutative>(machine: &Wmta<W>) -> Result<Vec<W>> {
    forward_distances(&reverse(machine)?)
}
