use std::cmp::Ordering;
use std::ops::{Add, Mul};
use std::str::FromStr;

use super::float::{
    COST_SYNTAX, add_costs, float_weight, parse_cost, rounded_cost, same_cost, subtract_costs,
};
use super::{Commutative, Float, One, ParseWeightError, Semiring, Zero};

float_weight! {
    /// Costs under min and +: a tuple weighs as much as its cheapest path.
    Tropical, zero = infinity, one = zero
}

impl<F: Float> Add for Tropical<F> {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        // Unlike `min`, this keeps a NaN.
        if self.0 < other.0 || self.0.is_nan() { self } else { other }
    }
}

impl<F: Float> Mul for Tropical<F> {
    type Output = Self;
    #[inline]
    fn mul(self, other: Self) -> Self {
        Self(add_costs(self.0, other.0))
    }
}

impl<F: Float> Semiring for Tropical<F> {
    const NAME: &'static str = "tropical";
    const IDEMPOTENT: bool = true;

    fn is_valid(self) -> bool {
        self.0 > F::neg_infinity()
    }

    fn approx_eq(self, other: Self) -> bool {
        same_cost(self.0, other.0)
    }

    fn rounded_cost(self) -> Option<[f64; 2]> {
        rounded_cost(self.0, F::zero())
    }

    fn cannot_overflow(self) -> bool {
        self.is_zero() || self.0.abs() < F::max_value().sqrt()
    }

    #[inline]
    fn add_product(self, a: Self, b: Self) -> Self {
        let product = a.0 + b.0;
        Self(if product < self.0 { product } else { self.0 })
    }

    fn of_cost(cost: f64) -> Option<Self> {
        F::from(cost).map(Self)
    }

    fn divide(self, divisor: Self) -> Option<Self> {
        subtract_costs(self.0, divisor.0).map(Self)
    }

    fn star(self) -> Option<Self> {
        // A cycle such as 0.3 − 0.1 − 0.2 is negative only by rounding.
        (self.0 >= -F::TOLERANCE).then(Self::one)
    }

    fn rank(self, other: Self) -> Option<Ordering> {
        self.0.partial_cmp(&other.0)
    }
}

impl<F: Float> FromStr for Tropical<F> {
    type Err = ParseWeightError;
    fn from_str(text: &str) -> Result<Self, Self::Err> {
        parse_cost(text).map(Self).ok_or_else(|| ParseWeightError::new::<Self>(text, COST_SYNTAX))
    }
}
