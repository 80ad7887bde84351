use std::path::PathBuf;

use wmta::Operation;
use wmta::runtime::CrossMethod;

use crate::cli::arguments::{ExplainArgs, ReadArgs, ResultArgs};
use crate::cli::terminal::Outcome;

/// Pair every tuple of A with every tuple of B
#[derive(clap::Args)]
#[command(after_help = "Example:\n  wmta cross english.txt french.txt -o pairs.txt")]
pub struct Cross {
    /// The two operands
    #[arg(required = true, num_args = 2, action = clap::ArgAction::Set, value_names = ["A", "B"])]
    machines: Vec<PathBuf>,
    /// The algorithm
    #[arg(long, value_enum, default_value_t = Method::Pa)]
    method: Method,
    #[command(flatten)]
    result: ResultArgs,
    #[command(flatten)]
    explain: ExplainArgs,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Method {
    /// Path alignment: both tuples side by side
    Pa,
    /// Path concatenation: one tuple after the other, in a machine of linear size
    Pc,
}

impl Cross {
    pub fn run(&self, reading: &ReadArgs) -> Outcome {
        let method = match self.method {
            Method::Pa => CrossMethod::Pa,
            Method::Pc => CrossMethod::Pc,
        };
        self.result.make_explained(
            &Operation::Cross(method),
            &self.machines,
            reading,
            &self.explain,
        )
    }
}
