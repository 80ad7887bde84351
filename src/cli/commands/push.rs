use std::path::PathBuf;
use std::slice;

use wmta::Operation;

use crate::cli::arguments::{ReadArgs, ResultArgs};
use crate::cli::terminal::Outcome;

/// Move weights towards the start, so that the ways on from each state sum to one
#[derive(clap::Args)]
#[command(after_help = "Example:\n  wmta push counts.txt -o probabilities.txt")]
pub struct Push {
    /// The machine
    machine: PathBuf,
    /// Move them towards the final states instead
    #[arg(long)]
    to_end: bool,
    #[command(flatten)]
    result: ResultArgs,
}

impl Push {
    pub fn run(&self, reading: &ReadArgs) -> Outcome {
        let operation = if self.to_end { Operation::PushToEnd } else { Operation::PushToStart };
        self.result.make(&operation, slice::from_ref(&self.machine), reading)
    }
}
