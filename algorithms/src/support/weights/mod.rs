//! Comparing weights: by rank, and up to rounding.

mod ranked;
mod representatives;
mod viterbi;

pub(crate) use ranked::{Ranked, better};
pub(crate) use representatives::Representatives;
pub(crate) use viterbi::Viterbi;
