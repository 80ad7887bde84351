//! Keeping a construction within bounds.

mod limits;

pub use limits::{Budget, Limits, MAX_TAPES};
