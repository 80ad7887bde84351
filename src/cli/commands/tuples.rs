use std::path::PathBuf;
use std::slice;

use wmta::Operation;

use crate::arguments::{LimitArgs, ReadArgs, StyleArgs};
use crate::terminal::Outcome;

/// List each distinct tuple once, best first, with the sum of its paths
#[derive(clap::Args)]
#[command(after_help = "Example:\n  wmta tuples lexicon.txt --max-length 5")]
pub struct Tuples {
    /// The machine
    machine: PathBuf,
    /// List only the tuples with at most N symbols on each tape
    #[arg(long, value_name = "N")]
    max_length: Option<usize>,
    #[command(flatten)]
    style: StyleArgs,
    #[command(flatten)]
    limits: LimitArgs,
}

impl Tuples {
    pub fn run(&self, reading: &ReadArgs) -> Outcome {
        let operation = self.max_length.map_or(Operation::Tuples, Operation::TuplesUpTo);
        self.style.print(&reading.answer(
            &operation,
            slice::from_ref(&self.machine),
            &mut self.limits.context(),
        )?)
    }
}
