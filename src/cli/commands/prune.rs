use std::path::PathBuf;
use std::slice;

use wmta::Operation;

use crate::cli::arguments::{ReadArgs, ResultArgs};
use crate::cli::terminal::Outcome;

/// Keep the arcs of the paths that are nearly as good as the best
#[derive(clap::Args)]
#[command(after_help = "Example:\n  wmta prune lattice.txt --beam 2.5")]
pub struct Prune {
    /// The machine
    machine: PathBuf,
    /// How much more than the best a path may cost; a real weight costs its negative logarithm
    #[arg(long, value_name = "B", allow_negative_numbers = true)]
    beam: f64,
    #[command(flatten)]
    result: ResultArgs,
}

impl Prune {
    pub fn run(&self, reading: &ReadArgs) -> Outcome {
        self.result.make(&Operation::Prune(self.beam), slice::from_ref(&self.machine), reading)
    }
}
