//! The symmetric filters M, W and Wₙ: every block of a move must overlap the move before.
//!
//! A block that does not could have moved a step earlier. The state is the set of operands that
//! stayed.

use super::{EpsilonArcs, Shape};

pub(super) fn step(stayed: u64, shape: Shape, epsilon_arcs: &[EpsilonArcs]) -> Option<u64> {
    let is_late = |block| Shape::default().with(block).moved & !stayed == 0;
    if shape.blocks().any(is_late) {
        return None;
    }
    let everyone = (1 << epsilon_arcs.len()) - 1;
    Some(if could_form_block(shape, epsilon_arcs) { everyone & !shape.moved } else { 0 })
}

/// Whether a block could lie wholly among the operands that stay.
fn could_form_block(shape: Shape, epsilon_arcs: &[EpsilonArcs]) -> bool {
    let mut can_begin = false;
    epsilon_arcs.iter().enumerate().any(|(operand, own)| {
        can_begin = !shape.moves(operand) && (can_begin || operand == 0 || own.takes_epsilon);
        can_begin && (operand + 1 == epsilon_arcs.len() || own.gives_epsilon)
    })
}
