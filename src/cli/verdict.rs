//! What to do with a result that may not be exact.

use wmta::auto_intersect::{Bounds, Verdict};
use wmta::{Limits, Wmta};

use crate::failure::{Failure, Outcome, note};
use crate::input::Weight;

#[derive(clap::Args)]
pub struct VerdictArgs {
    /// Cut the paths on which one tape runs more than N symbols ahead of the other
    #[arg(long, value_name = "N")]
    max_delay: Option<usize>,
    /// Write a result that is not proved exact, and exit with status 0
    #[arg(long)]
    allow_partial: bool,
}

impl VerdictArgs {
    pub fn bounds(&self, limits: Limits) -> Bounds {
        let bounds = Bounds::default().limits(limits);
        self.max_delay.map_or(bounds, |delay| bounds.max_delay(delay))
    }

    pub fn accept<W: Weight>(&self, verdict: Verdict<W>) -> Outcome<Wmta<W>> {
        match verdict.clone().exact() {
            Ok(machine) => Ok(machine),
            Err(reason) if self.allow_partial => {
                note(reason);
                Ok(verdict.allow_partial())
            }
            Err(reason) => Err(Failure::NotProved(format!(
                "{reason}\nNo machine was written. Use --allow-partial to have that part, and --max-delay N to set how far it goes."
            ))),
        }
    }
}
