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
    /// At least so many times
    #[arg(long, value_name = "N", conflicts_with = "plus")]
    min: Option<usize>,
    /// At most so many times
    #[arg(long, value_name = "N")]
    max: Option<usize>,
    #[command(flatten)]
    result: ResultArgs,
}

impl Closure {
    pub fn run(&self, reading: &ReadArgs) -> Outcome {
        let operation = match (self.min.unwrap_or(self.plus.into()), self.max) {
            (0, None) => Operation::Closure,
            (1, None) => Operation::ClosurePlus,
            (least, most) => Operation::Repeat(least, most),
        };
        self.result.make(&operation, slice::from_ref(&self.machine), reading)
    }
}
