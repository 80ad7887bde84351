use std::path::PathBuf;

use wmta::{Limits, Wmta, rational};

use crate::failure::Outcome;
use crate::input::Weight;
use crate::operation::{Operation, ResultArgs, accessors};

/// Read every string backwards
#[derive(clap::Args)]
#[command(after_help = "Example:\n  wmta reverse words.txt -o sdrow.txt")]
pub struct Reverse {
    /// The machine
    machine: PathBuf,
    #[command(flatten)]
    result: ResultArgs,
}

impl Operation for Reverse {
    accessors!(machine);

    fn make<W: Weight>(&self, machines: &[&Wmta<W>], _: Limits) -> Outcome<Wmta<W>> {
        Ok(rational::reverse(machines[0])?)
    }
}
