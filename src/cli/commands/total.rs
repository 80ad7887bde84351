use std::path::PathBuf;

use wmta::compose::Cache;
use wmta::{Limits, Wmta, search};

use crate::empty;
use crate::failure::Outcome;
use crate::input::{MachineCommand, Weight};
use crate::limits::LimitArgs;
use crate::output::print;
use crate::special::SpecialArgs;

/// Print the sum of the weights of all paths
#[derive(clap::Args)]
#[command(after_help = "Example:\n  wmta total heard.txt edits.txt written.txt")]
pub struct Total {
    /// One machine, or several to compose
    #[arg(required = true, value_name = "MACHINE")]
    machines: Vec<PathBuf>,
    #[command(flatten)]
    limits: LimitArgs,
    #[command(flatten)]
    special: SpecialArgs,
}

impl MachineCommand for Total {
    fn paths(&self) -> &[PathBuf] {
        &self.machines
    }

    fn limits(&self) -> Limits {
        self.limits.get()
    }

    fn run<W: Weight>(&self, machines: &[&Wmta<W>]) -> Outcome {
        let limits = self.limits();
        let composer = self.special.composer(machines, limits).cache(Cache::Nothing);
        let total = match machines {
            [machine] => search::total(machine)?,
            _ => search::total_within(&composer.lazy(machines)?, limits)?,
        };
        if total.is_zero() {
            empty::explain_composition(&self.machines, machines);
        }
        print(|output| Ok(writeln!(output, "{total}")?))
    }
}
