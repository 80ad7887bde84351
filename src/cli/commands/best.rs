use std::num::NonZeroUsize;
use std::path::PathBuf;

use wmta::compose::Cache;
use wmta::{Automaton, Error, Limits, Tuple, Wmta, search};

use crate::empty;
use crate::failure::{Failure, Outcome, note};
use crate::input::{MachineCommand, Weight};
use crate::limits::LimitArgs;
use crate::special::SpecialArgs;
use crate::tuple_lines::TupleArgs;

/// Print the best distinct tuples, best first
///
/// Best is least in the tropical and log semirings, and greatest in the others.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  wmta best word.txt edits.txt dictionary.txt -n 5")]
pub struct Best {
    /// One machine, or several to compose as far as the search needs
    #[arg(required = true, value_name = "MACHINE")]
    machines: Vec<PathBuf>,
    /// How many
    #[arg(short = 'n', value_name = "N", default_value = "1")]
    count: NonZeroUsize,
    /// Rank paths, not tuples: fast also where weights add, but a tuple can come several times
    #[arg(long)]
    paths: bool,
    /// Say how much of the composition was built
    #[arg(long)]
    stats: bool,
    #[command(flatten)]
    format: TupleArgs,
    #[command(flatten)]
    limits: LimitArgs,
    #[command(flatten)]
    special: SpecialArgs,
}

impl MachineCommand for Best {
    fn paths(&self) -> &[PathBuf] {
        &self.machines
    }

    fn limits(&self) -> Limits {
        self.limits.get()
    }

    fn run<W: Weight>(&self, machines: &[&Wmta<W>]) -> Outcome {
        let composer = self.special.composer(machines, self.limits()).cache(Cache::Nothing);
        let lazy = (machines.len() > 1).then(|| composer.lazy(machines)).transpose()?;
        let machine: &dyn Automaton<Weight = W> = lazy.as_ref().map_or(machines[0], |lazy| lazy);
        let tuples = self.search(machine)?;
        if let Some(work) = lazy.as_ref().map(|lazy| lazy.work()).filter(|_| self.stats) {
            note(format_args!(
                "built {} states and {} arcs, with {} look-ups",
                work.states, work.arcs, work.lookups
            ));
        }
        if tuples.is_empty() {
            empty::explain_composition(&self.machines, machines);
        }
        self.format.lines(machine.alphabets()).print(&tuples)
    }
}

impl Best {
    fn search<W: Weight>(&self, machine: &dyn Automaton<Weight = W>) -> Outcome<Vec<Tuple<W>>> {
        let search = if self.paths { search::best_paths } else { search::best };
        search(machine, self.count.get(), self.limits()).map_err(|error| match error {
            Error::TooManyStates(_) | Error::TooManyArcs(_) if !self.paths && !W::IDEMPOTENT => {
                Failure::Input(format!(
                    "{}. Where weights add, the best tuple is hard to find; --paths is fast",
                    Failure::from(error)
                ))
            }
            error => error.into(),
        })
    }
}
