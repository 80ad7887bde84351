use std::path::PathBuf;

use wmta::Operation;
use wmta::runtime::Weight;

use crate::arguments::{LimitArgs, ReadArgs, SpecialArgs};
use crate::terminal::{Outcome, print};

/// Print the sum of the weights of all paths
#[derive(clap::Args)]
#[command(after_help = "Example:\n  wmta total heard.txt edits.txt written.txt")]
pub struct Total {
    /// One machine, or several to compose
    #[arg(required = true, value_name = "MACHINE")]
    machines: Vec<PathBuf>,
    #[command(flatten)]
    limits: LimitArgs,
    #[command(flatten)]
    special: SpecialArgs,
}

impl Total {
    pub fn run(&self, reading: &ReadArgs) -> Outcome {
        let operation = Operation::Total(self.special.get());
        let total: Weight =
            reading.answer(&operation, &self.machines, &mut self.limits.context())?;
        print(|output| Ok(writeln!(output, "{total}")?))
    }
}
