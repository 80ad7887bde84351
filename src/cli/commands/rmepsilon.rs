use std::path::PathBuf;

use wmta::{Limits, Wmta, optimize};

use crate::failure::Outcome;
use crate::input::Weight;
use crate::operation::{Operation, ResultArgs, accessors};

/// Remove the arcs that have ε on every tape
#[derive(clap::Args)]
#[command(after_help = "Example:\n  wmta rmepsilon machine.txt -o plain.txt")]
pub struct Rmepsilon {
    /// The machine
    machine: PathBuf,
    #[command(flatten)]
    result: ResultArgs,
}

impl Operation for Rmepsilon {
    accessors!(machine);

    fn make<W: Weight>(&self, machines: &[&Wmta<W>], limits: Limits) -> Outcome<Wmta<W>> {
        Ok(optimize::remove_epsilons(machines[0], limits)?)
    }
}
