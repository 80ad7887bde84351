use std::path::PathBuf;
use std::slice;

use wmta::Operation;

use crate::cli::arguments::{ReadArgs, ResultArgs};
use crate::cli::terminal::Outcome;

/// Remove the arcs that have ε on every tape
#[derive(clap::Args)]
#[command(after_help = "Example:\n  wmta rmepsilon machine.txt -o plain.txt")]
pub struct Rmepsilon {
    /// The machine
    machine: PathBuf,
    #[command(flatten)]
    result: ResultArgs,
}

impl Rmepsilon {
    pub fn run(&self, reading: &ReadArgs) -> Outcome {
        self.result.make(&Operation::RemoveEpsilons, slice::from_ref(&self.machine), reading)
    }
}
