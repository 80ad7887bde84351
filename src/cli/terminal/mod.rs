//! Files and standard streams: input, results, notes, errors and progress.

pub mod batch;
pub mod drawing;
mod failure;
pub mod input;
mod output;
#[cfg_attr(not(feature = "cli"), path = "no_progress.rs")]
pub mod progress;
#[cfg_attr(target_family = "wasm", path = "page.rs")]
pub mod streams;

pub use failure::{Failure, Notes, Outcome, flag, note, noting, show_plan};
pub use output::{print, write_to};
