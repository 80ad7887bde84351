//! Experiment files, and the runner that turns them into measurements.
//!
//! `docs/experiments.md` describes the files.
//!
//! Depend on the `wmta` crate, which re-exports the stable part of this one.

mod agreement;
mod claim;
mod data;
mod experiment;
mod figures;
mod file;
mod measure;
mod method;
mod runner;
mod section;
mod syntax;
mod timing;

pub use experiment::Experiment;
pub use runner::{Progress, Runner};
