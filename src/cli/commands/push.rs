use std::path::PathBuf;

use wmta::{Limits, Wmta, optimize};

use crate::failure::Outcome;
use crate::input::Weight;
use crate::operation::{Operation, ResultArgs, accessors};

/// Move weights towards the start, so that the ways on from each state sum to one
#[derive(clap::Args)]
#[command(after_help = "Example:\n  wmta push counts.txt -o probabilities.txt")]
pub struct Push {
    /// The machine
    machine: PathBuf,
    /// Move them towards the final states instead
    #[arg(long)]
    to_end: bool,
    #[command(flatten)]
    result: ResultArgs,
}

impl Operation for Push {
    accessors!(machine);

    fn make<W: Weight>(&self, machines: &[&Wmta<W>], _: Limits) -> Outcome<Wmta<W>> {
        Ok(if self.to_end {
            optimize::push_to_end(machines[0])?
        } else {
            optimize::push_to_start(machines[0])?
        })
    }
}
