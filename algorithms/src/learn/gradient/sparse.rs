//! The expected count of each move. The graph becomes a machine that has the number of each move on its first tape,
//! so matching the tapes of a cycle keeps track of them.

use wmta_core::internal::{Assembler, Budget};
use wmta_core::semiring::{Log, One, Semiring, Tropical, Zero};
use wmta_core::{Alphabet, Error, Label, Result, StateId, Wmta};

use super::Place;
use super::moves::{END, Moves, START};
use crate::auto_intersect::{Bounds, sound};
use crate::learn::posteriors::counts_and_total;
use crate::search::best_paths;

/// Gives the total cost. Nothing is counted if it fails.
pub(super) fn pass(
    moves: &Moves,
    by_best_path: bool,
    bounds: Bounds,
    count: &mut dyn FnMut(Place, f64),
) -> Result<f64> {
    let mut machine = machine(moves)?.trim();
    for first in (1..moves.tapes).step_by(2) {
        machine = sound(&machine, first, first + 1, bounds)?.exact()?.trim();
    }
    let edge = |label: &Label| label.id() as usize - 1;
    let has_unknown =
        || machine.arc_list().labels(0).iter().any(|it| moves.edges[edge(it)].has_unknown);
    let mut count_edge =
        |edge: usize, own: f64| moves.places(edge).iter().for_each(|&place| count(place, own));
    if machine.state_count() == 0 {
        return Ok(f64::INFINITY);
    } else if has_unknown() && !by_best_path {
        return Err(Error::DivergesOverUnknown { semiring: Log::<f64>::NAME });
    } else if has_unknown() && moves.tapes > 0 {
        let problem = "a cycle that no acyclic operand leads has no gradient where its paths have unknown symbols";
        return Err(Error::Invalid(problem.into()));
    } else if by_best_path {
        let costs = machine.project(&[0])?.map_weights(|cost| Tropical::new(cost.value()))?;
        let best = best_paths(&costs, 1, bounds.limits)?;
        let numbers = best.iter().flat_map(|path| &path.strings()[0]).flat_map(|id| id.parse());
        numbers.for_each(|id| count_edge(edge(&Label::new(id)), 1.0));
        return Ok(best.first().map_or(f64::INFINITY, |path| path.weight().value()));
    }
    let (counts, total) = counts_and_total(&machine)?;
    machine
        .arc_list()
        .labels(0)
        .iter()
        .zip(counts)
        .for_each(|(label, own)| count_edge(edge(label), own));
    Ok(total.value())
}

fn machine(moves: &Moves) -> Result<Wmta<Log>> {
    let mut machine = Assembler::new(vec![Alphabet::ids(); 1 + moves.tapes], Budget::unlimited())?;
    machine.add_initial(StateId::new(START), Log::one());
    let mut edges = moves.edges.iter().enumerate().peekable();
    for node in 0..moves.nodes as u32 {
        while let Some((number, edge)) = edges.next_if(|it| it.1.source == node) {
            let label = |tape: usize| {
                tape.checked_sub(1)
                    .map_or(Label::new(number as u32 + 1), |it| moves.labels(number)[it])
            };
            machine.arcs().push(StateId::new(edge.target), Log::new(edge.cost), label);
        }
        machine.end_state(if node == END { Log::one() } else { Log::zero() })?;
    }
    machine.finish()
}
