//! What the three semirings over floating-point numbers share.

use std::fmt;
use std::str::FromStr;

/// `f32` or `f64`.
pub trait Float:
    num_traits::Float
    + FromStr
    + fmt::Debug
    + fmt::Display
    + fmt::LowerExp
    + Into<f64>
    + Send
    + Sync
    + sealed::Sealed
    + 'static
{
    /// The relative difference that rounding is taken to explain.
    const TOLERANCE: Self;
}

impl Float for f32 {
    const TOLERANCE: Self = 8.0 * f32::EPSILON;
}

impl Float for f64 {
    const TOLERANCE: Self = 64.0 * f64::EPSILON;
}

mod sealed {
    pub trait Sealed {}
    impl Sealed for f32 {}
    impl Sealed for f64 {}
}

/// Adds two costs. An overflow is NaN, since ∞ would silently mean "no path".
#[inline]
pub(super) fn add_costs<F: Float>(a: F, b: F) -> F {
    let sum = a + b;
    if sum.is_finite() { sum } else { add_extreme_costs(a, b) }
}

#[cold]
fn add_extreme_costs<F: Float>(a: F, b: F) -> F {
    if a == F::infinity() || b == F::infinity() { F::infinity() } else { F::nan() }
}

pub(super) fn subtract_costs<F: Float>(a: F, b: F) -> Option<F> {
    b.is_finite().then(|| add_costs(a, -b))
}

pub(super) fn same_cost<F: Float>(a: F, b: F) -> bool {
    let scale = a.abs().max(b.abs()).max(F::one());
    a == b || (scale.is_finite() && (a - b).abs() <= F::TOLERANCE * scale)
}

/// A finite cost, and a unit in the last place of it or of `floor`, whichever is greater.
#[inline]
pub(super) fn rounded_cost<F: Float>(cost: F, floor: F) -> Option<[f64; 2]> {
    let (size, epsilon): (f64, f64) = (cost.abs().max(floor).into(), F::epsilon().into());
    cost.is_finite().then(|| [cost.into(), size * epsilon])
}

pub(super) const COST_SYNTAX: &str = "a number such as 1.5, or inf";

/// Reads a cost. A number too large for `F` is refused, not rounded to ∞.
pub(super) fn parse_cost<F: Float>(text: &str) -> Option<F> {
    let cost: F = text.parse().ok()?;
    let spells_infinity = !text.bytes().any(|byte| byte.is_ascii_digit());
    (cost.is_finite() || (cost == F::infinity() && spells_infinity)).then_some(cost)
}

/// Writes the shortest text that reads back as the same number.
pub(super) fn display<F: Float>(value: F, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let size: f64 = value.abs().into();
    if size == 0.0 || (1e-5..1e16).contains(&size) {
        // Adding zero turns −0 into 0.
        fmt::Display::fmt(&(value + F::zero()), f)
    } else {
        fmt::LowerExp::fmt(&value, f)
    }
}

/// Defines a weight that wraps a float, with its accessors, its constants and its text form.
macro_rules! float_weight {
    ($(#[$doc:meta])* $name:ident, zero = $zero:ident, one = $one:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub struct $name<F = f64>(F);

        impl<F: Float> $name<F> {
            /// The weight with this value.
            pub const fn new(value: F) -> Self {
                Self(value)
            }

            /// The number inside.
            pub const fn value(self) -> F {
                self.0
            }
        }

        impl<F: Float> Zero for $name<F> {
            fn zero() -> Self {
                Self(F::$zero())
            }
            fn is_zero(&self) -> bool {
                self.0 == F::$zero()
            }
        }

        impl<F: Float> One for $name<F> {
            fn one() -> Self {
                Self(F::$one())
            }
        }

        impl<F: Float> Commutative for $name<F> {}

        impl<F: Float> std::fmt::Display for $name<F> {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                super::float::display(self.0, f)
            }
        }
    };
}
pub(super) use float_weight;
