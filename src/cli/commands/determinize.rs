use std::path::PathBuf;
use std::slice;

use wmta::Operation;

use crate::cli::arguments::{ReadArgs, ResultArgs, SequentialArgs};
use crate::cli::terminal::Outcome;

/// Make an equivalent machine with no two arcs of the same labels, or of the same input, at a state
///
/// With --on, an input that has two outputs is an error, and so is one whose output no finite delay
/// decides. With cycles there may be no answer. The default limits then follow the size of the input.
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  wmta determinize words.txt -o tree.txt\n  wmta determinize lexicon.txt --on 1 --keep-best"
)]
pub struct Determinize {
    /// The machine
    machine: PathBuf,
    #[command(flatten)]
    input: SequentialArgs,
    #[command(flatten)]
    result: ResultArgs,
}

impl Determinize {
    pub fn run(&self, reading: &ReadArgs) -> Outcome {
        self.result.make(
            &Operation::DeterminizeOn(self.input.get()),
            slice::from_ref(&self.machine),
            reading,
        )
    }
}
