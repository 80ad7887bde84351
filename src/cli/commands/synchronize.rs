use std::path::PathBuf;

use wmta::{Limits, Wmta, optimize};

use crate::failure::Outcome;
use crate::input::Weight;
use crate::operation::{Operation, ResultArgs, accessors};

/// Make the tapes advance together, with ε only after a string has ended
#[derive(clap::Args)]
#[command(after_help = "Example:\n  wmta synchronize pairs.txt -o aligned.txt")]
pub struct Synchronize {
    /// The machine
    machine: PathBuf,
    #[command(flatten)]
    result: ResultArgs,
}

impl Operation for Synchronize {
    accessors!(machine);

    fn make<W: Weight>(&self, machines: &[&Wmta<W>], limits: Limits) -> Outcome<Wmta<W>> {
        Ok(optimize::synchronize(machines[0], limits)?)
    }
}
