//! Semirings chosen at run time.

use std::any::Any;
use std::fmt;
use std::str::FromStr;

use crate::diagnostics::excerpt;
use crate::semiring::{Boolean, Log, Natural, Real, Semiring, Tropical};
use crate::{Error, Result, Wmta};

/// One of the built-in semirings.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum SemiringName {
    /// [`Boolean`].
    Boolean,
    /// [`Natural`].
    Natural,
    /// [`Real`].
    Real,
    /// [`Tropical`].
    #[default]
    Tropical,
    /// [`Log`].
    Log,
}

/// Evaluates an expression with a type name standing for the semiring of a [`SemiringName`].
#[doc(hidden)]
#[macro_export]
macro_rules! for_semiring {
    ($name:expr, $weight:ident => $body:expr) => {
        $crate::for_semiring!(@arms $name, $weight, $body, Boolean Natural Real Log)
    };
    (@arms $name:expr, $weight:ident, $body:expr, $($semiring:ident)*) => {
        match $name {
            $($crate::formats::SemiringName::$semiring => {
                type $weight = $crate::semiring::$semiring;
                $body
            })*
            _ => {
                type $weight = $crate::semiring::Tropical;
                $body
            }
        }
    };
}

impl SemiringName {
    const ALL: [Self; 5] = [Self::Boolean, Self::Natural, Self::Real, Self::Tropical, Self::Log];

    /// The name as files spell it.
    pub fn as_str(self) -> &'static str {
        for_semiring!(self, W => W::NAME)
    }
}

impl fmt::Display for SemiringName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

impl FromStr for SemiringName {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::ALL.into_iter().find(|name| name.as_str() == text).ok_or_else(|| {
            let names = Self::ALL.map(Self::as_str).join(", ");
            Error::Invalid(format!(
                "`{}` is not a semiring that is built in: write one of {names}",
                excerpt(text)
            ))
        })
    }
}

/// A machine in one of the built-in semirings, with `f64` where there is a choice.
#[derive(Debug)]
pub struct AnyWmta {
    semiring: SemiringName,
    machine: Box<dyn Any + Send + Sync>,
}

impl AnyWmta {
    /// The machine's semiring.
    pub fn semiring(&self) -> SemiringName {
        self.semiring
    }

    /// The machine with its type.
    ///
    /// # Errors
    /// If it is in another semiring.
    pub fn into_typed<W: Semiring>(self) -> Result<Wmta<W>> {
        let found = self.semiring.as_str();
        self.machine.downcast().map(|machine| *machine).map_err(|_| match found == W::NAME {
            true => Error::Invalid(format!(
                "this {found} machine has f64 weights; parse its text to get another type"
            )),
            false => Error::UnequalSemirings { expected: W::NAME, found },
        })
    }
}

macro_rules! any_from {
    ($($semiring:ident)*) => {$(
        impl From<Wmta<$semiring>> for AnyWmta {
            fn from(machine: Wmta<$semiring>) -> Self {
                Self { semiring: SemiringName::$semiring, machine: Box::new(machine) }
            }
        }
    )*};
}

any_from!(Boolean Natural Real Tropical Log);
