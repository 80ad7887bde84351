use std::path::PathBuf;

use wmta::Operation;

use crate::cli::arguments::{ReadArgs, ResultArgs};
use crate::cli::terminal::Outcome;

/// Keep the tuples of A that B does not hold
///
/// B's weights are ignored. On several tapes, one must be finite, or the tapes of both must keep
/// in step, as `synchronize` needs it.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  wmta difference words.txt stop-words.txt")]
pub struct Difference {
    /// The two operands
    #[arg(required = true, num_args = 2, action = clap::ArgAction::Set, value_names = ["A", "B"])]
    machines: Vec<PathBuf>,
    #[command(flatten)]
    result: ResultArgs,
}

impl Difference {
    pub fn run(&self, reading: &ReadArgs) -> Outcome {
        self.result.make(&Operation::Difference, &self.machines, reading)
    }
}
