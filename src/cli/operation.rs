//! What the commands that make one machine from others have in common.

use std::path::PathBuf;

use wmta::{Limits, Wmta};

use crate::empty;
use crate::failure::Outcome;
use crate::input::{MachineCommand, Weight};
use crate::limits::LimitArgs;
use crate::output::OutputArgs;

/// A command that makes a machine.
pub trait Operation {
    /// Where the operands are.
    fn operands(&self) -> &[PathBuf];

    fn result_args(&self) -> &ResultArgs;

    fn make<W: Weight>(&self, machines: &[&Wmta<W>], limits: Limits) -> Outcome<Wmta<W>>;

    /// Whether standard output holds the steps, and so not the machine.
    fn prints_steps(&self) -> bool {
        false
    }

    /// Says why the result is empty.
    fn explain_empty<W: Weight>(&self, machines: &[&Wmta<W>]) {
        empty::explain(self.operands(), machines, std::iter::empty());
    }
}

#[derive(clap::Args)]
pub struct ResultArgs {
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    limits: LimitArgs,
}

impl<O: Operation> MachineCommand for O {
    fn paths(&self) -> &[PathBuf] {
        self.operands()
    }

    fn limits(&self) -> Limits {
        self.result_args().limits.get()
    }

    fn run<W: Weight>(&self, machines: &[&Wmta<W>]) -> Outcome {
        let result = self.make(machines, self.limits())?;
        self.limits().check(&result)?;
        if result.final_states().next().is_none() {
            self.explain_empty(machines);
        }
        let output = &self.result_args().output;
        if self.prints_steps() && !output.names_file() { Ok(()) } else { output.write(&result) }
    }
}

/// Implements the two accessors of [`Operation`], for a command with the fields `result` and
/// either `machine` or `machines`.
macro_rules! accessors {
    (machine) => {
        crate::operation::accessors!(self => std::slice::from_ref(&self.machine));
    };
    (machines) => {
        crate::operation::accessors!(self => &self.machines);
    };
    ($this:ident => $operands:expr) => {
        fn operands(&$this) -> &[std::path::PathBuf] {
            $operands
        }

        fn result_args(&self) -> &crate::operation::ResultArgs {
            &self.result
        }
    };
}
pub(crate) use accessors;
