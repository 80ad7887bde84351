use std::path::PathBuf;

use wmta::{Limits, Wmta};
use wmta_algorithms::explain;
use wmta_core::internal::check_tape;

use crate::explain::ExplainArgs;
use crate::failure::{Failure, Outcome, note};
use crate::input::Weight;
use crate::operation::{Operation, ResultArgs, accessors};
use crate::tapes::TapeJoin;
use crate::verdict::VerdictArgs;
use crate::{empty, input};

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
}

impl Intersect {
    fn pairs<W: Weight>(&self, machines: &[&Wmta<W>]) -> Vec<(usize, usize)> {
        match &self.on[..] {
            [] => (0..machines[0].tapes()).map(|tape| (tape, tape)).collect(),
            named => named.iter().map(|TapeJoin(j, k)| (j.index(), k.index())).collect(),
        }
    }
}

impl Operation for Intersect {
    accessors!(machines);

    fn prints_steps(&self) -> bool {
        self.explain.explain
    }

    fn make<W: Weight>(&self, machines: &[&Wmta<W>], limits: Limits) -> Outcome<Wmta<W>> {
        if self.on.is_empty() {
            input::check_equal_tapes(
                &self.machines,
                machines,
                "say which to join, as in --on 1=1",
            )?;
        }
        let pairs = self.pairs(machines);
        for &(j, k) in &pairs {
            for ((tape, machine), path) in [j, k].into_iter().zip(machines).zip(&self.machines) {
                check_tape(tape, machine.tapes())
                    .map_err(|error| Failure::from(error).about(input::name(path)))?;
            }
        }
        let method = match self.method {
            Method::Auto => explain::intersect,
            Method::Intersect1 => explain::intersect1,
            Method::Intersect2 => explain::intersect2,
        };
        let verdict = self.explain.run(|tracer| {
            method(machines[0], machines[1], &pairs, self.verdict.bounds(limits), tracer)
        })?;
        if !verdict.is_exact() {
            note(format_args!(
                "what follows is about the product of the two, in which B's tapes are numbered from {}",
                machines[0].tapes() + 1
            ));
        }
        self.verdict.accept(verdict)
    }

    fn explain_empty<W: Weight>(&self, machines: &[&Wmta<W>]) {
        empty::explain(
            &self.machines,
            machines,
            self.pairs(machines).into_iter().map(|(j, k)| [(0, j), (1, k)]),
        );
    }
}
