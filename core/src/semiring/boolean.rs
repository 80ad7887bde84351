use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, Mul};
use std::str::FromStr;

use super::{Commutative, One, ParseWeightError, Semiring, Zero};

/// Truth values under *or* and *and*: the weights of an unweighted machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Boolean(bool);

impl Boolean {
    /// The weight with this value.
    pub const fn new(value: bool) -> Self {
        Self(value)
    }

    /// The truth value.
    pub const fn value(self) -> bool {
        self.0
    }
}

impl Add for Boolean {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self(self.0 || other.0)
    }
}

impl Mul for Boolean {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        Self(self.0 && other.0)
    }
}

impl Zero for Boolean {
    fn zero() -> Self {
        Self(false)
    }
    fn is_zero(&self) -> bool {
        !self.0
    }
}

impl One for Boolean {
    fn one() -> Self {
        Self(true)
    }
}

impl Semiring for Boolean {
    const NAME: &'static str = "boolean";
    const IDEMPOTENT: bool = true;

    fn rank(self, other: Self) -> Option<Ordering> {
        Some(other.0.cmp(&self.0))
    }
}

impl Commutative for Boolean {}

impl fmt::Display for Boolean {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        u8::from(self.0).fmt(f)
    }
}

impl FromStr for Boolean {
    type Err = ParseWeightError;
    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text {
            "1" | "true" => Ok(Self(true)),
            "0" | "false" => Ok(Self(false)),
            _ => Err(ParseWeightError::new::<Self>(text, "1, 0, true or false")),
        }
    }
}
