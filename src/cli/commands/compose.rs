use std::path::PathBuf;

use wmta::Wmta;
use wmta::compose::{self, Composer};

use crate::empty;
use crate::failure::Outcome;
use crate::input::{MachineCommand, Weight};
use crate::limits::LimitArgs;
use crate::output::OutputArgs;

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
    output: OutputArgs,
    #[command(flatten)]
    limits: LimitArgs,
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

#[derive(Clone, Copy, clap::ValueEnum)]
enum Filter {
    /// One block of operands moves at a time
    Sequence,
    /// The paper's M, W and Wn
    Symmetric,
    /// The paper's M1 and M2
    TwoWay,
    /// Their mirror images
    TwoWayMirrored,
}

impl MachineCommand for Compose {
    fn paths(&self) -> &[PathBuf] {
        &self.machines
    }

    fn run<W: Weight>(&self, machines: &[&Wmta<W>]) -> Outcome {
        let strategy = match self.strategy {
            Strategy::Auto => compose::Strategy::Combined,
            Strategy::Lateral => compose::Strategy::Lateral,
            Strategy::Central => compose::Strategy::Central,
            Strategy::Pairwise => compose::Strategy::Pairwise,
        };
        let filter = match self.filter {
            Filter::Sequence => compose::Filter::Sequence,
            Filter::Symmetric => compose::Filter::Symmetric,
            Filter::TwoWay => compose::Filter::TwoWay,
            Filter::TwoWayMirrored => compose::Filter::TwoWayMirrored,
        };
        let composer = Composer::new().strategy(strategy).filter(filter).limits(self.limits.get());
        let result = composer.trim(!self.no_trim).keep_tapes(self.keep_tapes).compose(machines)?;
        if result.final_states().next().is_none() {
            empty::explain_composition(&self.machines, machines);
        }
        self.output.write(&result)
    }
}
