//! A semiring: a path is as wide as its narrowest arc, and the widest path counts.

use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, Mul};
use std::str::FromStr;

use wmta::semiring::{Commutative, One, ParseWeightError, Semiring, Zero};
use wmta::testing::RandomWeight;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Width(pub u8);

impl Add for Width {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        self.max(other)
    }
}

impl Mul for Width {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        self.min(other)
    }
}

impl Zero for Width {
    fn zero() -> Self {
        Self(0)
    }
    fn is_zero(&self) -> bool {
        self.0 == 0
    }
}

impl One for Width {
    fn one() -> Self {
        Self(u8::MAX)
    }
}

impl Semiring for Width {
    const NAME: &'static str = "width";
    const IDEMPOTENT: bool = true;

    fn rank(self, other: Self) -> Option<Ordering> {
        Some(other.cmp(&self))
    }
}

impl Commutative for Width {}

impl RandomWeight for Width {
    fn small(number: u8) -> Self {
        Self(number + 1)
    }
}

impl fmt::Display for Width {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl FromStr for Width {
    type Err = ParseWeightError;
    fn from_str(text: &str) -> Result<Self, Self::Err> {
        text.parse()
            .map(Self)
            .map_err(|_| ParseWeightError::new::<Self>(text, "a whole number from 0 to 255"))
    }
}
