use std::path::PathBuf;

use wmta::{Limits, Wmta};

use crate::failure::Outcome;
use crate::input::{self, Weight};
use crate::operation::{Operation, ResultArgs, accessors};

/// Keep the tuples of A that B does not hold
///
/// B's weights are ignored. On several tapes, B must be finite.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  wmta difference words.txt stop-words.txt")]
pub struct Difference {
    /// The two operands
    #[arg(required = true, num_args = 2, action = clap::ArgAction::Set, value_names = ["A", "B"])]
    machines: Vec<PathBuf>,
    #[command(flatten)]
    result: ResultArgs,
}

impl Operation for Difference {
    accessors!(machines);

    fn make<W: Weight>(&self, machines: &[&Wmta<W>], limits: Limits) -> Outcome<Wmta<W>> {
        input::check_equal_tapes(&self.machines, machines, "project them to the same number")?;
        Ok(wmta::difference(machines[0], machines[1], limits)?)
    }
}
