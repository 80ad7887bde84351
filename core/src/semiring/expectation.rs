use std::ops::{Add, Mul};

use super::pair::{Name, pair_text};
use super::{Commutative, One, Real, Semiring, Zero};

/// A probability *p*, and *p* times a value that adds up along a path. Eisner (2002).
///
/// The total of a machine then holds the value's expectation over its paths. Both parts are weights
/// of `W`, so `Expectation<Log>` does not underflow, and a value is never negative: for one that can
/// be, take its positive and its negative part apart. It has no order and no division.
///
/// # Examples
/// ```
/// use wmta_core::semiring::{Expectation, Real, Semiring};
///
/// // A coin is tossed until it shows heads, and each tail counts one.
/// let tail = Expectation::with_value(Real::new(0.75), Real::new(1.0));
/// let head = Expectation::with_value(Real::new(0.25), Real::new(0.0));
/// assert_eq!((tail.star().unwrap() * head).mean(), Some(Real::new(3.0)));
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Expectation<W = Real>(W, W);

impl<W: Semiring> Expectation<W> {
    const FULL_NAME: &'static Name = &Name::of(&["expectation(", W::NAME, ")"]);

    /// The pair of a probability, and a value that is already multiplied by it.
    pub const fn new(probability: W, weighted_value: W) -> Self {
        Self(probability, weighted_value)
    }

    /// The weight of a step that has this probability, and adds this value.
    pub fn with_value(probability: W, value: W) -> Self {
        Self(probability, probability * value)
    }

    /// The sum of the paths' probabilities.
    pub const fn probability(self) -> W {
        self.0
    }

    /// The sum of each path's probability times its value.
    pub const fn weighted_value(self) -> W {
        self.1
    }

    /// The expected value, if `W` can divide the one part by the other.
    pub fn mean(self) -> Option<W> {
        self.1.divide(self.0)
    }
}

impl<W: Semiring> Add for Expectation<W> {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0, self.1 + other.1)
    }
}

impl<W: Semiring> Mul for Expectation<W> {
    type Output = Self;
    #[inline]
    fn mul(self, other: Self) -> Self {
        Self(self.0 * other.0, self.0 * other.1 + self.1 * other.0)
    }
}

impl<W: Semiring> Zero for Expectation<W> {
    fn zero() -> Self {
        Self(W::zero(), W::zero())
    }
    fn is_zero(&self) -> bool {
        self.0.is_zero() && self.1.is_zero()
    }
}

impl<W: Semiring> One for Expectation<W> {
    fn one() -> Self {
        Self(W::one(), W::zero())
    }
}

impl<W: Semiring> Semiring for Expectation<W> {
    const NAME: &'static str = Self::FULL_NAME.as_str();
    const IDEMPOTENT: bool = W::IDEMPOTENT;

    fn is_valid(self) -> bool {
        self.0.is_valid() && self.1.is_valid()
    }

    fn approx_eq(self, other: Self) -> bool {
        self.0.approx_eq(other.0) && self.1.approx_eq(other.1)
    }

    fn star(self) -> Option<Self> {
        self.0.star().map(|star| Self(star, star * self.1 * star))
    }
}

impl<W: Commutative> Commutative for Expectation<W> {}

pair_text!(Expectation<W: Semiring>);
