use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, Mul};
use std::str::FromStr;

use super::{Commutative, One, ParseWeightError, Semiring, Zero};

/// Counts under + and ×, exact up to 2⁶⁴ − 2. Anything larger is an overflow.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Natural(u64);

impl Natural {
    /// The weight with this value.
    pub const fn new(value: u64) -> Self {
        Self(value)
    }

    /// The count.
    pub const fn value(self) -> u64 {
        self.0
    }
}

impl Add for Natural {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        Self(self.0.saturating_add(other.0))
    }
}

impl Mul for Natural {
    type Output = Self;
    #[inline]
    fn mul(self, other: Self) -> Self {
        Self(self.0.saturating_mul(other.0))
    }
}

impl Zero for Natural {
    fn zero() -> Self {
        Self(0)
    }
    fn is_zero(&self) -> bool {
        self.0 == 0
    }
}

impl One for Natural {
    fn one() -> Self {
        Self(1)
    }
}

impl Semiring for Natural {
    const NAME: &'static str = "natural";

    fn is_valid(self) -> bool {
        self.0 != u64::MAX
    }

    fn divide(self, divisor: Self) -> Option<Self> {
        (self.is_valid() && self.0.checked_rem(divisor.0)? == 0).then(|| Self(self.0 / divisor.0))
    }

    /// The greatest common divisor.
    fn common_factor(self, other: Self) -> Self {
        match other.0 {
            _ if !self.is_valid() || !other.is_valid() => self + other,
            0 => self,
            divisor => other.common_factor(Self(self.0 % divisor)),
        }
    }

    fn rank(self, other: Self) -> Option<Ordering> {
        Some(other.0.cmp(&self.0))
    }
}

impl Commutative for Natural {}

impl fmt::Display for Natural {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl FromStr for Natural {
    type Err = ParseWeightError;
    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let weight = text.parse().ok().map(Self).filter(|weight| weight.is_valid());
        weight
            .ok_or_else(|| ParseWeightError::new::<Self>(text, "a whole number from 0 to 2^64 - 2"))
    }
}
