use std::path::PathBuf;
use std::slice;

use wmta::Operation;

use crate::cli::arguments::{ReadArgs, ResultArgs};
use crate::cli::terminal::Outcome;

/// Make a machine as small and deterministic as is safe; this always ends
#[derive(clap::Args)]
#[command(after_help = "Example:\n  wmta optimize lexicon.txt -o lexicon.txt")]
pub struct Optimize {
    /// The machine
    machine: PathBuf,
    #[command(flatten)]
    result: ResultArgs,
}

impl Optimize {
    pub fn run(&self, reading: &ReadArgs) -> Outcome {
        self.result.make(&Operation::Optimize, slice::from_ref(&self.machine), reading)
    }
}
