//! Testing a machine for the properties that [determinization](crate::sequential) depends on, with witnesses.
//!
//! States that lie on no path do not count.

mod ambiguity;
mod deterministic;
mod twins;

use std::fmt;

use wmta_core::semiring::Commutative;
use wmta_core::{Limits, Result, Violation, Witness, Wmta};

pub use ambiguity::ambiguous_inputs;

use crate::sequential::{Input, Purpose, check_tapes};

/// What [`test()`] decides, for some tapes as the input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Property {
    /// The machine is [deterministic](crate::sequential) on them.
    Deterministic,
    /// No input has two outputs.
    Functional,
    /// No input has two paths.
    Unambiguous,
    /// Some machine that is deterministic on them has the same tuples and weights.
    Sequential,
    /// Where two states are reached by one input and have cycles on one input, those cycles weigh the same and keep
    /// the delay between the outputs. A functional machine with this property can be determinized, if ⊕ is
    /// idempotent or it is unambiguous.
    Twins,
}

impl fmt::Display for Property {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Deterministic => "deterministic",
            Self::Functional => "functional",
            Self::Unambiguous => "unambiguous",
            Self::Sequential => "sequential",
            Self::Twins => "twins",
        })
    }
}

impl Property {
    /// The input tapes, if these are named. A function needs an output, so where none is named it reads the first.
    /// The other properties then take an arc's labels as one letter.
    pub fn inputs(self, named: &[usize]) -> &[usize] {
        if named.is_empty() && matches!(self, Self::Functional | Self::Sequential) {
            &[0]
        } else {
            named
        }
    }
}

/// What [`test()`] found.
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub enum Decision {
    /// The machine has the property.
    Holds,
    /// It lacks it, as this shows.
    Fails(Box<Witness>),
    /// Neither could be proved, for this reason.
    Undecided(String),
}

impl Decision {
    fn of(witness: Option<Witness>) -> Self {
        witness.map_or(Self::Holds, |witness| Self::Fails(Box::new(witness)))
    }
}

/// Decides whether a machine has a property on its [input tapes](Property::inputs).
///
/// A witness has as few letters as any of its kind, unless the input tapes run apart or the search for a shorter one
/// passes the limits. The answer is [undecided](Decision::Undecided) only at the limits, if the input tapes run apart, or for the
/// weights of an ambiguous machine with cycles. The subset construction is tried first, which as a rule takes about
/// linear time; and then the machine's square, which can take quadratic time and memory.
///
/// # Errors
/// If a tape does not exist, an ε-cycle diverges, or a weight overflows.
///
/// # Examples
/// ```
/// use wmta_algorithms::decide::{Decision, Property, test};
/// use wmta_core::{Limits, semiring::Tropical};
/// use wmta_grammar::expression::compile;
///
/// let machine = compile::<Tropical>("[a | b]* [c:x | c:y]", Limits::default())?;
/// let Decision::Fails(witness) = test(&machine, Property::Functional, &[0], Limits::default())? else { panic!() };
/// assert_eq!(witness.to_string(), "the input ⟨c⟩ has two outputs, ⟨x⟩ and ⟨y⟩");
/// # Ok::<(), wmta_core::Error>(())
/// ```
pub fn test<W: Commutative>(
    machine: &Wmta<W>,
    property: Property,
    inputs: &[usize],
    limits: Limits,
) -> Result<Decision> {
    let inputs = property.inputs(inputs);
    check_tapes(inputs, machine.tapes())?;
    let input = || Input::new(machine, inputs, Purpose::Test, limits);
    let decision = || match property {
        Property::Deterministic => {
            Ok(Decision::of(deterministic::violation(&machine.trim_in_place()?, inputs)))
        }
        Property::Functional => {
            ambiguity::decide(&input()?.unweighted()?, Violation::TwoOutputs, limits)
        }
        Property::Unambiguous => {
            ambiguity::decide(&input()?.unweighted()?, Violation::TwoPaths, limits)
        }
        Property::Sequential => twins::sequential(&input()?, limits),
        Property::Twins => twins::decide(&input()?, limits),
    };
    match decision() {
        Err(error) if error.is_limit() => {
            Ok(Decision::Undecided(format!("{error}, which is its limit")))
        }
        decision => decision,
    }
}
