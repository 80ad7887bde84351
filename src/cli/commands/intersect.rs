use std::path::PathBuf;

use wmta::Operation;
use wmta::runtime::{IntersectMethod, IntersectOptions};

use crate::cli::arguments::{ExplainArgs, PlanArgs, ReadArgs, ResultArgs, TapeJoin, VerdictArgs};
use crate::cli::terminal::Outcome;

/// Pair the tuples of A and B that agree on some tapes
///
/// The result has all tapes of A, and then those of B that were not joined. With several pairs of
/// tapes it need not be rational. One that is not proved exact is not written: the command says how
/// far it went and why, and exits with status 3.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  wmta intersect a.txt b.txt --on 1=1,3=2")]
pub struct Intersect {
    /// The two operands
    #[arg(required = true, num_args = 2, action = clap::ArgAction::Set, value_names = ["A", "B"])]
    machines: Vec<PathBuf>,
    /// Tape J of A is joined to tape K of B [default: all tapes, in order]
    #[arg(long, value_name = "J=K,…", value_delimiter = ',')]
    on: Vec<TapeJoin>,
    /// The algorithm
    #[arg(long, value_enum, default_value_t = Method::Auto)]
    method: Method,
    #[command(flatten)]
    verdict: VerdictArgs,
    #[command(flatten)]
    plan: PlanArgs,
    #[command(flatten)]
    result: ResultArgs,
    #[command(flatten)]
    explain: ExplainArgs,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Method {
    /// Match all pairs at once; exact if either operand is acyclic
    Auto,
    /// The cross product, and then an auto-intersection for each pair
    Intersect1,
    /// A join on the first pair, and then an auto-intersection for each other
    Intersect2,
    /// IntersectCrossEps: a join on one pair, which keeps both of its tapes
    CrossEps,
}

impl Intersect {
    pub fn run(&self, reading: &ReadArgs) -> Outcome {
        let method = match self.method {
            Method::Auto => IntersectMethod::Auto,
            Method::Intersect1 => IntersectMethod::Intersect1,
            Method::Intersect2 => IntersectMethod::Intersect2,
            Method::CrossEps => IntersectMethod::CrossEps,
        };
        let options = IntersectOptions::default()
            .on(self.on.iter().map(|TapeJoin(j, k)| (j.index(), k.index())).collect())
            .method(method)
            .max_delay(self.verdict.max_delay)
            .allow_partial(self.verdict.allow_partial);
        self.result.make_in(
            self.plan.set(self.result.context()),
            &Operation::Intersect(options),
            &self.machines,
            reading,
            &self.explain,
        )
    }
}
