use std::path::PathBuf;
use std::slice;

use wmta::Operation;
use wmta::decide::{self, Decision};
use wmta::runtime::{TestOptions, decision_as_json};

use crate::cli::arguments::{LimitArgs, ReadArgs, Tape, indices};
use crate::cli::terminal::{Failure, Outcome, print};

/// Tell whether a machine is deterministic, functional, unambiguous or sequential, or has the twins property
///
/// The exit status is 0 if so; 1 if not, with a shortest input that shows it; and 3 if that cannot be
/// decided.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  wmta test deterministic words.txt")]
pub struct Test {
    /// What to test
    property: Property,
    /// The machine
    machine: PathBuf,
    /// The input tapes [default: 1 for functional and sequential, and otherwise an arc's labels are one
    /// letter]
    #[arg(long, value_name = "TAPES", value_delimiter = ',')]
    on: Vec<Tape>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    limits: LimitArgs,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Property {
    /// No state has two arcs for one input
    Deterministic,
    /// No input has two outputs
    Functional,
    /// No input has two paths
    Unambiguous,
    /// Some equivalent machine is deterministic
    Sequential,
    /// No two cycles on one input move outputs or weights apart
    Twins,
}

impl Test {
    pub fn run(&self, reading: &ReadArgs) -> Outcome {
        let property = match self.property {
            Property::Deterministic => decide::Property::Deterministic,
            Property::Functional => decide::Property::Functional,
            Property::Unambiguous => decide::Property::Unambiguous,
            Property::Sequential => decide::Property::Sequential,
            Property::Twins => decide::Property::Twins,
        };
        let on = indices(&self.on);
        let operation = Operation::Test(TestOptions::default().property(property).on(on.clone()));
        let decision = reading.answer(
            &operation,
            slice::from_ref(&self.machine),
            &mut self.limits.context(),
        )?;
        let tapes = Vec::from_iter(property.inputs(&on).iter().map(|tape| (tape + 1).to_string()));
        let claim = match &tapes[..] {
            [] => format!("{property} on all tapes together"),
            [only] => format!("{property} on tape {only}"),
            _ => format!("{property} on tapes {}", tapes.join(", ")),
        };
        let line = match &decision {
            _ if self.json => Some(decision_as_json(&decision)),
            Decision::Holds => Some(claim),
            Decision::Fails(witness) => Some(format!("not {claim}: {witness}")),
            Decision::Undecided(_) => None,
        };
        let printed = line.map_or(Ok(()), |line| print(|output| Ok(writeln!(output, "{line}")?)));
        // A closed pipe must not turn the answer into a yes.
        match decision {
            Decision::Holds => printed,
            Decision::Fails(_) => Err(Failure::No),
            Decision::Undecided(reason) => {
                Err(Failure::NotProved(format!("cannot decide: {reason}")))
            }
        }
    }
}
