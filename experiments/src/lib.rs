//! Experiment files, and the runner that turns them into measurements.
//!
//! `docs/experiments.md` describes the files.
//!
//! Depend on the `wmta` crate, which re-exports the stable part of this one.

mod check;
mod claim;
mod count;
mod data;
mod experiment;
mod method;
mod parse;
mod plan;
mod runner;
mod timing;
mod workload;

pub use experiment::Experiment;
pub use runner::{Progress, Runner};
