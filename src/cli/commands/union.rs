use std::path::PathBuf;

use wmta::{Limits, Wmta, rational};

use crate::failure::Outcome;
use crate::input::{self, Weight};
use crate::operation::{Operation, ResultArgs, accessors};

/// Join the tuples of several machines; the weights of a shared tuple add up
#[derive(clap::Args)]
#[command(after_help = "Example:\n  wmta union nouns.txt verbs.txt -o words.txt")]
pub struct Union {
    /// The operands
    #[arg(required = true, value_name = "MACHINE")]
    machines: Vec<PathBuf>,
    #[command(flatten)]
    result: ResultArgs,
}

impl Operation for Union {
    accessors!(machines);

    fn make<W: Weight>(&self, machines: &[&Wmta<W>], _: Limits) -> Outcome<Wmta<W>> {
        input::check_equal_tapes(&self.machines, machines, "project them to the same number")?;
        Ok(rational::union(machines)?)
    }
}
