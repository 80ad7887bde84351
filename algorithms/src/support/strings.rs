//! Acceptors of one string.

use smallvec::SmallVec;
use wmta_core::semiring::Semiring;
use wmta_core::{Label, Wmta};

/// Writes the string of an acceptor that has one path, and returns its weight.
pub(crate) fn only_string<W: Semiring>(
    machine: &Wmta<W>,
    symbols: &mut SmallVec<[Label; 64]>,
) -> Option<W> {
    let (&[(mut state, mut weight)], 1, false) =
        (machine.initial_states(), machine.tapes(), machine.is_open())
    else {
        return None;
    };
    let (list, labels) = (machine.arc_list(), machine.arc_list().labels(0));
    for _ in labels {
        let arcs = machine.arc_range(state);
        if arcs.len() != 1 || !machine.final_weight(state).is_zero() {
            return None;
        } else if !labels[arcs.start].is_epsilon() {
            symbols.push(labels[arcs.start]);
        }
        (state, weight) = (list.targets()[arcs.start], weight * list.weights()[arcs.start]);
    }
    machine.arc_range(state).is_empty().then(|| weight * machine.final_weight(state))
}
