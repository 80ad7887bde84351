use std::path::PathBuf;
use std::slice;

use wmta::Operation;

use crate::cli::arguments::{ReadArgs, ResultArgs};
use crate::cli::terminal::Outcome;

/// Read every string backwards
#[derive(clap::Args)]
#[command(after_help = "Example:\n  wmta reverse words.txt -o sdrow.txt")]
pub struct Reverse {
    /// The machine
    machine: PathBuf,
    #[command(flatten)]
    result: ResultArgs,
}

impl Reverse {
    pub fn run(&self, reading: &ReadArgs) -> Outcome {
        self.result.make(&Operation::Reverse, slice::from_ref(&self.machine), reading)
    }
}
