//! From the probability of backing off to the weight of a failure arc.

use wmta_core::semiring::{Log, Zero};
use wmta_core::{ArcRef, Label, StateId, Wmta};

use super::layout::Layout;

/// Less than this is left to inherit only through rounding.
const LEAST_REST: f64 = 1e-12;

/// A state inherits only the labels that it lacks. So each failure arc's weight is divided by the probability of those,
/// which makes a state sum to one with what it inherits, if it did with the arc itself. Where nothing is left to inherit,
/// the state's own arcs take the failure arc's share.
pub(super) fn rescale(machine: &Wmta<Log>, failure: Label, layout: Layout, weights: &mut [Log]) {
    let failure_arc = |state| machine.arcs(state).find(|arc| arc.label(0) == failure);
    let failure_arcs = Vec::from_iter(machine.states().map(failure_arc));
    let chain = |state: StateId| {
        std::iter::successors(failure_arcs[state.index()], |arc| failure_arcs[arc.target().index()])
    };
    let own_arcs = |state| machine.arcs(state).filter(|arc| arc.label(0) != failure);
    let end = |state: StateId| {
        (!machine.final_weight(state).is_zero()).then(|| layout.finals().start + state.index())
    };
    let mut shortest_first = Vec::from_iter(machine.states());
    shortest_first.sort_by_cached_key(|&state| chain(state).count());

    // What each state can pass on: all but its arcs that read nothing.
    let mut heritable = vec![0.0; machine.state_count()];
    for state in shortest_first {
        if let Some(back) = failure_arcs[state.index()] {
            // The probability that the states on the way back give some event, whose places in a state `of` lists.
            let inherited = |of: &dyn Fn(StateId) -> Vec<usize>| {
                let mut factor = 1.0;
                for (arc, step) in chain(state).zip(0..) {
                    factor *= if step == 0 { 1.0 } else { mass(weights, [arc.position()]) };
                    match of(arc.target()) {
                        places if places.is_empty() => {}
                        places => return factor * mass(weights, places),
                    }
                }
                0.0
            };
            let distinct = own_arcs(state)
                .filter(|&arc| alike(machine, state, arc).first() == Some(&arc.position()));
            let hidden = distinct.map(|arc| inherited(&|it| alike(machine, it, arc))).sum::<f64>()
                + end(state).map_or(0.0, |_| inherited(&|it| Vec::from_iter(end(it))));
            let rest = heritable[back.target().index()] - hidden;
            let share = mass(weights, [back.position()]);
            let mut divide = |place: usize, by: f64| {
                weights[place] = Log::new(weights[place].value() + by.ln());
            };
            if rest > LEAST_REST {
                divide(back.position(), rest);
                heritable[state.index()] = share;
            } else if share < 1.0 {
                let places = own_arcs(state).map(ArcRef::position).chain(end(state));
                places.for_each(|place| divide(place, 1.0 - share));
            }
        }
        let reading = own_arcs(state).filter(|arc| !arc.is_epsilon()).map(ArcRef::position);
        heritable[state.index()] += mass(weights, reading.chain(end(state)));
    }
}

fn mass(weights: &[Log], places: impl IntoIterator<Item = usize>) -> f64 {
    places.into_iter().map(|place| (-weights[place].value()).exp()).sum()
}

/// The positions of a state's arcs that have the labels of `arc`, unless those are all ε.
fn alike(machine: &Wmta<Log>, state: StateId, arc: ArcRef<'_, Log>) -> Vec<usize> {
    let mut found = Vec::new();
    if let Some(tape) = arc.labels().position(|label| !label.is_epsilon()) {
        machine.for_each_arc_with(state, tape, arc.label(tape), |own| {
            found.extend(own.labels().eq(arc.labels()).then(|| own.position()));
        });
    }
    found
}
