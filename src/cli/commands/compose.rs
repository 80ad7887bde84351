use std::path::PathBuf;

use wmta::{Limits, Wmta, compose};
use wmta_algorithms::explain;

use crate::empty;
use crate::explain::ExplainArgs;
use crate::failure::{Outcome, note};
use crate::filter::Filter;
use crate::input::Weight;
use crate::operation::{Operation, ResultArgs, accessors};
use crate::special::SpecialArgs;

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
    result: ResultArgs,
    #[command(flatten)]
    special: SpecialArgs,
    #[command(flatten)]
    explain: ExplainArgs,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Strategy {
    /// Choose at each state
    #[value(alias = "combined")]
    Auto,
    /// For each pair of outer arcs, look into the middle
    Lateral,
    /// For each middle arc, look to both sides
    Central,
    /// Two operands at a time, building each intermediate machine
    Pairwise,
}

impl Operation for Compose {
    accessors!(machines);

    fn prints_steps(&self) -> bool {
        self.explain.explain
    }

    fn make<W: Weight>(&self, machines: &[&Wmta<W>], limits: Limits) -> Outcome<Wmta<W>> {
        let strategy = match self.strategy {
            Strategy::Auto => compose::Strategy::Combined,
            Strategy::Lateral => compose::Strategy::Lateral,
            Strategy::Central => compose::Strategy::Central,
            Strategy::Pairwise => compose::Strategy::Pairwise,
        };
        if matches!(self.filter, Filter::None) && !W::IDEMPOTENT {
            note(
                "without a filter, paths with ε are counted more than once, so weights can be wrong",
            );
        }
        let composer =
            self.special.composer(machines, limits).strategy(strategy).filter(self.filter.into());
        let composer = composer.trim(!self.no_trim).keep_tapes(self.keep_tapes);
        Ok(self.explain.run(|tracer| explain::compose(&composer, machines, tracer))?.0)
    }

    fn explain_empty<W: Weight>(&self, machines: &[&Wmta<W>]) {
        empty::explain_composition(&self.machines, machines);
    }
}
