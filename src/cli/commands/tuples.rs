use std::path::PathBuf;

use wmta::{Limits, Wmta, search};

use crate::empty;
use crate::failure::{Outcome, note};
use crate::input::{MachineCommand, Weight};
use crate::limits::LimitArgs;
use crate::tuple_lines::TupleArgs;

/// List each distinct tuple once, best first, with the sum of its paths
#[derive(clap::Args)]
#[command(after_help = "Example:\n  wmta tuples lexicon.txt --max-length 5")]
pub struct Tuples {
    /// The machine
    machine: PathBuf,
    /// List only the tuples with at most N symbols on each tape
    #[arg(long, value_name = "N")]
    max_length: Option<usize>,
    #[command(flatten)]
    format: TupleArgs,
    #[command(flatten)]
    limits: LimitArgs,
}

impl MachineCommand for Tuples {
    fn paths(&self) -> &[PathBuf] {
        std::slice::from_ref(&self.machine)
    }

    fn limits(&self) -> Limits {
        self.limits.get()
    }

    fn run<W: Weight>(&self, machines: &[&Wmta<W>]) -> Outcome {
        let tuples = match self.max_length {
            Some(length) => search::tuples_up_to(machines[0], length, self.limits())?,
            None => search::tuples(machines[0], self.limits())?,
        };
        if tuples.is_empty() && machines[0].trim().state_count() > 0 {
            note("the result is empty: every tuple is longer than --max-length");
        } else if tuples.is_empty() {
            empty::explain_composition(self.paths(), machines);
        }
        self.format.lines(machines[0].alphabets()).print(&tuples)
    }
}
