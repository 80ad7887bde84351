use std::cmp::Ordering;
use std::ops::{Add, Mul};
use std::str::FromStr;

use super::float::float_weight;
use super::{Commutative, Float, One, ParseWeightError, Semiring, Zero};

float_weight! {
    /// Non-negative reals under + and ×: probabilities and expected counts.
    ///
    /// A product too small for `F` is not rounded to zero, which would make its tuple vanish. It
    /// becomes an invalid value, which only a sum with an ordinary weight absorbs.
    Real, zero = zero, one = one
}

impl<F: Float> Add for Real<F> {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl<F: Float> Mul for Real<F> {
    type Output = Self;
    #[inline]
    fn mul(self, other: Self) -> Self {
        let (product, least) = (self.0 * other.0, F::min_positive_value());
        if product >= least && self.0 >= least && other.0 >= least {
            Self(product)
        } else {
            Self(multiply_extremes(self.0, other.0))
        }
    }
}

#[cold]
fn multiply_extremes<F: Float>(a: F, b: F) -> F {
    if a.is_zero() || b.is_zero() {
        F::zero()
    } else if a * b < F::min_positive_value() {
        (a * b).max(F::min_positive_value() * F::epsilon())
    } else {
        // A factor has lost its digits to underflow, and scaling it up cannot bring them back.
        F::nan()
    }
}

impl<F: Float> Semiring for Real<F> {
    const NAME: &'static str = "real";

    fn is_valid(self) -> bool {
        self.is_zero() || (self.0.is_normal() && self.0.is_sign_positive())
    }

    fn approx_eq(self, other: Self) -> bool {
        let scale = self.0.max(other.0);
        scale.is_finite() && (self.0 - other.0).abs() <= F::TOLERANCE * scale
    }

    fn rounded_cost(self) -> Option<[f64; 2]> {
        let (value, epsilon): (f64, f64) = (self.0.into(), F::epsilon().into());
        let cost = -value.ln();
        cost.is_finite().then(|| [cost, epsilon + cost.abs() * f64::EPSILON])
    }

    fn of_cost(cost: f64) -> Option<Self> {
        F::from((-cost).exp()).map(|value| Self(value.max(F::min_positive_value())))
    }

    fn divide(self, divisor: Self) -> Option<Self> {
        let quotient = Self(self.0 / divisor.0);
        let is_sound =
            self.is_valid() && divisor.is_valid() && quotient.is_zero() == self.is_zero();
        (is_sound && quotient.is_valid()).then_some(quotient)
    }

    fn star(self) -> Option<Self> {
        // Ten loops of 0.1 fall short of 1 only by rounding, and must not pass as convergent.
        (self.0 < F::one() - F::TOLERANCE).then(|| Self((F::one() - self.0).recip()))
    }

    fn rank(self, other: Self) -> Option<Ordering> {
        other.0.partial_cmp(&self.0)
    }
}

impl<F: Float> FromStr for Real<F> {
    type Err = ParseWeightError;
    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let mut mantissa = text.bytes().take_while(|byte| !byte.eq_ignore_ascii_case(&b'e'));
        let spells_zero = !mantissa.any(|byte| (b'1'..=b'9').contains(&byte));
        let weight = text.parse().ok().map(Self);
        weight.filter(|weight| weight.is_valid() && weight.is_zero() == spells_zero).ok_or_else(
            || {
                let expected =
                    "a number such as 0.5 that is not negative and within floating-point range";
                ParseWeightError::new::<Self>(text, expected)
            },
        )
    }
}
