//! The flags that choose a machine's input tapes.

use wmta::runtime::SequentialOptions;

use super::tapes::{Tape, indices};

#[derive(clap::Args)]
pub struct SequentialArgs {
    /// Be deterministic on these tapes, and delay the symbols of the others [default: an arc's labels
    /// are one letter]
    #[arg(long, value_name = "TAPES", value_delimiter = ',')]
    on: Vec<Tape>,
    /// Keep the best output of an input that has several; without --on, the input is tape 1
    #[arg(long)]
    keep_best: bool,
}

impl SequentialArgs {
    pub fn get(&self) -> SequentialOptions {
        SequentialOptions::default().on(indices(&self.on)).keep_best(self.keep_best)
    }
}
