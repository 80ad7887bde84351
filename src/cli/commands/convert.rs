use std::path::PathBuf;
use std::slice;

use wmta::Operation;

use crate::arguments::{ReadArgs, ResultArgs};
use crate::terminal::Outcome;

/// Write the same machine in another format
#[derive(clap::Args)]
#[command(after_help = "Example:\n  wmta convert lexicon.att -o lexicon.fst")]
pub struct Convert {
    /// The machine
    machine: PathBuf,
    #[command(flatten)]
    result: ResultArgs,
}

impl Convert {
    pub fn run(&self, reading: &ReadArgs) -> Outcome {
        self.result.make(&Operation::Identity, slice::from_ref(&self.machine), reading)
    }
}
