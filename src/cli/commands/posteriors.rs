use std::path::PathBuf;
use std::slice;

use wmta::Operation;

use crate::cli::arguments::{ReadArgs, ResultArgs};
use crate::cli::terminal::Outcome;

/// Give each arc the number of times that a random path is expected to take it
#[derive(clap::Args)]
#[command(after_help = "Example:\n  wmta posteriors lattice.txt -o counts.txt")]
pub struct Posteriors {
    /// The machine
    machine: PathBuf,
    #[command(flatten)]
    result: ResultArgs,
}

impl Posteriors {
    pub fn run(&self, reading: &ReadArgs) -> Outcome {
        self.result.make(&Operation::Posteriors, slice::from_ref(&self.machine), reading)
    }
}
