use std::path::PathBuf;
use std::slice;

use wmta::Operation;

use crate::cli::arguments::{ReadArgs, ResultArgs};
use crate::cli::terminal::Outcome;

/// Make the machine of all tuples, of any symbols, that a machine does not hold
///
/// Its weights are ignored. Several tapes must keep in step, as `synchronize` needs it.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  wmta complement words.txt -o others.txt")]
pub struct Complement {
    /// The machine
    machine: PathBuf,
    #[command(flatten)]
    result: ResultArgs,
}

impl Complement {
    pub fn run(&self, reading: &ReadArgs) -> Outcome {
        self.result.make(&Operation::Complement, slice::from_ref(&self.machine), reading)
    }
}
