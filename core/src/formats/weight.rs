use std::fmt::Display;
use std::str::FromStr;

use crate::semiring::{
    Boolean, Commutative, Float, Log, Natural, ParseWeightError, Real, Tropical,
};

/// A built-in semiring, which every format knows. Other semirings have wmta text, through
/// [`Wmta::save_text`](crate::Wmta::save_text), `FromStr` and `Display`.
pub trait FileWeight: Commutative + Display + FromStr<Err = ParseWeightError> + Bits {}

impl<W: Commutative + Display + FromStr<Err = ParseWeightError> + Bits> FileWeight for W {}

/// A weight as 64 bits: an unsigned number, or an `f64`. No other crate can name this trait.
pub trait Bits: Sized {
    fn to_bits(self) -> u64;

    /// `None` if this type cannot hold the value. The weight may still not be valid.
    fn from_bits(bits: u64) -> Option<Self>;
}

impl Bits for Boolean {
    fn to_bits(self) -> u64 {
        self.value().into()
    }
    fn from_bits(bits: u64) -> Option<Self> {
        (bits <= 1).then_some(Self::new(bits == 1))
    }
}

impl Bits for Natural {
    fn to_bits(self) -> u64 {
        self.value()
    }
    fn from_bits(bits: u64) -> Option<Self> {
        Some(Self::new(bits))
    }
}

macro_rules! float_bits {
    ($($semiring:ident, underflow_matters = $underflow_matters:literal;)*) => {$(
        impl<F: Float> Bits for $semiring<F> {
            #[inline]
            fn to_bits(self) -> u64 {
                f64::to_bits(self.value().into())
            }
            #[inline]
            fn from_bits(bits: u64) -> Option<Self> {
                let wide = f64::from_bits(bits);
                let value = <F as num_traits::NumCast>::from(wide)?;
                let is_lost = value.is_finite() != wide.is_finite() || ($underflow_matters && value.is_zero() && wide != 0.0);
                (!is_lost).then_some(Self::new(value))
            }
        }
    )*};
}

float_bits! {
    Real, underflow_matters = true;
    Tropical, underflow_matters = false;
    Log, underflow_matters = false;
}
