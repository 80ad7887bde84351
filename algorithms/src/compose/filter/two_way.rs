//! The two-way filters M1, M2, …: filter M between T1 ∘ … ∘ Tᵢ and Tᵢ₊₁, for each i.
//!
//! They allow just the paths that pairwise composition would build. The state has two bits for
//! each copy of M.

use super::{EpsilonArcs, Shape};

/// The states of M: after a match or a move of both sides, and after a move of one side alone.
const FREE: u64 = 0;
const AFTER_RIGHT: u64 = 1;
const AFTER_LEFT: u64 = 2;

pub(super) fn step(state: u64, shape: Shape, epsilon_arcs: &[EpsilonArcs]) -> Option<u64> {
    step_each(state, shape, epsilon_arcs.iter().copied())
}

pub(super) fn step_mirrored(state: u64, shape: Shape, epsilon_arcs: &[EpsilonArcs]) -> Option<u64> {
    let reflect = |bits: u64, count: usize| bits.reverse_bits() >> (u64::BITS as usize - count);
    let mirrored = Shape {
        moved: reflect(shape.moved, epsilon_arcs.len()),
        linked: reflect(shape.linked, epsilon_arcs.len() - 1),
    };
    let swap = |own: &EpsilonArcs| EpsilonArcs {
        takes_epsilon: own.gives_epsilon,
        gives_epsilon: own.takes_epsilon,
    };
    step_each(state, mirrored, epsilon_arcs.iter().rev().map(swap))
}

fn step_each(
    state: u64,
    shape: Shape,
    epsilon_arcs: impl Iterator<Item = EpsilonArcs> + Clone,
) -> Option<u64> {
    let (mut next, mut left_moves, mut left_gives_epsilon) = (0, false, false);
    for (join, (left, right)) in epsilon_arcs.clone().zip(epsilon_arcs.skip(1)).enumerate() {
        left_moves |= shape.moves(join);
        left_gives_epsilon |= left.gives_epsilon;
        let before = state >> (2 * join) & 3;
        let after = match (left_moves, shape.moves(join + 1)) {
            _ if shape.links(join) => FREE,
            (false, false) => before,
            (true, true) if before == FREE => FREE,
            (false, true) if before != AFTER_LEFT => {
                if left_gives_epsilon {
                    AFTER_RIGHT
                } else {
                    FREE
                }
            }
            (true, false) if before != AFTER_RIGHT => {
                if right.takes_epsilon {
                    AFTER_LEFT
                } else {
                    FREE
                }
            }
            _ => return None,
        };
        next |= after << (2 * join);
    }
    Some(next)
}
