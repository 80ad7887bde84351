use std::path::PathBuf;
use std::slice;

use wmta::Operation;

use crate::cli::arguments::{ReadArgs, ResultArgs, Tape, indices};
use crate::cli::terminal::Outcome;

/// Keep or drop some tapes; tuples that become equal add up
#[derive(clap::Args)]
#[command(after_help = "Example:\n  wmta project lexicon.txt --keep 3,1")]
pub struct Project {
    /// The machine
    machine: PathBuf,
    /// The tapes to keep, in any order and with repeats
    #[arg(long, value_name = "TAPES", value_delimiter = ',', required_unless_present = "drop")]
    keep: Vec<Tape>,
    /// The tapes to drop
    #[arg(long, value_name = "TAPES", value_delimiter = ',', conflicts_with = "keep")]
    drop: Vec<Tape>,
    #[command(flatten)]
    result: ResultArgs,
}

impl Project {
    pub fn run(&self, reading: &ReadArgs) -> Outcome {
        let operation = match self.drop.is_empty() {
            true => Operation::Project(indices(&self.keep)),
            false => Operation::ProjectAway(indices(&self.drop)),
        };
        self.result.make(&operation, slice::from_ref(&self.machine), reading)
    }
}
