use std::path::PathBuf;
use std::slice;

use wmta::Operation;

use crate::cli::arguments::{ReadArgs, ResultArgs};
use crate::cli::terminal::Outcome;

/// Remove the states that lie on no path from an initial to a final state
#[derive(clap::Args)]
#[command(after_help = "Example:\n  wmta trim machine.txt -o machine.txt")]
pub struct Trim {
    /// The machine
    machine: PathBuf,
    #[command(flatten)]
    result: ResultArgs,
}

impl Trim {
    pub fn run(&self, reading: &ReadArgs) -> Outcome {
        self.result.make(&Operation::Trim, slice::from_ref(&self.machine), reading)
    }
}
