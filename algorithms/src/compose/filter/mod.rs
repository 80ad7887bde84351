//! The ε-filters. Each leaves exactly one path for each tuple of operand paths.
//!
//! A filter is simulated: its state is a number that starts at 0, and a rule gives the next.

mod automaton;
mod move_filter;
mod paper;
mod sequence;
mod symmetric;
mod two_way;

use wmta_core::{Error, Result};

pub(super) use move_filter::MoveFilter;
pub use paper::paper_filter;
pub(super) use sequence::after_block_from;

use super::moves::{EpsilonArcs, Span};

/// A filter whose moves are sets of blocks keeps up to two bits for each operand.
const MAX_OPERANDS_OF_SETS: usize = 32;

/// How the blocks that could move in any order are made to move in one.
///
/// Without a filter, each order is a path of its own, and its weight is counted again. All
/// filters give the same relation. All but `Sequence` take at most 32 operands.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Filter {
    /// One block moves at a time, and of two independent ones the left goes first. It has n states.
    #[default]
    Sequence,
    /// Every block moves as early as it can: the paper's M for two operands, W for three and Wₙ
    /// for more. It has 2ⁿ − 1 states.
    Symmetric,
    /// Filter M between each operand and all those before it: the paper's M1 and M2.
    TwoWay,
    /// Filter M between each operand and all those after it.
    TwoWayMirrored,
    /// No filter, to show what goes wrong. Weights are right only if ⊕ is idempotent.
    Unfiltered,
}

/// Which operands move, and how they form blocks. Bit i stands for operand i.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Shape {
    moved: u64,
    /// The operands that hand a symbol to the next.
    linked: u64,
}

impl Shape {
    fn with(self, block: Span) -> Self {
        let below = |operand: usize| (1u64 << operand) - 1;
        let from_first = !below(block.first);
        Self {
            moved: self.moved | below(block.last + 1) & from_first,
            linked: self.linked | below(block.last) & from_first,
        }
    }

    fn moves(self, operand: usize) -> bool {
        self.moved >> operand & 1 == 1
    }

    fn links(self, operand: usize) -> bool {
        self.linked >> operand & 1 == 1
    }

    fn blocks(self) -> impl Iterator<Item = Span> {
        let mut left = self.moved;
        std::iter::from_fn(move || {
            let first = (left != 0).then(|| left.trailing_zeros() as usize)?;
            let last = first + (self.linked >> first).trailing_ones() as usize;
            left &= u64::MAX << (last + 1);
            Some(Span { first, last })
        })
    }

    /// Every shape in which something moves.
    fn all(operands: usize) -> Vec<Self> {
        let mut shapes = vec![Self::default()];
        for last in 0..operands {
            let extended = |shape: &Self| {
                let free = (u64::BITS - shape.moved.leading_zeros()) as usize;
                (free..=last).map(|first| shape.with(Span { first, last })).collect::<Vec<_>>()
            };
            shapes.extend(shapes.iter().flat_map(extended).collect::<Vec<_>>());
        }
        shapes.split_off(1)
    }
}

impl Filter {
    /// How many bits the filter's state needs.
    pub(super) fn state_bits(self, operands: usize) -> Result<u32> {
        match self {
            Self::Sequence => Ok(operands.next_power_of_two().ilog2()),
            _ if operands > MAX_OPERANDS_OF_SETS => Err(Error::Invalid(format!(
                "this filter takes at most {MAX_OPERANDS_OF_SETS} operands, not {operands}; use the sequence filter"
            ))),
            Self::Symmetric => Ok(operands as u32),
            Self::TwoWay | Self::TwoWayMirrored => Ok(2 * (operands as u32 - 1)),
            Self::Unfiltered => Ok(0),
        }
    }

    /// A state in a few words.
    pub(super) fn describe(self, state: u64, operands: usize) -> String {
        let each = |count: usize, word: &dyn Fn(usize) -> Option<String>| {
            (0..count).filter_map(word).collect::<Vec<_>>().join(" ")
        };
        match self {
            _ if state == 0 => "free".into(),
            Self::Symmetric => {
                each(operands, &|at| (state >> at & 1 == 1).then(|| format!("T{}", at + 1)))
                    + " stayed"
            }
            Self::TwoWay | Self::TwoWayMirrored => each(operands - 1, &|join| {
                Some(format!("M{}={}", join + 1, state >> (2 * join) & 3))
            }),
            Self::Sequence | Self::Unfiltered => format!("needs T{}+", state + 1),
        }
    }

    /// The state after a move, or `None` if the move is forbidden.
    fn step(self, state: u64, shape: Shape, epsilon_arcs: &[EpsilonArcs]) -> Option<u64> {
        match self {
            Self::Sequence => sequence::step(state, shape, epsilon_arcs),
            Self::Symmetric => symmetric::step(state, shape, epsilon_arcs),
            Self::TwoWay => two_way::step(state, shape, epsilon_arcs),
            Self::TwoWayMirrored => two_way::step_mirrored(state, shape, epsilon_arcs),
            Self::Unfiltered => Some(0),
        }
    }
}
