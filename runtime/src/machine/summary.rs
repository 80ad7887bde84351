//! The facts about a machine that a person asks for first.

use std::fmt;

use serde::Serialize;
use wmta_algorithms::auto_intersect::delay_range;
use wmta_algorithms::decide::{Decision, Property, test};
use wmta_core::formats::escape;
use wmta_core::internal::{Tokenizer, excerpt};
use wmta_core::{Limits, Tokens, Wmta};

use super::Machine;
use crate::weight::BuiltIn;

/// How many symbols of a tape are shown, and up to how many tapes every pair's delay is.
const SYMBOLS_SHOWN: usize = 12;
const TAPES_PAIRED: usize = 4;

/// The sizes and the properties of a machine.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Summary {
    /// The number of tapes.
    pub tapes: usize,
    /// The semiring's name.
    pub semiring: &'static str,
    /// The number of states.
    pub states: usize,
    /// The number of arcs.
    pub arcs: usize,
    /// The number of initial states.
    pub initial_states: usize,
    /// The number of final states.
    pub final_states: usize,
    /// The number of arcs with ε on every tape.
    pub epsilon_arcs: usize,
    /// Whether no path returns to a state that it has left.
    pub acyclic: bool,
    /// Whether it has one initial state at most, no ε-arc, and no two arcs alike at a state.
    pub deterministic: bool,
    /// For each tape, whether it is [deterministic on](wmta_algorithms::sequential) that one alone.
    pub deterministic_on: Vec<bool>,
    /// Whether an arc has an unknown symbol.
    pub open: bool,
    /// The tokenization that each tape records.
    pub tokens: Vec<Option<&'static str>>,
}

impl Machine {
    /// Its sizes and properties.
    pub fn summary(&self) -> Summary {
        self.typed.summary()
    }

    /// The same as lines for a person, with each tape's symbols and the delays between tapes.
    pub fn describe(&self) -> String {
        self.typed
            .rows()
            .iter()
            .map(|(name, value)| format!("{name:<15}{value}"))
            .collect::<Vec<_>>()
            .join("\n")
    }
}

impl Summary {
    pub(super) fn of<W: BuiltIn>(machine: &Wmta<W>) -> Self {
        Self {
            tapes: machine.tapes(),
            semiring: W::NAME,
            states: machine.state_count(),
            arcs: machine.arc_count(),
            initial_states: machine.initial_states().len(),
            final_states: machine.final_states().count(),
            epsilon_arcs: machine.epsilon_arc_count(),
            acyclic: machine.is_acyclic(),
            deterministic: machine.is_deterministic(),
            deterministic_on: (0..machine.tapes())
                .map(|tape| is_deterministic_on(machine, &[tape]))
                .collect(),
            open: machine.is_open(),
            tokens: machine.tokens().into_iter().map(|it| it.map(Tokens::as_str)).collect(),
        }
    }

    fn rows(
        &self,
        trim_states: usize,
        is_trim_acyclic: bool,
        is_trim_deterministic: bool,
    ) -> Vec<(String, String)> {
        let Self { states, arcs, initial_states, final_states, epsilon_arcs, .. } = self;
        let cycles = match (self.acyclic, is_trim_acyclic) {
            (true, _) => "none",
            (_, true) => "only on dead ends",
            _ => "yes",
        };
        let on = Vec::from_iter(
            (1..).zip(&self.deterministic_on).filter(|it| *it.1).map(|it| it.0.to_string()),
        );
        let deterministic = match &on[..] {
            [] if is_trim_deterministic => "only on all tapes together".into(),
            [] => "no".into(),
            [_] if self.tapes == 1 => "yes".into(),
            [only] => format!("on tape {only}"),
            _ => format!("on each of the tapes {}", on.join(", ")),
        };
        let useless = states - trim_states;
        let rows = [
            ("tapes", self.tapes.to_string()),
            ("semiring", self.semiring.into()),
            (
                "states",
                format!(
                    "{states} ({initial_states} initial, {final_states} final, {useless} on no path)"
                ),
            ),
            ("arcs", format!("{arcs} ({epsilon_arcs} with ε on every tape)")),
            ("deterministic", deterministic),
            ("cycles", cycles.into()),
        ];
        rows.map(|(name, value)| (name.into(), value)).into()
    }
}

/// Writes one JSON object.
impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&serde_json::to_string(self).map_err(|_| fmt::Error)?)
    }
}

pub(super) fn rows<W: BuiltIn>(machine: &Wmta<W>) -> Vec<(String, String)> {
    let trimmed = machine.trim();
    let mut rows = Summary::of(machine).rows(
        trimmed.state_count(),
        trimmed.is_acyclic(),
        trimmed.is_deterministic(),
    );
    if machine.has_flags() {
        rows.push((
            "flags".into(),
            "obeyed by every command, but symbols to the lines here".into(),
        ));
    }
    if machine.has_failure_arcs() {
        rows.push((
            "failure arcs".into(),
            "followed by every command, but ordinary arcs to the lines here".into(),
        ));
    }
    rows.extend(
        machine
            .tape_names()
            .iter()
            .zip(1..)
            .map(|(name, tape)| (format!("stage {tape}"), excerpt(name))),
    );
    if machine.is_open() {
        rows.push((
            "known".into(),
            listed(machine.known_symbols().map(String::from).collect(), "symbol"),
        ));
    }
    for (tape, alphabet) in machine.alphabets().iter().enumerate() {
        let (unknown, known): (Vec<_>, Vec<_>) = machine
            .labels_on(tape)
            .iter()
            .partition(|&&label| alphabet.unknown_number(label).is_some());
        let names = known.into_iter().map(|&label| alphabet.name(label).into()).collect();
        let symbols = listed(names, if alphabet.table().is_some() { "symbol" } else { "bare id" });
        rows.push((
            format!("tape {}", tape + 1),
            symbols + if unknown.is_empty() { "" } else { ", and unknown ones" },
        ));
    }
    let tokens = |(tape, recorded): (usize, Option<Tokens>)| match recorded {
        Some(tokens) => tokens.to_string(),
        None => format!("{} (inferred)", Tokenizer::new(vec![machine.tape(tape)], &[]).tokens()),
    };
    let tokens = Vec::from_iter(machine.tokens().into_iter().enumerate().map(tokens));
    rows.push(("tokens".into(), tokens.join(", ")));
    let firsts = 0..if machine.tapes() > TAPES_PAIRED { 1 } else { machine.tapes() };
    for (j, k) in firsts
        .flat_map(|j| (j + 1..machine.tapes()).map(move |k| (j, k)))
        .filter(|_| trimmed.state_count() > 0)
    {
        rows.extend(delay_range(&trimmed, j, k).map(|range| delay_row(j + 1, k + 1, range)));
    }
    rows
}

fn is_deterministic_on<W: BuiltIn>(machine: &Wmta<W>, tapes: &[usize]) -> bool {
    matches!(test(machine, Property::Deterministic, tapes, Limits::default()), Ok(Decision::Holds))
}

fn delay_row(j: usize, k: usize, [least, greatest]: [Option<i64>; 2]) -> (String, String) {
    let [least, greatest] = [(least, "-∞"), (greatest, "∞")]
        .map(|(bound, none)| bound.map_or(none.into(), |bound| bound.to_string()));
    (format!("delay {j},{k}"), format!("tape {j} is from {least} to {greatest} symbols longer"))
}

fn listed(mut names: Vec<String>, kind: &str) -> String {
    names.sort_by_cached_key(|name| (name.parse::<u32>().ok(), name.clone()));
    let shown: String = names
        .iter()
        .take(SYMBOLS_SHOWN)
        .map(|name| format!(" {}", excerpt(&escape(name))))
        .collect();
    let ending = ["s", ":"].get(names.len()).unwrap_or(&"s:");
    format!(
        "{} {kind}{ending}{shown}{}",
        names.len(),
        if names.len() > SYMBOLS_SHOWN { " …" } else { "" }
    )
}
