use std::path::PathBuf;

use wmta::{Limits, Wmta};

use crate::failure::Outcome;
use crate::input::Weight;
use crate::operation::{Operation, ResultArgs, accessors};

/// Remove the states that lie on no path from an initial to a final state
#[derive(clap::Args)]
#[command(after_help = "Example:\n  wmta trim machine.txt -o machine.txt")]
pub struct Trim {
    /// The machine
    machine: PathBuf,
    #[command(flatten)]
    result: ResultArgs,
}

impl Operation for Trim {
    accessors!(machine);

    fn make<W: Weight>(&self, machines: &[&Wmta<W>], _: Limits) -> Outcome<Wmta<W>> {
        Ok(machines[0].trim())
    }
}
