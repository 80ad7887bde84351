//! A weight of any built-in semiring, and the conversions between them.

use std::fmt;

use wmta_core::formats::{FileWeight, SemiringName};
use wmta_core::semiring::{Boolean, Log, Natural, Real, Tropical, Zero};

/// A weight of one of the built-in semirings.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Weight {
    /// A truth value.
    Boolean(bool),
    /// A count.
    Natural(u64),
    /// A probability, or an expected count.
    Real(f64),
    /// A cost, of which the least counts.
    Tropical(f64),
    /// The negative logarithm of a probability.
    Log(f64),
}

impl Weight {
    /// The semiring that it belongs to.
    pub fn semiring(self) -> SemiringName {
        match self {
            Self::Boolean(_) => SemiringName::Boolean,
            Self::Natural(_) => SemiringName::Natural,
            Self::Real(_) => SemiringName::Real,
            Self::Tropical(_) => SemiringName::Tropical,
            Self::Log(_) => SemiringName::Log,
        }
    }

    /// The number inside, with 1 for true. A count above 2⁵³ is rounded.
    pub fn value(self) -> f64 {
        match self {
            Self::Boolean(truth) => truth.into(),
            Self::Natural(count) => count as f64,
            Self::Real(value) | Self::Tropical(value) | Self::Log(value) => value,
        }
    }

    /// Whether it is its semiring's zero, the weight of a tuple that a machine lacks.
    pub fn is_zero(self) -> bool {
        self.value() == if self.is_cost() { f64::INFINITY } else { 0.0 }
    }

    pub(crate) fn as_json(self) -> String {
        if let Self::Boolean(truth) = self { truth.to_string() } else { self.to_string() }
    }

    fn is_cost(self) -> bool {
        matches!(self, Self::Tropical(_) | Self::Log(_))
    }

    pub(crate) fn cost(self) -> f64 {
        if self.is_cost() { self.value() } else { -self.value().ln() }
    }

    fn probability(self) -> f64 {
        match self {
            _ if self.is_zero() => 0.0,
            // An underflow must be an invalid weight, not a zero that drops its arc.
            Self::Tropical(cost) | Self::Log(cost) => (-cost).exp().max(f64::MIN_POSITIVE / 2.0),
            other => other.value(),
        }
    }
}

/// Writes it as files do.
impl fmt::Display for Weight {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Boolean(truth) => Boolean::new(truth).fmt(f),
            Self::Natural(count) => count.fmt(f),
            Self::Real(value) | Self::Tropical(value) | Self::Log(value) => {
                Tropical::new(value).fmt(f)
            }
        }
    }
}

/// The type of a built-in semiring.
pub(crate) trait BuiltIn: FileWeight {
    const SEMIRING: SemiringName;

    fn erased(self) -> Weight;

    /// The same weight, with costs as the negative logarithms of the others. Only a count or a truth
    /// value becomes a count.
    fn converted(weight: Weight) -> Self;
}

macro_rules! built_in {
    ($($semiring:ident: $weight:ident => $converted:expr,)*) => {$(
        impl BuiltIn for $semiring {
            const SEMIRING: SemiringName = SemiringName::$semiring;

            fn erased(self) -> Weight {
                Weight::$semiring(self.value())
            }

            fn converted($weight: Weight) -> Self {
                $converted
            }
        }

        impl From<$semiring> for Weight {
            fn from(weight: $semiring) -> Self {
                weight.erased()
            }
        }
    )*};
}

built_in! {
    Boolean: weight => Self::new(!weight.is_zero()),
    Natural: weight => match weight {
        Weight::Natural(count) => Self::new(count),
        Weight::Boolean(truth) => Self::new(truth.into()),
        _ => Self::zero(),
    },
    Real: weight => Self::new(weight.probability()),
    Tropical: weight => Self::new(weight.cost()),
    Log: weight => Self::new(weight.cost()),
}
