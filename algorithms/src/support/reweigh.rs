//! New weights that depend on where they stand.

use wmta_core::internal::{Assembler, Budget};
use wmta_core::semiring::Semiring;
use wmta_core::{ArcRef, Result, StateId, Wmta};

/// What carries a weight.
#[derive(Clone, Copy)]
pub(crate) enum Part<'a, W> {
    Initial(StateId),
    /// With its source.
    Arc(StateId, ArcRef<'a, W>),
    Final(StateId),
}

/// The same states with each weight changed. What comes to weigh zero is left out.
pub(crate) fn reweigh<W: Semiring, V: Semiring>(
    machine: &Wmta<W>,
    change: &dyn Fn(Part<'_, W>, W) -> V,
) -> Result<Wmta<V>> {
    let mut result = Assembler::new(machine.alphabets().to_vec(), Budget::unlimited())?;
    for &(state, weight) in machine.initial_states() {
        result.add_initial(state, change(Part::Initial(state), weight));
    }
    for state in machine.states() {
        for arc in machine.arcs(state) {
            let weight = change(Part::Arc(state, arc), arc.weight());
            result.arcs().push(arc.target(), weight, |tape| arc.label(tape));
        }
        let weight = machine.final_weight(state);
        result.end_state(if weight.is_zero() {
            V::zero()
        } else {
            change(Part::Final(state), weight)
        })?;
    }
    result.finish()
}
