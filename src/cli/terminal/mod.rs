//! Files and standard streams: input, results, notes, errors and progress.

pub mod batch;
pub mod drawing;
mod failure;
pub mod input;
mod output;
pub mod progress;

pub use failure::{Failure, Notes, Outcome, flag, note, noting, show_plan};
pub use output::{print, write_to};
