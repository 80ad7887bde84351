use std::path::PathBuf;

use wmta::Operation;

use crate::cli::arguments::{ReadArgs, ResultArgs};
use crate::cli::terminal::Outcome;

/// Unite the tuples of several machines; the weights of a shared tuple add up
#[derive(clap::Args)]
#[command(after_help = "Example:\n  wmta union nouns.txt verbs.txt -o words.txt")]
pub struct Union {
    /// The operands
    #[arg(required = true, value_name = "MACHINE")]
    machines: Vec<PathBuf>,
    #[command(flatten)]
    result: ResultArgs,
}

impl Union {
    pub fn run(&self, reading: &ReadArgs) -> Outcome {
        self.result.make(&Operation::Union, &self.machines, reading)
    }
}
