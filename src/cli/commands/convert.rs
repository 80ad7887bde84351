use std::path::PathBuf;

use wmta::{Limits, Wmta};

use crate::failure::Outcome;
use crate::input::Weight;
use crate::operation::{Operation, ResultArgs, accessors};

/// Write the same machine in another format
#[derive(clap::Args)]
#[command(after_help = "Example:\n  wmta convert lexicon.att -o lexicon.fst")]
pub struct Convert {
    /// The machine
    machine: PathBuf,
    #[command(flatten)]
    result: ResultArgs,
}

impl Operation for Convert {
    accessors!(machine);

    fn make<W: Weight>(&self, machines: &[&Wmta<W>], _: Limits) -> Outcome<Wmta<W>> {
        Ok(machines[0].clone())
    }
}
