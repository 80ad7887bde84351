//! What these tests need besides the kit: semirings to run in, and machines from short texts.

use std::fmt;
use std::ops::{Add, Mul};

use wmta_core::Wmta;
use wmta_core::semiring::{Natural, One, Semiring, Zero};
use wmta_testing::RandomWeight;

/// The answer, unless its sum diverges. Any other error fails the test.
#[track_caller]
pub fn unless_diverging<T>(answer: wmta_core::Result<T>) -> Option<T> {
    match answer {
        Err(wmta_core::Error::Diverges(_)) => None,
        answer => Some(answer.unwrap()),
    }
}

/// Calls a generic function in each built-in semiring.
macro_rules! in_every_semiring {
    ($function:ident($($argument:expr),*)) => {{
        use wmta_core::semiring::{Boolean, Log, Natural, Real, Tropical};
        $function::<Boolean>($($argument),*);
        $function::<Real>($($argument),*);
        $function::<Tropical>($($argument),*);
        $function::<Log>($($argument),*);
        $function::<Natural>($($argument),*)
    }};
}
pub(crate) use in_every_semiring;

/// The same without the natural numbers, in which every cycle diverges.
macro_rules! where_cycles_converge {
    ($function:ident($($argument:expr),*)) => {{
        use wmta_core::semiring::{Boolean, Log, Real, Tropical};
        $function::<Boolean>($($argument),*);
        $function::<Tropical>($($argument),*);
        $function::<Log>($($argument),*);
        $function::<Real>($($argument),*)
    }};
}
pub(crate) use where_cycles_converge;

/// 2 × 2 matrices modulo 2⁶⁴: a semiring from outside the crate, whose ⊗ does not commute.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Matrix([u64; 4]);

impl Add for Matrix {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self(std::array::from_fn(|at| self.0[at].wrapping_add(other.0[at])))
    }
}

impl Mul for Matrix {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        let term = |at: usize, inner: usize| {
            self.0[at / 2 * 2 + inner].wrapping_mul(other.0[inner * 2 + at % 2])
        };
        Self(std::array::from_fn(|at| term(at, 0).wrapping_add(term(at, 1))))
    }
}

impl Zero for Matrix {
    fn zero() -> Self {
        Self([0; 4])
    }
    fn is_zero(&self) -> bool {
        *self == Self::zero()
    }
}

impl One for Matrix {
    fn one() -> Self {
        Self([1, 0, 0, 1])
    }
}

impl Semiring for Matrix {
    const NAME: &'static str = "matrix";
}

impl fmt::Display for Matrix {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}", self.0)
    }
}

impl RandomWeight for Matrix {
    fn small(number: u8) -> Self {
        Self([1, number.into(), (number % 2).into(), 2])
    }
}

/// A machine from its text without the header, in which `;` ends a line.
pub fn written<W: Semiring + std::str::FromStr<Err: std::fmt::Display>>(
    tapes: usize,
    body: &str,
) -> Wmta<W> {
    format!("# wmta tapes={tapes} semiring={}\n{}", W::NAME, body.replace(';', "\n"))
        .parse()
        .unwrap()
}

pub fn counting(tapes: usize, body: &str) -> Wmta<Natural> {
    written(tapes, body)
}
