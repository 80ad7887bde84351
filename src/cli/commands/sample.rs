use std::path::PathBuf;
use std::slice;

use wmta::Operation;
use wmta::runtime::SampleOptions;

use crate::cli::arguments::{LimitArgs, ReadArgs, StyleArgs};
use crate::cli::terminal::Outcome;

/// Draw random paths, each in proportion to its weight, and print their tuples
#[derive(clap::Args)]
#[command(after_help = "Example:\n  wmta sample model.txt -n 1000 --seed 7")]
pub struct Sample {
    /// The machine
    machine: PathBuf,
    /// How many
    #[arg(short = 'n', value_name = "N", default_value = "1")]
    count: usize,
    /// The same seed gives the same paths
    #[arg(long, value_name = "S", default_value = "0")]
    seed: u64,
    #[command(flatten)]
    style: StyleArgs,
    #[command(flatten)]
    limits: LimitArgs,
}

impl Sample {
    pub fn run(&self, reading: &ReadArgs) -> Outcome {
        let operation =
            Operation::Sample(SampleOptions::default().count(self.count).seed(self.seed));
        let machine = slice::from_ref(&self.machine);
        self.style.print(&reading.answer(&operation, machine, &mut self.limits.context())?)
    }
}
