use std::path::PathBuf;

use wmta::Operation;
use wmta::compose;
use wmta::runtime::ComposeOptions;

use crate::cli::arguments::{ExplainArgs, Filter, PlanArgs, ReadArgs, ResultArgs, SpecialArgs};
use crate::cli::terminal::Outcome;

/// Compose two or more machines at once
///
/// Each operand's last tape is joined to the next one's first, and both are dropped. An operand
/// of one tape counts as two equal tapes. Symbols match by name.
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  wmta compose heard.txt edits.txt written.txt -o alignments.txt"
)]
pub struct Compose {
    /// The operands, from left to right
    #[arg(required = true, num_args = 2.., value_name = "MACHINE")]
    machines: Vec<PathBuf>,
    /// Whose arcs are scanned, and whose are looked up
    #[arg(long, value_enum, default_value_t = Strategy::Auto)]
    strategy: Strategy,
    /// How ε-moves are kept from being counted twice
    #[arg(long, value_enum, default_value_t = Filter::Sequence)]
    filter: Filter,
    /// Keep the states from which no final state can be reached
    #[arg(long)]
    no_trim: bool,
    /// Keep each joined tape, once
    #[arg(long)]
    keep_tapes: bool,
    #[command(flatten)]
    plan: PlanArgs,
    #[command(flatten)]
    result: ResultArgs,
    #[command(flatten)]
    special: SpecialArgs,
    #[command(flatten)]
    explain: ExplainArgs,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Strategy {
    /// Choose at each state
    Auto,
    /// For each pair of outer arcs, look into the middle
    Lateral,
    /// For each middle arc, look to both sides
    Central,
    /// Two operands at a time, building each intermediate machine
    Pairwise,
}

impl Compose {
    pub fn run(&self, reading: &ReadArgs) -> Outcome {
        let strategy = match self.strategy {
            Strategy::Auto => compose::Strategy::Combined,
            Strategy::Lateral => compose::Strategy::Lateral,
            Strategy::Central => compose::Strategy::Central,
            Strategy::Pairwise => compose::Strategy::Pairwise,
        };
        let options = ComposeOptions::default()
            .strategy(strategy)
            .filter(self.filter.into())
            .trim(!self.no_trim)
            .keep_tapes(self.keep_tapes)
            .special(self.special.get());
        self.result.make_in(
            self.plan.set(self.result.context()),
            &Operation::Compose(options),
            &self.machines,
            reading,
            &self.explain,
        )
    }
}
