//! Keeping a construction within bounds, following it, and stopping it.

mod limits;
mod memory;
mod monitor;

pub use limits::{Budget, Limits, MAX_TAPES};
pub use monitor::{Monitor, checkpoint, checkpoint_between, report_steps};
