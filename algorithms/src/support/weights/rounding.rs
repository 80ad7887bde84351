//! What rounding explains: a few units in the last place of the numbers that went into a weight.
//!
//! Weights are measured as costs, in which the errors of a product add up.

use std::cmp::Ordering;
use std::ops::{Add, Sub};

use wmta_core::Wmta;
use wmta_core::semiring::Semiring;

/// How many units in the last place are "a few".
pub(crate) const ULPS: f64 = 8.0;

/// How many units in the last place of its own weights a cycle may be off, where larger numbers
/// before or after it went into them. Any more would add up on each round.
pub(crate) const ULPS_ON_CYCLES: f64 = 4096.0;

/// A weight as a cost, or infinity if it has none.
#[inline]
pub(crate) fn cost<W: Semiring>(weight: W) -> f64 {
    weight.rounded_cost().map_or(f64::INFINITY, |[cost, _]| cost)
}

/// A unit in the last place of a weight, or 0 if it is exact.
#[inline]
pub(crate) fn ulp<W: Semiring>(weight: W) -> f64 {
    weight.rounded_cost().map_or(0.0, |[_, ulp]| ulp)
}

/// What any weight of a machine may be off by, since costs like its others may have cancelled in
/// it, as in 100.3 − 100. It is bounded, so that a large cost hides nothing of 10⁻¹² or more, and
/// large ones of both signs nothing of 10⁻⁸.
pub(crate) fn noise<W: Semiring>(machine: &Wmta<W>) -> f64 {
    let mut greatest = [0.0_f64; 2];
    for weight in weights(machine) {
        let of_its_sign = &mut greatest[usize::from(is_gain(weight))];
        *of_its_sign = of_its_sign.max(ulp(weight));
    }
    let [loss, gain] = greatest;
    (1024.0 * loss.max(gain)).min(1e-13).max((ULPS * loss.min(gain)).min(1e-9))
}

/// The [`noise`] of a machine with a negative cost. In another, nothing has cancelled or will.
pub(crate) fn noise_of_gains<W: Semiring>(machine: &Wmta<W>) -> f64 {
    if weights(machine).any(is_gain) { noise(machine) } else { 0.0 }
}

/// Whether a weight is better than one, as a negative cost is.
pub(crate) fn is_gain<W: Semiring>(weight: W) -> bool {
    weight.rank(W::one()).is_some_and(Ordering::is_lt)
}

fn weights<W: Semiring>(machine: &Wmta<W>) -> impl Iterator<Item = W> {
    let ends = machine.initial_states().iter().copied().chain(machine.final_states());
    machine.arc_list().weights().iter().copied().chain(ends.map(|end| end.1))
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
