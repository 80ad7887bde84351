use wmta_core::semiring::Commutative;

use super::{Lateral, Operand, Pair};
use crate::compose::Composer;
use crate::compose::options::{Matcher, Strategy};

/// A faster way to the sequence filter's moves at states of a common shape.
pub(in crate::compose) enum Shortcut<'a, W> {
    None,
    Pair(Box<Pair<'a, W>>),
    Lateral(Box<Lateral<'a>>),
}

impl<'a, W: Commutative> Shortcut<'a, W> {
    /// What the operands allow, if the options leave it to the engine how to match them.
    pub fn new(operands: &[Operand<'a, W>], options: &Composer, most_moves: usize) -> Self {
        if options.matcher != Matcher::default()
            || !matches!(options.strategy, Strategy::Combined | Strategy::Pairwise)
        {
            return Self::None;
        }
        let lateral = || Lateral::of(operands, most_moves).map(Box::new).map(Self::Lateral);
        Pair::of(operands, most_moves)
            .map(Box::new)
            .map(Self::Pair)
            .or_else(lateral)
            .unwrap_or(Self::None)
    }
}
