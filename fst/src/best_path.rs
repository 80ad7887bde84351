//! The one best path.
//!
//! Grammars leave many paths tied, and their authors have kept the outputs that OpenFst happens to find. So among
//! such paths, this goes through states and arcs in the order in which OpenFst would meet them.

use wmta_algorithms::search::{from_start, ties};
use wmta_core::internal::{Assembler, Budget};
use wmta_core::semiring::{One, Tropical, Zero};
use wmta_core::{ArcRef, Limits, Result, StateId};

use crate::fst::{Costs, Side, invalid, two_tapes};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum ArcOrder {
    /// As a composition leaves them.
    ByLabels,
    AsStored,
}

#[derive(Clone, Copy)]
enum Visit<'a> {
    New,
    Open,
    /// With the state and the arc that lead to it.
    Left(Option<(StateId, ArcRef<'a, Tropical>)>),
}

/// The states are sorted by a depth-first search, and each is entered from the first that leads to it at the least
/// cost. Paths that are not best have their part in that order too, unless there is a cycle.
pub(crate) fn best_path(costs: &Costs, order: ArcOrder) -> Result<Costs> {
    let (distances, is_acyclic) = (from_start(costs)?, costs.is_acyclic());
    let ending = |state: StateId| distances[state.index()] * costs.final_weight(state);
    let best = costs.states().map(ending).fold(Tropical::zero(), |best, it| best + it);
    let mut result = Assembler::new(two_tapes(), Budget::unlimited())?;
    let Some(&(start, _)) = costs.initial_states().first().filter(|_| !best.is_zero()) else {
        return result.finish();
    };
    let mut visits = vec![Visit::New; costs.state_count()];
    let (mut pending, mut arcs, mut end) = (vec![(start, false)], Vec::new(), None);
    while let Some((state, is_leaving)) = pending.pop() {
        let (visit, distance) = (&mut visits[state.index()], distances[state.index()]);
        if !is_leaving && !matches!(visit, Visit::New) {
            continue;
        }
        *visit = Visit::Open;
        let is_best = |arc: &ArcRef<'_, Tropical>| {
            ties(distance * arc.weight(), distances[arc.target().index()])
        };
        arcs.splice(.., costs.arcs(state).filter(|arc| is_acyclic && !is_leaving || is_best(arc)));
        if order == ArcOrder::ByLabels {
            arcs.sort_by_key(|arc| (arc.label(0), arc.label(1)));
        }
        if !is_leaving {
            pending.push((state, true));
            pending.extend(arcs.iter().rev().map(|arc| (arc.target(), false)));
            continue;
        }
        // What is left later comes earlier in the order. An arc to an open state closes a cycle.
        for &arc in arcs.iter().rev() {
            if let Visit::Left(entry) = &mut visits[arc.target().index()] {
                *entry = Some((state, arc));
            }
        }
        visits[state.index()] = Visit::Left(None);
        end = ties(ending(state), best).then_some(state).or(end);
    }
    let Some(end) = end else {
        return invalid("the weights are too far apart to tell the shortest path");
    };
    let entry =
        |state: StateId| if let Visit::Left(entry) = visits[state.index()] { entry } else { None };
    let path = Vec::from_iter(std::iter::successors(entry(end), |&(source, _)| entry(source)));
    result.add_initial(StateId::new(0), Tropical::one());
    for ((_, arc), next) in path.into_iter().rev().zip(1..) {
        result.arcs().push(StateId::new(next), arc.weight(), |tape| arc.label(tape));
        result.end_state(Tropical::zero())?;
    }
    result.end_state(costs.final_weight(end))?;
    result.finish()
}

/// A machine whose paths all tie, projected and without ε-arcs. A state's arcs are in the order that OpenFst's
/// ε-removal leaves: the reverse of that in which a depth-first search of its ε-arcs finds them.
pub(crate) fn without_epsilons(paths: &Costs, side: Option<Side>) -> Result<Costs> {
    let labels = |arc: ArcRef<'_, Tropical>| {
        [0, 1].map(|tape| arc.label(side.map_or(tape, |it| it as usize)))
    };
    let is_epsilon = |arc: ArcRef<'_, Tropical>| labels(arc).iter().all(|it| it.is_epsilon());
    let mut result =
        Assembler::new(two_tapes(), Budget::for_machine::<Tropical>(Limits::default(), 2, 0))?;
    let mut stays = vec![false; paths.state_count()];
    paths
        .arc_list()
        .iter()
        .filter(|&arc| !is_epsilon(arc))
        .for_each(|it| stays[it.target().index()] = true);
    for &(start, weight) in paths.initial_states() {
        stays[start.index()] = true;
        result.add_initial(start, weight);
    }
    let mut met_from = vec![None; paths.state_count()];
    let (mut pending, mut arcs, mut found) = (Vec::new(), Vec::new(), Vec::new());
    for source in paths.states() {
        let mut final_weight = Tropical::zero();
        pending.extend(stays[source.index()].then_some((source, Tropical::one())));
        while let Some((state, weight)) = pending.pop() {
            if met_from[state.index()].replace(source) == Some(source) {
                continue;
            }
            final_weight = final_weight + weight * paths.final_weight(state);
            arcs.splice(.., paths.arcs(state));
            arcs.sort_by_key(|arc| (arc.label(0), arc.label(1)));
            for &arc in &arcs {
                match is_epsilon(arc) {
                    true => pending.push((arc.target(), weight * arc.weight())),
                    false => found.push((arc, weight * arc.weight())),
                }
            }
        }
        for (arc, weight) in found.drain(..).rev() {
            result.arcs().push(arc.target(), weight, |tape| labels(arc)[tape]);
        }
        result.end_state(final_weight)?;
    }
    result.finish()
}
