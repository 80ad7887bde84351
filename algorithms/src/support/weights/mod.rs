//! Comparing weights: by rank, and up to rounding.

mod fingerprint;
mod ranked;
mod representatives;
mod rounding;
mod tolerance;
mod viterbi;

pub(crate) use ranked::{Ranked, better};
pub(crate) use representatives::Representatives;
pub(crate) use rounding::{
    ULPS, ULPS_ON_CYCLES, WideSum, cost, gap, is_gain, noise, noise_of_gains, ulp,
};
pub use tolerance::Tolerance;
pub(crate) use tolerance::{Allowance, Balance};
pub(crate) use viterbi::Viterbi;
