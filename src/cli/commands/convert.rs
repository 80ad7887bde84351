use std::path::PathBuf;
use std::slice;

use wmta::formats::SemiringName;
use wmta::{Machine, Operation, Tokens};

use crate::cli::arguments::{LimitArgs, OutputArgs, ReadArgs, tokens};
use crate::cli::terminal::{Outcome, noting};

/// Write the same machine in another format, semiring or tokenization
#[derive(clap::Args)]
#[command(after_help = "Example:\n  wmta convert lexicon.att -o lexicon.fst")]
pub struct Convert {
    /// The machine
    machine: PathBuf,
    /// Change the semiring: tropical and log weights are the same numbers, and -ln of real ones
    #[arg(long, value_name = "S")]
    to_semiring: Option<SemiringName>,
    /// Record how text is cut: one word for all tapes, or one for each; `bytes` spells each symbol out
    #[arg(long, value_parser = tokens(), value_delimiter = ',')]
    tokens: Vec<Tokens>,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    limits: LimitArgs,
}

impl Convert {
    pub fn run(&self, reading: &ReadArgs) -> Outcome {
        let operation = self.to_semiring.map_or(Operation::Identity, Operation::ToSemiring);
        let context = &mut self.limits.context();
        let machine: Machine =
            reading.answer(&operation, slice::from_ref(&self.machine), context)?;
        self.output.write(&noting(context, |context| machine.with_tokens(&self.tokens, context))?)
    }
}
