//! The states that have the same weighted future, and the machine in which they are merged.
//!
//! Two states are alike if their final weights are equal, and for each letter and each class of
//! alike states, so are the sums of their arcs into it. On a deterministic machine that is the
//! equivalence of minimization.

use wmta_core::internal::{Assembler, Budget, check_weight, checkpoint, sort};
use wmta_core::semiring::Semiring;
use wmta_core::{Result, StateId, Wmta};

use super::parallel::add_merged;
use super::refine;
use crate::support::interner::ListTable;
use crate::support::letters::Letters;
use crate::support::weights::Representatives;

pub(crate) struct Partition {
    /// Classes are numbered in the order of their first states.
    pub class_of: Vec<u32>,
    /// A state of each class.
    pub representatives: Vec<StateId>,
}

impl Partition {
    /// Linear time on an acyclic machine, and O(m log n) steps on another.
    pub fn coarsest<W: Semiring>(machine: &Wmta<W>) -> Result<Self> {
        let mut class_of = match machine.graph().topological_order() {
            Some(order) => by_signature(machine, &order)?,
            None => refine::classes(machine)?,
        };
        let (mut numbers, mut representatives) = (vec![None; machine.state_count()], Vec::new());
        for (state, class) in machine.states().zip(&mut class_of) {
            *class = *numbers[*class as usize].get_or_insert_with(|| {
                representatives.push(state);
                representatives.len() as u32 - 1
            });
        }
        Ok(Self { class_of, representatives })
    }

    /// The machine of the representatives. An arc into a state is multiplied by its `scale`, which
    /// is how much more its future weighs than its representative's.
    pub fn quotient<W: Semiring>(
        &self,
        machine: &Wmta<W>,
        scale: &dyn Fn(StateId) -> W,
    ) -> Result<Wmta<W>> {
        let class = |state: StateId| StateId::new(self.class_of[state.index()]);
        let mut result = Assembler::new(machine.alphabets().to_vec(), Budget::unlimited())?;
        machine
            .initial_states()
            .iter()
            .for_each(|&(state, weight)| result.add_initial(class(state), weight * scale(state)));
        let mut arcs = Vec::new();
        for &state in &self.representatives {
            arcs.extend(
                machine
                    .arcs(state)
                    .map(|arc| (arc, class(arc.target()), arc.weight() * scale(arc.target()))),
            );
            add_merged(&mut arcs, &mut result);
            result.end_state(machine.final_weight(state))?;
        }
        result.finish()
    }
}

/// From the back, each state's class follows from the classes of its targets (after Revuz).
fn by_signature<W: Semiring>(machine: &Wmta<W>, order: &[StateId]) -> Result<Vec<u32>> {
    let (letters, mut weights) = (Letters::of(machine), Representatives::new());
    let mut class_of = vec![0; machine.state_count()];
    let mut arcs: Vec<(u32, u32, W)> = Vec::new();
    let (mut words, mut signatures) = (Vec::new(), ListTable::default());
    for (&state, number) in order.iter().rev().zip(1..) {
        checkpoint(number)?;
        arcs.clear();
        arcs.extend(
            machine.arcs(state).map(|arc| {
                (letters.at(arc.position()), class_of[arc.target().index()], arc.weight())
            }),
        );
        sort::sort_by_key(&mut arcs, |&(letter, class, _)| {
            u64::from(letter) << 32 | u64::from(class)
        });
        words.clear();
        words.push(weights.number(machine.final_weight(state)));
        for alike in arcs.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
            let sum = check_weight(alike.iter().fold(W::zero(), |sum, arc| sum + arc.2))?;
            words.extend([alike[0].0, alike[0].1, weights.number(sum)]);
        }
        class_of[state.index()] = signatures.intern(&words) - 1;
    }
    Ok(class_of)
}
