use std::ops::{Add, Mul};

use super::pair::{Name, pair_text};
use super::{Commutative, One, Semiring, Zero};

/// Two weights side by side, each under its own ⊕ and ⊗, so that one pass computes both.
///
/// It has no order. To rank by one weight and then by another, see [`Lexicographic`](super::Lexicographic).
///
/// # Examples
/// ```
/// use wmta_core::semiring::{Natural, Product, Tropical};
///
/// let path = |cost| Product::new(Tropical::new(cost), Natural::new(1));
/// assert_eq!((path(3.0) + path(1.5)).to_string(), "(1.5,2)");
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Product<A, B>(A, B);

impl<A: Semiring, B: Semiring> Product<A, B> {
    const FULL_NAME: &'static Name = &Name::of(&["product(", A::NAME, ",", B::NAME, ")"]);

    /// The pair of these weights.
    pub const fn new(first: A, second: B) -> Self {
        Self(first, second)
    }

    /// The first weight.
    pub const fn first(self) -> A {
        self.0
    }

    /// The second weight.
    pub const fn second(self) -> B {
        self.1
    }
}

impl<A: Semiring, B: Semiring> Add for Product<A, B> {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0, self.1 + other.1)
    }
}

impl<A: Semiring, B: Semiring> Mul for Product<A, B> {
    type Output = Self;
    #[inline]
    fn mul(self, other: Self) -> Self {
        Self(self.0 * other.0, self.1 * other.1)
    }
}

impl<A: Semiring, B: Semiring> Zero for Product<A, B> {
    fn zero() -> Self {
        Self(A::zero(), B::zero())
    }
    fn is_zero(&self) -> bool {
        self.0.is_zero() && self.1.is_zero()
    }
}

impl<A: Semiring, B: Semiring> One for Product<A, B> {
    fn one() -> Self {
        Self(A::one(), B::one())
    }
}

impl<A: Semiring, B: Semiring> Semiring for Product<A, B> {
    const NAME: &'static str = Self::FULL_NAME.as_str();
    const IDEMPOTENT: bool = A::IDEMPOTENT && B::IDEMPOTENT;

    fn is_valid(self) -> bool {
        self.0.is_valid() && self.1.is_valid()
    }

    fn approx_eq(self, other: Self) -> bool {
        self.0.approx_eq(other.0) && self.1.approx_eq(other.1)
    }

    fn divide(self, divisor: Self) -> Option<Self> {
        // Half of a weight may be zero, and any weight divides that.
        fn part<W: Semiring>(weight: W, divisor: W) -> Option<W> {
            if weight.is_zero() { Some(weight) } else { weight.divide(divisor) }
        }
        Some(Self(part(self.0, divisor.0)?, part(self.1, divisor.1)?))
    }

    fn common_factor(self, other: Self) -> Self {
        Self(self.0.common_factor(other.0), self.1.common_factor(other.1))
    }

    fn star(self) -> Option<Self> {
        Some(Self(self.0.star()?, self.1.star()?))
    }
}

impl<A: Commutative, B: Commutative> Commutative for Product<A, B> {}

pair_text!(Product<A: Semiring, B: Semiring>);
