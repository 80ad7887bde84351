use std::path::PathBuf;

use wmta::{Limits, Wmta, rational};

use crate::failure::Outcome;
use crate::input::Weight;
use crate::operation::{Operation, ResultArgs, accessors};

/// Repeat a machine's tuples any number of times
#[derive(clap::Args)]
#[command(after_help = "Example:\n  wmta closure words.txt --plus -o phrases.txt")]
pub struct Closure {
    /// The machine
    machine: PathBuf,
    /// At least once
    #[arg(long)]
    plus: bool,
    #[command(flatten)]
    result: ResultArgs,
}

impl Operation for Closure {
    accessors!(machine);

    fn make<W: Weight>(&self, machines: &[&Wmta<W>], _: Limits) -> Outcome<Wmta<W>> {
        Ok(if self.plus {
            rational::closure_plus(machines[0])?
        } else {
            rational::closure(machines[0])?
        })
    }
}
