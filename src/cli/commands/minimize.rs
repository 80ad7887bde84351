use std::path::PathBuf;
use std::slice;

use wmta::Operation;

use crate::cli::arguments::{ReadArgs, ResultArgs, SequentialArgs};
use crate::cli::terminal::Outcome;

/// Make the equivalent deterministic machine with the fewest states
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  wmta minimize words.txt -o small.txt\n  wmta minimize lexicon.txt --on 1 --keep-best"
)]
pub struct Minimize {
    /// The machine
    machine: PathBuf,
    #[command(flatten)]
    input: SequentialArgs,
    #[command(flatten)]
    result: ResultArgs,
}

impl Minimize {
    pub fn run(&self, reading: &ReadArgs) -> Outcome {
        self.result.make(
            &Operation::MinimizeOn(self.input.get()),
            slice::from_ref(&self.machine),
            reading,
        )
    }
}
