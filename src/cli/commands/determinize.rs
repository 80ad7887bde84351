use std::path::PathBuf;
use std::slice;

use wmta::Operation;

use crate::cli::arguments::{ReadArgs, ResultArgs};
use crate::cli::terminal::Outcome;

/// Make an equivalent machine with no two arcs of the same labels at a state
///
/// With weighted cycles there may be none. The default limits then follow the size of the input.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  wmta determinize words.txt -o tree.txt")]
pub struct Determinize {
    /// The machine
    machine: PathBuf,
    #[command(flatten)]
    result: ResultArgs,
}

impl Determinize {
    pub fn run(&self, reading: &ReadArgs) -> Outcome {
        self.result.make(&Operation::Determinize, slice::from_ref(&self.machine), reading)
    }
}
