//! What the engine is asked to build: operands, which tapes join, and which tapes are kept.

mod composition;
mod open;
mod special;
mod steps;
mod unifier;
mod widened;

use wmta_core::semiring::Commutative;
use wmta_core::{Alphabet, Automaton, Tokens, Wmta};

pub use special::failure_label;
pub(crate) use special::{Resolved, SpecialSymbols};
pub(super) use steps::Steps;
pub(super) use unifier::Unifier;

use crate::support::reach::NamedTapes;

/// A machine that takes part in a product.
pub(crate) enum Source<'a, W> {
    Stored(&'a Wmta<W>),
    Lazy(Box<dyn Automaton<Weight = W> + 'a>),
}

impl<'a, W: Commutative> Source<'a, W> {
    pub fn of<A: Automaton<Weight = W> + ?Sized>(machine: &'a A) -> Self {
        machine.as_stored().map_or_else(|| Self::Lazy(Box::new(machine)), Self::Stored)
    }

    pub fn automaton(&self) -> &(dyn Automaton<Weight = W> + 'a) {
        match self {
            Self::Stored(machine) => *machine,
            Self::Lazy(machine) => machine.as_ref(),
        }
    }
}

/// An operand, and the tapes that it shares with its left and its right neighbour. At either end
/// of the chain, both are the one tape that is joined.
pub(crate) struct Factor<'a, W> {
    pub source: Source<'a, W>,
    pub joined: [usize; 2],
    /// Whether it has arcs only for a given input, as an operand with special symbols does.
    pub needs_input: bool,
}

impl<'a, W: Commutative> Factor<'a, W> {
    pub fn alphabets(&self) -> &[Alphabet] {
        self.source.automaton().alphabets()
    }

    /// The machine, and the tape that it shares with its left (0) or its right (1) neighbour.
    pub fn joined_tape(&self, side: usize) -> (&dyn Automaton<Weight = W>, usize) {
        (self.source.automaton(), self.joined[side])
    }

    pub fn new(source: Source<'a, W>, joined: [usize; 2]) -> Self {
        Self { source, joined, needs_input: false }
    }
}

/// A tape of an operand.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Column {
    pub operand: usize,
    pub tape: usize,
}

pub(crate) struct Product<'a, W> {
    pub factors: Vec<Factor<'a, W>>,
    /// The tapes of the result.
    pub kept: Vec<Column>,
}

impl<'a, W: Commutative> Product<'a, W> {
    /// Nothing meets the first operand's input, so a stored one needs no index by that.
    pub(in crate::compose) fn with_free_input(mut self) -> Self {
        if let [Factor { source: Source::Stored(_), joined, .. }, _, ..] = &mut self.factors[..] {
            joined[0] = joined[1];
        }
        self
    }

    /// The tokenization of each tape of the result.
    pub(in crate::compose) fn kept_tokens(&self) -> Vec<Option<Tokens>> {
        let (mut tapes, mut names) = (NamedTapes::default(), Vec::<Vec<usize>>::new());
        let (mut count, mut joined) = (0, None);
        for Factor { source, joined: [left, right], .. } in &self.factors {
            let mut own = Vec::from_iter((count..).take(source.automaton().alphabets().len()));
            own[*left] = joined.unwrap_or(own[*left]);
            (count, joined) = (count + own.len(), Some(own[*right]));
            tapes.add(source.automaton(), |tape| own[tape], |_| false);
            names.push(own);
        }
        self.kept.iter().map(|column| tapes.tokens(names[column.operand][column.tape])).collect()
    }

    /// Two machines joined on one tape of each, with these tapes of the left and of the right kept.
    pub fn join(
        [left, right]: [Source<'a, W>; 2],
        (j, k): (usize, usize),
        left_tapes: impl IntoIterator<Item = usize>,
        right_tapes: impl IntoIterator<Item = usize>,
    ) -> Self {
        let of = |operand| move |tape| Column { operand, tape };
        Self {
            factors: vec![Factor::new(left, [j; 2]), Factor::new(right, [k; 2])],
            kept: left_tapes
                .into_iter()
                .map(of(0))
                .chain(right_tapes.into_iter().map(of(1)))
                .collect(),
        }
    }
}
