//! What rounding explains: a few units in the last place of the numbers that went into a weight.
//!
//! Weights are measured as costs, in which the errors of a product add up.

use std::ops::{Add, Sub};

use wmta_core::semiring::Semiring;

/// How many units in the last place are "a few".
pub(crate) const ULPS: f64 = 8.0;

/// How many units in the last place of its own weights a cycle may be off, where larger numbers
/// before or after it went into them. Any more would add up on each round.
pub(crate) const ULPS_ON_CYCLES: f64 = 4096.0;

/// A unit in the last place of a weight, or 0 if it is exact.
#[inline]
pub(crate) fn ulp<W: Semiring>(weight: W) -> f64 {
    weight.rounded_cost().map_or(0.0, |[_, ulp]| ulp)
}

/// How far apart two weights are. Exact ones are at no distance or at an infinite one.
#[inline]
pub(crate) fn gap<W: Semiring>(a: W, b: W) -> f64 {
    match a.rounded_cost().zip(b.rounded_cost()) {
        Some(([a, _], [b, _])) => (a - b).abs(),
        None if a.approx_eq(b) => 0.0,
        None => f64::INFINITY,
    }
}

/// A sum of costs in twice the precision of `f64`, so that a large one does not absorb a small one.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct WideSum {
    high: f64,
    low: f64,
}

impl WideSum {
    pub fn value(self) -> f64 {
        self.high
    }

    /// Whether it is less by more than its own rounding.
    pub fn is_below(self, other: Self) -> bool {
        (other - self).high > ULPS * f64::EPSILON * f64::EPSILON * self.high.abs()
    }

    /// The rounded sum, and what the rounding lost (Knuth's TwoSum).
    fn of(a: f64, b: f64) -> Self {
        let high = a + b;
        let from_b = high - a;
        Self { high, low: (a - (high - from_b)) + (b - from_b) }
    }
}

impl Add<f64> for WideSum {
    type Output = Self;
    fn add(self, cost: f64) -> Self {
        let sum = Self::of(self.high, cost);
        Self::of(sum.high, sum.low + self.low)
    }
}

impl Sub for WideSum {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        self + -other.high + -other.low
    }
}
