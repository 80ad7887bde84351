use std::path::PathBuf;

use crate::cli::arguments::ReadArgs;
use crate::cli::terminal::{Outcome, print};

/// Summarize a machine
#[derive(clap::Args)]
#[command(after_help = "Example:\n  wmta info lexicon.txt")]
pub struct Info {
    /// The machine
    machine: PathBuf,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

impl Info {
    pub fn run(&self, reading: &ReadArgs) -> Outcome {
        let machine = reading.machine(&self.machine, &mut wmta::Context::new())?;
        let text = if self.json { machine.summary().to_string() } else { machine.describe() };
        print(|output| Ok(writeln!(output, "{text}")?))
    }
}
