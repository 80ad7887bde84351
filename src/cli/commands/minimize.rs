use std::path::PathBuf;
use std::slice;

use wmta::Operation;

use crate::cli::arguments::{ReadArgs, ResultArgs};
use crate::cli::terminal::Outcome;

/// Make the equivalent deterministic machine with the fewest states
#[derive(clap::Args)]
#[command(after_help = "Example:\n  wmta minimize words.txt -o small.txt")]
pub struct Minimize {
    /// The machine
    machine: PathBuf,
    #[command(flatten)]
    result: ResultArgs,
}

impl Minimize {
    pub fn run(&self, reading: &ReadArgs) -> Outcome {
        self.result.make(&Operation::Minimize, slice::from_ref(&self.machine), reading)
    }
}
