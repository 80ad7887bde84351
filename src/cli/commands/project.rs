use std::path::PathBuf;

use wmta::{Limits, Wmta, project};

use crate::failure::Outcome;
use crate::input::Weight;
use crate::operation::{Operation, ResultArgs, accessors};
use crate::tapes::{Tape, indices};

/// Keep or drop some tapes; tuples that become equal add up
#[derive(clap::Args)]
#[command(after_help = "Example:\n  wmta project lexicon.txt --keep 3,1")]
pub struct Project {
    /// The machine
    machine: PathBuf,
    /// The tapes to keep, in any order and with repeats
    #[arg(long, value_name = "TAPES", value_delimiter = ',', required_unless_present = "drop")]
    keep: Vec<Tape>,
    /// The tapes to drop
    #[arg(long, value_name = "TAPES", value_delimiter = ',', conflicts_with = "keep")]
    drop: Vec<Tape>,
    #[command(flatten)]
    result: ResultArgs,
}

impl Operation for Project {
    accessors!(machine);

    fn make<W: Weight>(&self, machines: &[&Wmta<W>], _: Limits) -> Outcome<Wmta<W>> {
        let machine = machines[0];
        Ok(match self.drop.is_empty() {
            true => project::project(machine, &indices(&self.keep))?,
            false => project::project_away(machine, &indices(&self.drop))?,
        })
    }
}
