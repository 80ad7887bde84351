use std::path::PathBuf;
use std::slice;

use wmta::Operation;

use crate::cli::arguments::{ReadArgs, ResultArgs};
use crate::cli::terminal::Outcome;

/// Repeat a machine's tuples any number of times
#[derive(clap::Args)]
#[command(after_help = "Example:\n  wmta closure words.txt --plus -o phrases.txt")]
pub struct Closure {
    /// The machine
    machine: PathBuf,
    /// At least once
    #[arg(long)]
    plus: bool,
    #[command(flatten)]
    result: ResultArgs,
}

impl Closure {
    pub fn run(&self, reading: &ReadArgs) -> Outcome {
        let operation = if self.plus { Operation::ClosurePlus } else { Operation::Closure };
        self.result.make(&operation, slice::from_ref(&self.machine), reading)
    }
}
