//! Seeing from its operands that a product has no cycle. Then it is trim unless a state is a dead end itself.

use wmta_core::internal::Graph;
use wmta_core::semiring::Commutative;
use wmta_core::{StateId, Wmta};

use crate::compose::moves::Operand;

/// Looking at the operands pays if the product has this many times their arcs.
const WORTH_IT: usize = 3;

/// Whether a product of this many arcs surely has no cycle, where it pays to find out.
///
/// On a cycle, an acyclic first operand never moves. So the second takes only ε, and if it cannot go
/// round in that way it never moves either, and so on.
pub(super) fn is_surely_acyclic<W: Commutative>(operands: &[Operand<'_, W>], arcs: usize) -> bool {
    let stored: Option<Vec<&Wmta<W>>> = operands.iter().map(Operand::stored).collect();
    stored.is_some_and(|machines| {
        WORTH_IT * machines.iter().map(|machine| machine.arc_count()).sum::<usize>() <= arcs
            && machines[0].is_acyclic()
            && !machines
                .iter()
                .zip(operands)
                .skip(1)
                .any(|(machine, operand)| has_epsilon_cycle(machine, operand.factor.joined[0]))
    })
}

/// Whether a cycle reads nothing on a tape.
fn has_epsilon_cycle<W: Commutative>(machine: &Wmta<W>, tape: usize) -> bool {
    let arcs = machine.arc_list();
    let (mut offsets, mut targets) = (vec![0], Vec::<StateId>::new());
    for range in machine.states().map(|state| machine.arc_range(state)) {
        let own = arcs.labels(tape)[range.clone()].iter().zip(&arcs.targets()[range]);
        targets.extend(own.filter(|(label, _)| label.is_epsilon()).map(|(_, &target)| target));
        offsets.push(targets.len() as u32);
    }
    !Graph::borrowed(&offsets, &targets).is_acyclic()
}
