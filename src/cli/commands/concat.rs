use std::path::PathBuf;

use wmta::{Limits, Wmta, rational};

use crate::failure::Outcome;
use crate::input::{self, Weight};
use crate::operation::{Operation, ResultArgs, accessors};

/// Put a tuple of each machine after another, tape by tape
#[derive(clap::Args)]
#[command(after_help = "Example:\n  wmta concat stems.txt endings.txt -o words.txt")]
pub struct Concat {
    /// The operands
    #[arg(required = true, value_name = "MACHINE")]
    machines: Vec<PathBuf>,
    #[command(flatten)]
    result: ResultArgs,
}

impl Operation for Concat {
    accessors!(machines);

    fn make<W: Weight>(&self, machines: &[&Wmta<W>], _: Limits) -> Outcome<Wmta<W>> {
        input::check_equal_tapes(&self.machines, machines, "project them to the same number")?;
        Ok(rational::concat(machines)?)
    }
}
