use std::path::PathBuf;

use wmta::Operation;
use wmta::rewrite::Direction;
use wmta::runtime::RewriteOptions;

use crate::cli::arguments::{ReadArgs, ResultArgs};
use crate::cli::terminal::Outcome;

/// Make the transducer of the rule CHANGE / LEFT _ RIGHT, as Pynini does
///
/// The contexts are unweighted acceptors, in which the symbols [BOS] and [EOS] are the ends of the string.
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  wmta cdrewrite a.txt words.txt words.txt --optional -o rule.txt"
)]
pub struct Cdrewrite {
    /// What is rewritten and as what, the two contexts, and the strings to which the rule applies if not to all
    #[arg(required = true, num_args = 3..=4, action = clap::ArgAction::Set,
          value_names = ["CHANGE", "LEFT", "RIGHT", "SIGMA_STAR"])]
    machines: Vec<PathBuf>,
    /// The order in which it applies
    #[arg(long, value_enum, default_value_t = Order::Ltr)]
    direction: Order,
    /// A match may also stay as it is
    #[arg(long)]
    optional: bool,
    #[command(flatten)]
    result: ResultArgs,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Order {
    /// From left to right, with the left context on the output
    Ltr,
    /// From right to left, with the right context on the output
    Rtl,
    /// With both contexts on the input
    Sim,
}

impl Cdrewrite {
    pub fn run(&self, reading: &ReadArgs) -> Outcome {
        let direction = match self.direction {
            Order::Ltr => Direction::LeftToRight,
            Order::Rtl => Direction::RightToLeft,
            Order::Sim => Direction::Simultaneous,
        };
        let options = RewriteOptions::default().direction(direction).optional(self.optional);
        self.result.make(&Operation::Cdrewrite(options), &self.machines, reading)
    }
}
