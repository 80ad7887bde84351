use std::cmp::Ordering;
use std::ops::{Add, Mul};

use wmta_core::semiring::{Commutative, One, Semiring, Zero};

use super::ranked::better;

/// The same weights with a ⊕ that picks the better one, so that a sum is its best path.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Viterbi<W>(pub W);

impl<W: Semiring> Add for Viterbi<W> {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self(better(self.0, other.0))
    }
}

impl<W: Semiring> Mul for Viterbi<W> {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        Self(self.0 * other.0)
    }
}

impl<W: Semiring> Zero for Viterbi<W> {
    fn zero() -> Self {
        Self(W::zero())
    }
    fn is_zero(&self) -> bool {
        self.0.is_zero()
    }
}

impl<W: Semiring> One for Viterbi<W> {
    fn one() -> Self {
        Self(W::one())
    }
}

impl<W: Semiring> Semiring for Viterbi<W> {
    const NAME: &'static str = W::NAME;
    const IDEMPOTENT: bool = true;

    fn is_valid(self) -> bool {
        self.0.is_valid()
    }
    fn approx_eq(self, other: Self) -> bool {
        self.0.approx_eq(other.0)
    }
    fn rounded_cost(self) -> Option<[f64; 2]> {
        self.0.rounded_cost()
    }
    fn star(self) -> Option<Self> {
        better(W::one(), self.0).approx_eq(W::one()).then(Self::one)
    }
    fn rank(self, other: Self) -> Option<Ordering> {
        self.0.rank(other.0)
    }
}

impl<W: Commutative> Commutative for Viterbi<W> {}
