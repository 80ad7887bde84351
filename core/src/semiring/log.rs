use std::cmp::Ordering;
use std::ops::{Add, Mul};
use std::str::FromStr;

use super::float::{
    COST_SYNTAX, add_costs, float_weight, parse_cost, rounded_cost, same_cost, subtract_costs,
};
use super::{Commutative, Float, One, ParseWeightError, Semiring, Zero};

float_weight! {
    /// Probabilities held as their negative natural logarithms, so that long paths do not underflow.
    Log, zero = infinity, one = zero
}

impl<F: Float> Add for Log<F> {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        let (least, most) = if self.0 < other.0 { (self.0, other.0) } else { (other.0, self.0) };
        if most == F::infinity() {
            return Self(least);
        }
        Self(least - (least - most).exp().ln_1p())
    }
}

impl<F: Float> Mul for Log<F> {
    type Output = Self;
    #[inline]
    fn mul(self, other: Self) -> Self {
        Self(add_costs(self.0, other.0))
    }
}

impl<F: Float> Semiring for Log<F> {
    const NAME: &'static str = "log";

    fn is_valid(self) -> bool {
        self.0 > F::neg_infinity()
    }

    fn approx_eq(self, other: Self) -> bool {
        same_cost(self.0, other.0)
    }

    fn rounded_cost(self) -> Option<[f64; 2]> {
        rounded_cost(self.0, F::one())
    }

    fn of_cost(cost: f64) -> Option<Self> {
        F::from(cost).map(Self)
    }

    fn divide(self, divisor: Self) -> Option<Self> {
        subtract_costs(self.0, divisor.0).map(Self)
    }

    fn star(self) -> Option<Self> {
        // A probability that falls short of 1 only by rounding must not pass as convergent.
        (self.0 > F::TOLERANCE).then(|| Self((-(-self.0).exp_m1()).ln()))
    }

    fn rank(self, other: Self) -> Option<Ordering> {
        self.0.partial_cmp(&other.0)
    }
}

impl<F: Float> FromStr for Log<F> {
    type Err = ParseWeightError;
    fn from_str(text: &str) -> Result<Self, Self::Err> {
        parse_cost(text).map(Self).ok_or_else(|| ParseWeightError::new::<Self>(text, COST_SYNTAX))
    }
}
