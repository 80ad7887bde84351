use std::path::{Path, PathBuf};

use wmta::runtime::Weight;
use wmta::{Equivalence, Operation, Tuple};

use crate::cli::arguments::{LimitArgs, ReadArgs};
use crate::cli::terminal::{Failure, Outcome, input, print};

/// Tell whether two machines give every tuple the same weight
///
/// The exit status is 0 if they do; 1 if not, with a tuple on which they differ; and 3 if that
/// cannot be decided.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  wmta equivalent before.txt after.txt")]
pub struct Equivalent {
    /// The two machines
    #[arg(required = true, num_args = 2, action = clap::ArgAction::Set, value_names = ["A", "B"])]
    machines: Vec<PathBuf>,
    /// Let weights differ by this share of their size, or of 1 [default: what rounding to the
    /// coarser file's precision explains]
    #[arg(long, value_name = "T")]
    tolerance: Option<f64>,
    #[command(flatten)]
    limits: LimitArgs,
}

impl Equivalent {
    pub fn run(&self, reading: &ReadArgs) -> Outcome {
        let operation = self.tolerance.map_or(Operation::Equivalent, Operation::EquivalentWithin);
        match reading.answer(&operation, &self.machines, &mut self.limits.context())? {
            Equivalence::Equal => print(|output| Ok(writeln!(output, "equivalent")?)),
            Equivalence::Differ(first, second) => {
                let lines = [line(&first, &self.machines[0]), line(&second, &self.machines[1])];
                // A closed pipe must not turn the answer into "equivalent".
                let _ = print(|output| Ok(writeln!(output, "not equivalent:\n{}", lines.join("\n"))?));
                Err(Failure::No)
            }
            Equivalence::Undecided => Err(Failure::NotProved(
                "cannot decide: no short tuple tells the machines apart, and they have no common minimal form".into(),
            )),
        }
    }
}

fn line(tuple: &Tuple<Weight>, path: &Path) -> String {
    let remark = if tuple.weight().is_zero() { ", which lacks it" } else { "" };
    format!("{tuple} in {}{remark}", input::name(path))
}
