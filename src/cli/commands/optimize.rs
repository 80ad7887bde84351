use std::path::PathBuf;

use wmta::{Limits, Wmta};

use crate::failure::{Failure, Outcome, note};
use crate::input::Weight;
use crate::operation::{Operation, ResultArgs, accessors};

/// Make a machine as small and deterministic as is safe; this always ends
#[derive(clap::Args)]
#[command(after_help = "Example:\n  wmta optimize lexicon.txt -o lexicon.txt")]
pub struct Optimize {
    /// The machine
    machine: PathBuf,
    #[command(flatten)]
    result: ResultArgs,
}

impl Operation for Optimize {
    accessors!(machine);

    fn make<W: Weight>(&self, machines: &[&Wmta<W>], limits: Limits) -> Outcome<Wmta<W>> {
        let optimized = wmta::optimize(machines[0], limits)?;
        if let Some(reason) = optimized.gave_up {
            note(format_args!(
                "the result is equivalent, but not minimal: {}",
                Failure::from(reason)
            ));
        }
        Ok(optimized.machine)
    }
}
