use std::path::PathBuf;

use serde_json::{Value, json};
use wmta::Wmta;

use crate::failure::Outcome;
use crate::input::{MachineCommand, Weight};
use crate::output::print;

/// Summarize a machine
#[derive(clap::Args)]
#[command(after_help = "Example:\n  wmta info lexicon.txt")]
pub struct Info {
    /// The machine
    machine: PathBuf,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

impl MachineCommand for Info {
    fn paths(&self) -> &[PathBuf] {
        std::slice::from_ref(&self.machine)
    }

    fn run<W: Weight>(&self, machines: &[&Wmta<W>]) -> Outcome {
        let machine = machines[0];
        let facts = json!({
            "tapes": machine.tapes(),
            "semiring": W::NAME,
            "states": machine.state_count(),
            "arcs": machine.arc_count(),
            "initial_states": machine.initial_states().len(),
            "final_states": machine.final_states().count(),
            "epsilon_arcs": machine.epsilon_arc_count(),
            "acyclic": machine.is_acyclic(),
            "deterministic": machine.is_deterministic(),
        });
        print(|output| {
            if self.json {
                return Ok(writeln!(output, "{facts}")?);
            }
            for (name, value) in facts.as_object().into_iter().flatten() {
                let value = match value {
                    Value::Bool(holds) => if *holds { "yes" } else { "no" }.into(),
                    Value::String(text) => text.clone(),
                    number => number.to_string(),
                };
                writeln!(output, "{:<16}{value}", name.replace('_', " "))?;
            }
            Ok(())
        })
    }
}
