use std::path::PathBuf;
use std::slice;

use wmta::Operation;

use crate::cli::arguments::{ReadArgs, ResultArgs, Tape, indices};
use crate::cli::terminal::Outcome;

/// Make an equivalent machine with one path for each string of labels, or for each input
///
/// It has an answer for many machines that cannot be determinized. An input with two outputs is an
/// error.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  wmta disambiguate words.txt -o unique.txt")]
pub struct Disambiguate {
    /// The machine
    machine: PathBuf,
    /// The input tapes [default: an arc's labels are one letter]
    #[arg(long, value_name = "TAPES", value_delimiter = ',')]
    on: Vec<Tape>,
    #[command(flatten)]
    result: ResultArgs,
}

impl Disambiguate {
    pub fn run(&self, reading: &ReadArgs) -> Outcome {
        self.result.make(
            &Operation::Disambiguate(indices(&self.on)),
            slice::from_ref(&self.machine),
            reading,
        )
    }
}
