//! The sequence filter: one block a move, and none may lie wholly left of the one before.
//!
//! Two such blocks would be independent, and could have moved in the other order. The state is
//! the least operand at which a block may end.

use super::{EpsilonArcs, Shape};

pub(super) fn step(state: u64, shape: Shape, epsilon_arcs: &[EpsilonArcs]) -> Option<u64> {
    let mut blocks = shape.blocks();
    let block =
        blocks.next().filter(|block| block.last as u64 >= state && blocks.next().is_none())?;
    Some(after_block_from(block.first, epsilon_arcs))
}

/// The state after a block that begins at `first`. A block can end only where ε is given.
#[inline]
pub(in crate::compose) fn after_block_from(first: usize, epsilon_arcs: &[EpsilonArcs]) -> u64 {
    epsilon_arcs[..first]
        .iter()
        .rposition(|operand| operand.gives_epsilon)
        .map_or(0, |operand| operand as u64 + 1)
}
