use std::cmp::Ordering;
use std::ops::{Add, Mul};

use super::pair::{Name, pair_text};
use super::{Boolean, Commutative, Float, One, Semiring, Tropical, Zero};

/// A semiring whose ⊕ picks the better of two weights, and whose ⊗ with anything but zero keeps the
/// better one strictly better.
pub trait Selective: Semiring {}

impl Selective for Boolean {}
impl<F: Float> Selective for Tropical<F> {}
impl<A: Selective, B: Selective> Selective for Lexicographic<A, B> {}

/// Two weights, of which the second breaks the ties of the first. Nest it for more.
///
/// ⊕ picks the pair whose first weight is better. If those differ by no more than rounding, it adds the
/// second weights. So with [`Natural`](super::Natural) second, a total counts the best paths.
/// No product of second weights may be zero, unless a factor is.
///
/// # Examples
/// ```
/// use wmta_core::semiring::{Lexicographic, Tropical};
///
/// let path = |edits, cost| Lexicographic::new(Tropical::new(edits), Tropical::new(cost));
/// assert_eq!(path(2.0, 0.5) + path(1.0, 9.0) + path(1.0, 7.0), path(1.0, 7.0));
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Lexicographic<A = Tropical, B = Tropical>(A, B);

impl<A: Selective, B: Semiring> Lexicographic<A, B> {
    const FULL_NAME: &'static Name = &Name::of(&["lexicographic(", A::NAME, ",", B::NAME, ")"]);

    /// The pair of these weights, which is zero if either is.
    pub fn new(first: A, second: B) -> Self {
        if first.is_zero() || second.is_zero() { Self::zero() } else { Self(first, second) }
    }

    /// The weight that decides.
    pub const fn first(self) -> A {
        self.0
    }

    /// The weight that breaks ties.
    pub const fn second(self) -> B {
        self.1
    }

    #[inline]
    fn rank_first(self, other: Self) -> Option<Ordering> {
        if self.0.approx_eq(other.0) { Some(Ordering::Equal) } else { self.0.rank(other.0) }
    }
}

impl<A: Selective, B: Semiring> Add for Lexicographic<A, B> {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        match self.rank_first(other) {
            Some(Ordering::Less) => self,
            Some(Ordering::Greater) => other,
            // An overflow has no rank, and spreads through this ⊕.
            _ => Self(self.0 + other.0, self.1 + other.1),
        }
    }
}

impl<A: Selective, B: Semiring> Mul for Lexicographic<A, B> {
    type Output = Self;
    #[inline]
    fn mul(self, other: Self) -> Self {
        Self::new(self.0 * other.0, self.1 * other.1)
    }
}

impl<A: Selective, B: Semiring> Zero for Lexicographic<A, B> {
    fn zero() -> Self {
        Self(A::zero(), B::zero())
    }
    fn is_zero(&self) -> bool {
        self.0.is_zero()
    }
}

impl<A: Selective, B: Semiring> One for Lexicographic<A, B> {
    fn one() -> Self {
        Self(A::one(), B::one())
    }
}

impl<A: Selective, B: Semiring> Semiring for Lexicographic<A, B> {
    const NAME: &'static str = Self::FULL_NAME.as_str();
    const IDEMPOTENT: bool = B::IDEMPOTENT;

    fn is_valid(self) -> bool {
        self.0.is_valid() && self.1.is_valid()
    }

    fn approx_eq(self, other: Self) -> bool {
        self.0.approx_eq(other.0) && self.1.approx_eq(other.1)
    }

    fn divide(self, divisor: Self) -> Option<Self> {
        Some(Self::new(self.0.divide(divisor.0)?, self.1.divide(divisor.1)?))
    }

    fn common_factor(self, other: Self) -> Self {
        match B::IDEMPOTENT && self.rank(other).is_some() {
            true => self + other,
            false => Self(self.0.common_factor(other.0), self.1.common_factor(other.1)),
        }
    }

    fn star(self) -> Option<Self> {
        match self.rank_first(Self::one())? {
            Ordering::Less => None,
            Ordering::Equal => Some(Self(A::one(), self.1.star()?)),
            Ordering::Greater => Some(Self::one()),
        }
    }

    fn rank(self, other: Self) -> Option<Ordering> {
        Some(self.rank_first(other)?.then(self.1.rank(other.1)?))
    }
}

impl<A: Selective + Commutative, B: Commutative> Commutative for Lexicographic<A, B> {}

pair_text!(Lexicographic<A: Selective, B: Semiring>);
