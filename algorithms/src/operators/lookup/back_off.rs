//! The one path of a string through a model of one tape. It needs no memory beside the model's own.

use wmta_core::semiring::Semiring;
use wmta_core::{Label, Wmta};

/// `None` if the machine has several tapes, or might have several paths.
pub(super) fn weight_of<W: Semiring>(
    model: &Wmta<W>,
    failure: Label,
    string: &[Label],
) -> Option<W> {
    let &[(mut state, mut weight)] = model.initial_states() else { return None };
    if model.tapes() > 1 || !model.is_deterministic() {
        return None;
    }
    let arc_with = |state, label| {
        let mut found = None;
        model.for_each_arc_with(state, 0, label, |arc| found = Some(arc));
        found
    };
    let mut rest = string;
    while !rest.is_empty() || model.final_weight(state).is_zero() {
        let own = rest.first().and_then(|&label| arc_with(state, label));
        rest = &rest[own.iter().len()..];
        let Some(arc) = own.or_else(|| arc_with(state, failure)) else { return Some(W::zero()) };
        (state, weight) = (arc.target(), weight * arc.weight());
    }
    Some(weight * model.final_weight(state))
}
