//! Weights, and the laws that they obey.
//!
//! `a + b` is the semiring's ⊕, which joins alternatives, and `a * b` is its ⊗, which joins the
//! steps of a path.
//!
//! | Semiring | Values | ⊕ | ⊗ | zero | one |
//! |---|---|---|---|---|---|
//! | [`Boolean`] | false, true | or | and | false | true |
//! | [`Natural`] | 0, 1, 2, … | + | × | 0 | 1 |
//! | [`Real`] | reals ≥ 0 | + | × | 0 | 1 |
//! | [`Tropical`] | reals, ∞ | min | + | ∞ | 0 |
//! | [`Log`] | reals, ∞ | −ln(e⁻ᵃ + e⁻ᵇ) | + | ∞ | 0 |
//!
//! [`Product`], [`Lexicographic`] and [`Expectation`] make new semirings of these, or of yours.

// ⊕ and ⊗ are seldom the + and × of the numbers inside.
#![allow(clippy::suspicious_arithmetic_impl)]

mod boolean;
mod expectation;
mod float;
mod lexicographic;
mod log;
mod natural;
mod pair;
mod product;
mod real;
mod tropical;

use std::cmp::Ordering;
use std::fmt::Debug;

pub use boolean::Boolean;
pub use expectation::Expectation;
pub use float::Float;
pub use lexicographic::{Lexicographic, Selective};
pub use log::Log;
pub use natural::Natural;
pub use num_traits::{One, Zero};
pub use product::Product;
pub use real::Real;
pub use tropical::Tropical;

/// A set of weights in which ⊕ is associative and commutative, ⊗ is associative and distributes
/// over ⊕, zero and one are their identities, and zero ⊗ anything is zero.
///
/// Only [`NAME`](Self::NAME) is required. The other items let algorithms do more, and each of
/// them may decline.
pub trait Semiring: Zero + One + Copy + PartialEq + Debug + Send + Sync + 'static {
    /// The name used in files and messages.
    const NAME: &'static str;

    /// Whether `a + a == a` for every weight.
    const IDEMPOTENT: bool = false;

    /// Whether this is a weight, and not the trace of an overflow.
    ///
    /// ⊕ and ⊗ cannot fail, so an overflow is a value that spreads to everything that depends on
    /// it. Operations look for it in their results and return an error.
    fn is_valid(self) -> bool {
        true
    }

    /// Whether two weights differ by no more than rounding explains.
    fn approx_eq(self, other: Self) -> bool {
        self == other
    }

    /// For a weight that is subject to rounding: the cost that it stands for, which ⊗ adds, and by
    /// how much that changes with a unit in the weight's last place.
    #[doc(hidden)]
    fn rounded_cost(self) -> Option<[f64; 2]> {
        None
    }

    /// The weight that stands for a cost, where weights have [one](Self::rounded_cost).
    #[doc(hidden)]
    fn of_cost(_cost: f64) -> Option<Self> {
        None
    }

    /// Whether [`add_product`](Self::add_product) is right along any path of such weights.
    #[doc(hidden)]
    fn cannot_overflow(self) -> bool {
        true
    }

    /// `self + a * b`, which need not look out for an overflow. That leaves a tropical dynamic
    /// program two instructions for each step.
    #[doc(hidden)]
    #[inline]
    fn add_product(self, a: Self, b: Self) -> Self {
        self + a * b
    }

    /// The weight `x` with `divisor * x == self`, if there is one.
    fn divide(self, divisor: Self) -> Option<Self> {
        divisor.is_one().then_some(self)
    }

    /// A weight that [divides](Self::divide) both of these, and that scales with them. It is taken
    /// out of a set of weights to bring them to a normal form.
    fn common_factor(self, other: Self) -> Self {
        self + other
    }

    /// The sum `1 + w + w * w + …`, if it converges.
    fn star(self) -> Option<Self> {
        (Self::one() + self).is_one().then(Self::one)
    }

    /// Which weight is better, with `Less` for `self`; or `None` if weights have no order.
    ///
    /// The order is total, ⊗ keeps it, and a sum is never worse than its terms. An idempotent ⊕
    /// must pick the better weight.
    fn rank(self, _other: Self) -> Option<Ordering> {
        None
    }
}

/// A semiring in which `a * b == b * a`. Operations that interleave two paths demand it.
pub trait Commutative: Semiring {}

/// Text that is not a weight of the semiring it was read for.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("`{text}` is not a {semiring} weight: write {expected}")]
pub struct ParseWeightError {
    text: String,
    semiring: &'static str,
    expected: &'static str,
}

impl ParseWeightError {
    /// That `text` is no weight of `W`. What is `expected` follows the word "write", as in "a number from 0 to 1".
    pub fn new<W: Semiring>(text: &str, expected: &'static str) -> Self {
        Self { text: crate::diagnostics::excerpt(text), semiring: W::NAME, expected }
    }
}
