use std::path::PathBuf;
use std::slice;

use wmta::Operation;

use crate::cli::arguments::{ReadArgs, ResultArgs};
use crate::cli::terminal::Outcome;

/// Make the tapes advance together, with ε only after a string has ended
#[derive(clap::Args)]
#[command(after_help = "Example:\n  wmta synchronize pairs.txt -o aligned.txt")]
pub struct Synchronize {
    /// The machine
    machine: PathBuf,
    #[command(flatten)]
    result: ResultArgs,
}

impl Synchronize {
    pub fn run(&self, reading: &ReadArgs) -> Outcome {
        self.result.make(&Operation::Synchronize, slice::from_ref(&self.machine), reading)
    }
}
