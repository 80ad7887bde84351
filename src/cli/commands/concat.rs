use std::path::PathBuf;

use wmta::Operation;

use crate::cli::arguments::{ReadArgs, ResultArgs};
use crate::cli::terminal::Outcome;

/// Put a tuple of each machine after another, tape by tape
#[derive(clap::Args)]
#[command(after_help = "Example:\n  wmta concat stems.txt endings.txt -o words.txt")]
pub struct Concat {
    /// The operands
    #[arg(required = true, value_name = "MACHINE")]
    machines: Vec<PathBuf>,
    #[command(flatten)]
    result: ResultArgs,
}

impl Concat {
    pub fn run(&self, reading: &ReadArgs) -> Outcome {
        self.result.make(&Operation::Concat, &self.machines, reading)
    }
}
