use std::path::PathBuf;

use wmta::{Equivalence, Limits, Wmta};

use crate::failure::{Failure, Outcome};
use crate::input::{self, MachineCommand, Weight};
use crate::limits::LimitArgs;
use crate::output::print;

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
    #[command(flatten)]
    limits: LimitArgs,
}

impl MachineCommand for Equivalent {
    fn paths(&self) -> &[PathBuf] {
        &self.machines
    }

    fn limits(&self) -> Limits {
        self.limits.get()
    }

    fn run<W: Weight>(&self, machines: &[&Wmta<W>]) -> Outcome {
        input::check_equal_tapes(&self.machines, machines, "project them to the same number")?;
        match wmta::equivalent(machines[0], machines[1], self.limits())? {
            Equivalence::Equal => print(|output| Ok(writeln!(output, "equivalent")?)),
            Equivalence::Differ(first, second) => {
                let line = |(tuple, path): (wmta::Tuple<W>, &PathBuf)| {
                    let remark = if tuple.weight().is_zero() { ", which lacks it" } else { "" };
                    format!("{tuple} in {}{remark}", input::name(path))
                };
                let lines: Vec<String> = [first, second].into_iter().zip(&self.machines).map(line).collect();
                // A closed pipe must not turn the answer into "equivalent".
                let _ = print(|output| Ok(writeln!(output, "not equivalent:\n{}", lines.join("\n"))?));
                Err(Failure::Differ)
            }
            Equivalence::Undecided => Err(Failure::NotProved(
                "cannot decide: no short tuple tells the machines apart, and they have no common minimal form".into(),
            )),
        }
    }
}
