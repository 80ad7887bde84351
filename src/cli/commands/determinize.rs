use std::path::PathBuf;

use wmta::{Limits, Wmta, optimize};

use crate::failure::Outcome;
use crate::input::Weight;
use crate::operation::{Operation, ResultArgs, accessors};

/// Make an equivalent machine with no two arcs of the same labels at a state
///
/// With weighted cycles there may be none. The default limits then follow the size of the input.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  wmta determinize words.txt -o tree.txt")]
pub struct Determinize {
    /// The machine
    machine: PathBuf,
    #[command(flatten)]
    result: ResultArgs,
}

impl Operation for Determinize {
    accessors!(machine);

    fn make<W: Weight>(&self, machines: &[&Wmta<W>], limits: Limits) -> Outcome<Wmta<W>> {
        Ok(optimize::determinize(machines[0], limits)?)
    }
}
