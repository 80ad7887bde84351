use std::path::PathBuf;
use std::slice;

use wmta::Operation;
use wmta::runtime::{AutoIntersectMethod, AutoIntersectOptions};

use crate::cli::arguments::{ExplainArgs, ReadArgs, ResultArgs, TapeCouple, VerdictArgs};
use crate::cli::terminal::Outcome;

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
    /// The report's, with its limits and its test as we rebuilt them from its prose
    Paper,
}

impl AutoIntersect {
    pub fn run(&self, reading: &ReadArgs) -> Outcome {
        let method = match self.method {
            Method::Sound => AutoIntersectMethod::Sound,
            Method::Paper => AutoIntersectMethod::Paper,
        };
        let options = AutoIntersectOptions::default()
            .on((self.on.0.index(), self.on.1.index()))
            .method(method)
            .max_delay(self.verdict.max_delay)
            .allow_partial(self.verdict.allow_partial);
        self.result.make_explained(
            &Operation::AutoIntersect(options),
            slice::from_ref(&self.machine),
            reading,
            &self.explain,
        )
    }
}
