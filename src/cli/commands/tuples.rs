use std::path::PathBuf;

use wmta::runtime::TupleOptions;

use crate::cli::arguments::{LimitArgs, ReadArgs, StyleArgs};
use crate::cli::terminal::{Outcome, noting, print, progress};

/// List each distinct tuple once, best first, with the sum of its paths
#[derive(clap::Args)]
#[command(after_help = "Example:\n  wmta tuples lexicon.txt --max-length 5")]
pub struct Tuples {
    /// The machine
    machine: PathBuf,
    /// List only the tuples with at most N symbols on each tape
    #[arg(long, value_name = "N")]
    max_length: Option<usize>,
    /// Print each tuple as it is found, in the order of names, in little memory
    #[arg(long)]
    unranked: bool,
    #[command(flatten)]
    style: StyleArgs,
    #[command(flatten)]
    limits: LimitArgs,
}

impl Tuples {
    pub fn run(&self, reading: &ReadArgs) -> Outcome {
        let options = TupleOptions::default().max_length(self.max_length).unranked(self.unranked);
        let machine = reading.machine(&self.machine, &mut self.limits.context())?;
        progress::begin("listing", None);
        print(|output| {
            noting(&mut self.limits.context(), |context| {
                machine.write_tuples(&options, self.style.get(), output, context)
            })
        })
    }
}
