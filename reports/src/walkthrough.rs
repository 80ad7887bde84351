//! A construction one step at a time, with its operands and the growing result side by side.

use std::fmt::Display;

use serde::Serialize;
use wmta_core::StateId;
use wmta_core::internal::{Move, Trace, TracedState};
use wmta_core::semiring::Semiring;

use crate::draw::{Drawing, Part, arc_text};
use crate::steps::Words;

/// The states that are drawn of an operand.
const MAX_OPERAND_STATES: usize = 60;

/// The drawings of a stage, and which of their parts each step is about.
#[derive(Clone, Debug, Serialize)]
pub struct Walkthrough {
    title: String,
    /// What a state stands for, after the plan of a join.
    legend: Vec<String>,
    /// The operands, and then the result.
    panels: Vec<Panel>,
    steps: Vec<Step>,
}

#[derive(Clone, Debug, Serialize)]
struct Panel {
    name: String,
    /// Each of its elements has its [`Part`] in the attribute `data-part`.
    #[serde(rename = "svg", serialize_with = "with_parts")]
    drawing: Drawing,
}

fn with_parts<S: serde::Serializer>(drawing: &Drawing, output: S) -> Result<S::Ok, S::Error> {
    output.serialize_str(&drawing.svg_with_parts())
}

#[derive(Clone, Debug, Serialize)]
struct Step {
    kind: Kind,
    words: String,
    /// For each panel, the parts that the step is about. Those of the result exist from now on.
    parts: Vec<Vec<Part>>,
}

#[derive(Clone, Copy, Debug, Serialize)]
#[serde(rename_all = "lowercase")]
enum Kind {
    /// The construction turns to a state.
    State,
    Arc,
    Refused,
    /// Only now does it show which states are dead.
    End,
}

impl Walkthrough {
    pub(crate) fn new<W: Semiring + Display>(trace: &Trace<W>, result: &Drawing) -> Self {
        let (Trace { machine, .. }, words) = (trace, Words::new(trace));
        let mut panels = Vec::from_iter(trace.operands.iter().map(|(name, operand)| Panel {
            name: name.clone(),
            drawing: Drawing::with_every_label(operand, MAX_OPERAND_STATES),
        }));
        let mut steps = Vec::new();
        let mut add = |kind, words, mut parts: Vec<Vec<Part>>, of_result| {
            parts.push(of_result);
            steps.push(Step { kind, words, parts });
        };
        for (state, traced) in machine.states().zip(&trace.states) {
            let here = || vec![Part::State(state)];
            add(Kind::State, words.heading(state), operand_parts(&panels, traced, None), here());
            let has_moves = traced.moves.len() == machine.arcs(state).len();
            for (at, arc) in machine.arcs(state).enumerate() {
                let operands = match traced.moves.get(at).filter(|it| !it.arcs.is_empty()) {
                    Some(own) if has_moves => operand_parts(&panels, traced, Some(own)),
                    _ => moved_parts(&panels, traced, &trace.states[arc.target().index()]),
                };
                let text = arc_text(machine, arc);
                let drawn = result.parts_of_arc(state, arc.target(), |line| line == text);
                let cause = words.cause(state, at).map_or(String::new(), |it| format!(", {it}"));
                add(Kind::Arc, words.arrow(arc) + &cause, operands, drawn);
            }
            for refused in &traced.refused {
                let operands = operand_parts(&panels, traced, Some(refused));
                add(Kind::Refused, format!("refused {}", refused.words), operands, here());
            }
        }
        add(Kind::End, words.summary(), vec![Vec::new(); panels.len()], vec![Part::Dead]);
        panels.push(Panel { name: "Result".into(), drawing: result.clone() });
        let legend = trace.plan.iter().chain([&trace.legend]).cloned().collect();
        Self { title: trace.title.clone(), legend, panels, steps }
    }
}

fn state_in(traced: &TracedState, operand: usize) -> Option<StateId> {
    traced.operand_states.get(operand).copied().flatten()
}

/// Each operand's state, and the arc that it takes in a move.
fn operand_parts(panels: &[Panel], traced: &TracedState, taken: Option<&Move>) -> Vec<Vec<Part>> {
    let parts = |(operand, panel): (usize, &Panel)| {
        let Some(from) = state_in(traced, operand) else { return Vec::new() };
        let Some(arc) = taken.and_then(|it| it.arcs.get(operand)?.as_ref()) else {
            return vec![Part::State(from)];
        };
        let is_own = |line: &str| {
            line.strip_prefix(&arc.labels).is_some_and(|it| it.is_empty() || it.starts_with('/'))
        };
        panel.drawing.parts_of_arc(from, arc.target, is_own)
    };
    panels.iter().enumerate().map(parts).collect()
}

/// The same as far as it shows in the states at the two ends of an arc.
fn moved_parts(panels: &[Panel], source: &TracedState, target: &TracedState) -> Vec<Vec<Part>> {
    let parts = |(operand, panel): (usize, &Panel)| match [source, target]
        .map(|it| state_in(it, operand))
    {
        [Some(from), Some(to)] if from != to => panel.drawing.parts_of_arc(from, to, |_| false),
        ends => ends.into_iter().flatten().map(Part::State).collect(),
    };
    panels.iter().enumerate().map(parts).collect()
}
