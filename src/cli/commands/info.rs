use std::path::PathBuf;

use serde_json::json;
use wmta::Wmta;
use wmta::auto_intersect::delay_range;
use wmta_core::formats::escape;
use wmta_core::internal::excerpt;

use crate::empty::symbols;
use crate::failure::Outcome;
use crate::input::{MachineCommand, Weight};
use crate::output::print;

/// How many symbols of a tape are shown, and up to how many tapes every pair's delay is.
const SYMBOLS_SHOWN: usize = 12;
const TAPES_PAIRED: usize = 4;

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
        let text = if self.json { as_json(machines[0]) } else { for_people(machines[0])? };
        print(|output| Ok(writeln!(output, "{text}")?))
    }
}

fn as_json<W: Weight>(machine: &Wmta<W>) -> String {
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
    facts.to_string()
}

fn for_people<W: Weight>(machine: &Wmta<W>) -> Outcome<String> {
    let trimmed = machine.trim();
    let (initial, finals) = (machine.initial_states().len(), machine.final_states().count());
    let useless = machine.state_count() - trimmed.state_count();
    let cycles = match (machine.is_acyclic(), trimmed.is_acyclic()) {
        (true, _) => "none",
        (_, true) => "only on dead ends",
        _ => "yes",
    };
    let mut rows: Vec<(String, String)> = vec![
        ("tapes".into(), machine.tapes().to_string()),
        ("semiring".into(), W::NAME.into()),
        (
            "states".into(),
            format!(
                "{} ({initial} initial, {finals} final, {useless} on no path)",
                machine.state_count()
            ),
        ),
        (
            "arcs".into(),
            format!(
                "{} ({} with ε on every tape)",
                machine.arc_count(),
                machine.epsilon_arc_count()
            ),
        ),
        ("deterministic".into(), if machine.is_deterministic() { "yes" } else { "no" }.into()),
        ("cycles".into(), cycles.into()),
    ];
    rows.extend(
        (0..machine.tapes()).map(|tape| (format!("tape {}", tape + 1), alphabet(machine, tape))),
    );

    let firsts = 0..if machine.tapes() > TAPES_PAIRED { 1 } else { machine.tapes() };
    for (j, k) in firsts
        .flat_map(|j| (j + 1..machine.tapes()).map(move |k| (j, k)))
        .filter(|_| trimmed.state_count() > 0)
    {
        let [least, greatest] = delay_range(&trimmed, j, k)?;
        let [least, greatest] = [(least, "-∞"), (greatest, "∞")]
            .map(|(bound, none)| bound.map_or(none.into(), |bound| bound.to_string()));
        rows.push((
            format!("delay {},{}", j + 1, k + 1),
            format!("tape {} is from {least} to {greatest} symbols longer", j + 1),
        ));
    }
    Ok(rows.iter().map(|(name, value)| format!("{name:<15}{value}")).collect::<Vec<_>>().join("\n"))
}

fn alphabet<W: Weight>(machine: &Wmta<W>, tape: usize) -> String {
    let mut names = Vec::from_iter(symbols(machine, tape));
    names.sort_by_cached_key(|name| (name.parse::<u32>().ok(), name.clone()));
    let shown = names.iter().take(SYMBOLS_SHOWN).map(|name| format!(" {}", excerpt(&escape(name))));
    let kind = if machine.alphabets()[tape].table().is_some() { "symbol" } else { "bare id" };
    let ending = ["s", ":"].get(names.len()).unwrap_or(&"s:");
    format!(
        "{} {kind}{ending}{}{}",
        names.len(),
        shown.collect::<String>(),
        if names.len() > SYMBOLS_SHOWN { " …" } else { "" }
    )
}
