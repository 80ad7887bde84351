use std::path::PathBuf;

use wmta::{Limits, Wmta, optimize};

use crate::failure::Outcome;
use crate::input::Weight;
use crate::operation::{Operation, ResultArgs, accessors};

/// Make the equivalent deterministic machine with the fewest states
#[derive(clap::Args)]
#[command(after_help = "Example:\n  wmta minimize words.txt -o small.txt")]
pub struct Minimize {
    /// The machine
    machine: PathBuf,
    #[command(flatten)]
    result: ResultArgs,
}

impl Operation for Minimize {
    accessors!(machine);

    fn make<W: Weight>(&self, machines: &[&Wmta<W>], limits: Limits) -> Outcome<Wmta<W>> {
        Ok(optimize::minimize(machines[0], limits)?)
    }
}
