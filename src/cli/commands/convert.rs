use std::path::PathBuf;
use std::slice;

use wmta::Operation;
use wmta::formats::SemiringName;

use crate::cli::arguments::{ReadArgs, ResultArgs};
use crate::cli::terminal::Outcome;

/// Write the same machine in another format or semiring
#[derive(clap::Args)]
#[command(after_help = "Example:\n  wmta convert lexicon.att -o lexicon.fst")]
pub struct Convert {
    /// The machine
    machine: PathBuf,
    /// Change the semiring: tropical and log weights are the same numbers, and -ln of real ones
    #[arg(long, value_name = "S")]
    to_semiring: Option<SemiringName>,
    #[command(flatten)]
    result: ResultArgs,
}

impl Convert {
    pub fn run(&self, reading: &ReadArgs) -> Outcome {
        let operation = self.to_semiring.map_or(Operation::Identity, Operation::ToSemiring);
        self.result.make(&operation, slice::from_ref(&self.machine), reading)
    }
}
