use std::path::PathBuf;
use std::slice;

use wmta::Operation;

use crate::cli::arguments::{ReadArgs, ResultArgs};
use crate::cli::terminal::Outcome;

/// Make an equivalent machine without flag diacritics
///
/// No command of wmta's needs this, but OpenFst's tools do. The result can be far larger.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  wmta eliminate-flags analyser.wmta -o plain.fst")]
pub struct EliminateFlags {
    /// The machine
    machine: PathBuf,
    #[command(flatten)]
    result: ResultArgs,
}

impl EliminateFlags {
    pub fn run(&self, reading: &ReadArgs) -> Outcome {
        self.result.make(&Operation::EliminateFlags, slice::from_ref(&self.machine), reading)
    }
}
