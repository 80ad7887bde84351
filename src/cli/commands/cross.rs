use std::path::PathBuf;

use wmta::{Limits, Wmta};
use wmta_algorithms::explain;

use crate::explain::ExplainArgs;
use crate::failure::Outcome;
use crate::input::Weight;
use crate::operation::{Operation, ResultArgs, accessors};

/// Pair every tuple of A with every tuple of B
#[derive(clap::Args)]
#[command(after_help = "Example:\n  wmta cross english.txt french.txt -o pairs.txt")]
pub struct Cross {
    /// The two operands
    #[arg(required = true, num_args = 2, action = clap::ArgAction::Set, value_names = ["A", "B"])]
    machines: Vec<PathBuf>,
    /// The algorithm
    #[arg(long, value_enum, default_value_t = Method::Pa)]
    method: Method,
    #[command(flatten)]
    result: ResultArgs,
    #[command(flatten)]
    explain: ExplainArgs,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Method {
    /// Path alignment: both tuples side by side
    Pa,
    /// Path concatenation: one tuple after the other, in a machine of linear size
    Pc,
}

impl Operation for Cross {
    accessors!(machines);

    fn prints_steps(&self) -> bool {
        self.explain.explain
    }

    fn make<W: Weight>(&self, machines: &[&Wmta<W>], limits: Limits) -> Outcome<Wmta<W>> {
        self.explain.run(|tracer| match self.method {
            Method::Pa => explain::cross_pa(machines[0], machines[1], limits, tracer),
            Method::Pc => explain::cross_pc(machines[0], machines[1], tracer),
        })
    }
}
