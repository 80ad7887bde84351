//! What an operation gives.

mod decision;
mod derivation;
mod listing;
mod printing;

use wmta_algorithms::Equivalence;
use wmta_algorithms::decide::Decision;
use wmta_algorithms::learn::Gradients;
use wmta_algorithms::two_level::PairTest;
use wmta_core::{Error, Result, Wmta};

pub use decision::{decision_as_json, pair_test_as_json};
pub(crate) use derivation::{Loss, Stages};
pub use listing::Listing;
pub(crate) use listing::erased;
pub use printing::{Printers, Style};

use crate::machine::Machine;
use crate::weight::Weight;

/// What an [`Operation`](crate::Operation) gives. `try_into` takes out the kind that is expected.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Answer {
    /// A machine.
    Machine(Machine),
    /// Tuples, best first.
    Tuples(Listing),
    /// One weight.
    Weight(Weight),
    /// Whether two machines are equivalent.
    Equivalence(Equivalence<Weight>),
    /// Whether a machine has a property.
    Decision(Decision),
    /// Which two-level rules reject a string of pairs.
    PairTest(PairTest),
    /// A total, and its derivatives.
    Gradients(Gradients),
}

macro_rules! take_out {
    ($($variant:ident: $type:ty = $words:literal,)*) => {$(
        impl TryFrom<Answer> for $type {
            type Error = Error;

            fn try_from(answer: Answer) -> Result<Self> {
                match answer {
                    Answer::$variant(inside) => Ok(inside),
                    _ => Err(Error::Invalid(concat!("this operation does not give ", $words).into())),
                }
            }
        }

        impl From<$type> for Answer {
            fn from(inside: $type) -> Self {
                Self::$variant(inside)
            }
        }
    )*};
}

impl<W> From<Wmta<W>> for Answer
where
    Machine: From<Wmta<W>>,
{
    fn from(machine: Wmta<W>) -> Self {
        Self::Machine(machine.into())
    }
}

take_out! {
    Machine: Machine = "a machine",
    Tuples: Listing = "tuples",
    Weight: Weight = "a weight",
    Equivalence: Equivalence<Weight> = "a verdict on equivalence",
    Decision: Decision = "a verdict on a property",
    PairTest: PairTest = "a verdict on pairs",
    Gradients: Gradients = "gradients",
}
