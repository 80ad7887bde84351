use std::path::PathBuf;

use wmta::{Limits, Wmta};
use wmta_algorithms::explain;

use crate::explain::ExplainArgs;
use crate::failure::{Outcome, note};
use crate::input::Weight;
use crate::operation::{Operation, ResultArgs, accessors};
use crate::tapes::TapeCouple;
use crate::verdict::VerdictArgs;

/// Keep the tuples in which two tapes hold the same string
///
/// The result need not be rational. One that is not proved exact is not written: the command says
/// how far it went and why, and exits with status 3.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  wmta auto-intersect machine.txt --on 1,3")]
pub struct AutoIntersect {
    /// The machine
    machine: PathBuf,
    /// The two tapes
    #[arg(long, value_name = "J,K")]
    on: TapeCouple,
    /// The algorithm
    #[arg(long, value_enum, default_value_t = Method::Sound)]
    method: Method,
    #[command(flatten)]
    verdict: VerdictArgs,
    #[command(flatten)]
    result: ResultArgs,
    #[command(flatten)]
    explain: ExplainArgs,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Method {
    /// Exact wherever no path meets cycles of both signs
    Sound,
    /// As published, with its limits and its test
    Paper,
}

impl Operation for AutoIntersect {
    accessors!(machine);

    fn prints_steps(&self) -> bool {
        self.explain.explain
    }

    fn make<W: Weight>(&self, machines: &[&Wmta<W>], limits: Limits) -> Outcome<Wmta<W>> {
        let (TapeCouple(j, k), bounds) = (self.on, self.verdict.bounds(limits));
        self.verdict.accept(match self.method {
            Method::Sound => self
                .explain
                .run(|tracer| explain::sound(machines[0], j.index(), k.index(), bounds, tracer))?,
            Method::Paper => {
                let outcome = self.explain.run(|tracer| {
                    explain::paper(machines[0], j.index(), k.index(), bounds, tracer)
                })?;
                let (max, max2) = (outcome.limits.max(), outcome.limits.max2());
                let test = match (outcome.test_succeeded, outcome.verdict.is_exact()) {
                    (true, true) => "succeeds",
                    (true, false) => "succeeds, which is no proof",
                    (false, _) => "fails",
                };
                note(format_args!(
                    "with the limits δmax = {max} and δmax2 = {max2}, the published test {test}"
                ));
                outcome.verdict
            }
        })
    }
}
