//! A construction's steps in words.

use std::fmt::Display;

use unicode_width::UnicodeWidthStr;
use wmta_core::internal::Trace;
use wmta_core::semiring::Semiring;
use wmta_core::{ArcRef, StateId};

use crate::draw::{arc_text, weight_text};

/// Each state in the order that it was built, with the arcs that it got and the moves that it did not.
pub fn steps<W: Semiring + Display>(trace: &Trace<W>) -> String {
    let (Trace { title, plan, legend, machine, states, .. }, words) = (trace, Words::new(trace));
    let mut lines = match plan.is_empty() {
        true => vec![format!("{title}. {legend}")],
        false => vec![format!("{title}."), plan.join("\n"), legend.clone()],
    };
    for (state, traced) in machine.states().zip(states) {
        lines.push(words.heading(state) + if words.is_dead[state.index()] { ", dead" } else { "" });
        let arrows = Vec::from_iter(machine.arcs(state).map(|arc| words.arrow(arc)));
        let width = arrows.iter().map(|arrow| arrow.width()).max().unwrap_or(0);
        lines.extend(arrows.iter().enumerate().map(|(at, arrow)| match words.cause(state, at) {
            Some(cause) => format!("    {arrow}{}   {cause}", " ".repeat(width - arrow.width())),
            None => format!("    {arrow}"),
        }));
        lines.extend(traced.refused.iter().map(|it| format!("    refused {}", it.words)));
    }
    lines.push(words.summary() + "\n");
    lines.join("\n")
}

/// What is said of a trace's states and arcs.
pub(crate) struct Words<'a, W> {
    trace: &'a Trace<W>,
    numbers: Vec<usize>,
    is_dead: Vec<bool>,
}

impl<'a, W: Semiring + Display> Words<'a, W> {
    pub fn new(trace: &'a Trace<W>) -> Self {
        Self { trace, numbers: trace.numbers(), is_dead: trace.dead_states() }
    }

    fn name(&self, state: StateId) -> String {
        format!("{} {}", self.numbers[state.index()], self.trace.states[state.index()].origin)
    }

    /// A state's name, and whether it is initial, final or cut.
    pub fn heading(&self, state: StateId) -> String {
        let weighing = |role: &str, weight: W| match weight_text(weight) {
            text if text.is_empty() => format!(", {role}"),
            text => format!(", {role} with weight {text}"),
        };
        let machine = &self.trace.machine;
        let initial = machine.initial_states().iter().filter(|&&(start, _)| start == state);
        let last = Some(machine.final_weight(state)).filter(|weight| !weight.is_zero());
        let mut heading = self.name(state);
        heading.extend(initial.map(|&(_, weight)| weighing("initial", weight)));
        heading.extend(last.map(|weight| weighing("final", weight)));
        heading.extend(self.trace.states[state.index()].is_cut.then_some(", cut"));
        heading
    }

    pub fn arrow(&self, arc: ArcRef<'_, W>) -> String {
        format!("{} → {}", arc_text(&self.trace.machine, arc), self.name(arc.target()))
    }

    /// The operands' arcs behind an arc of a state, where they need saying.
    pub fn cause(&self, state: StateId, arc: usize) -> Option<String> {
        let words = &self.trace.states[state.index()].moves.get(arc)?.words;
        (!words.is_empty()).then(|| format!("from {words}"))
    }

    pub fn summary(&self) -> String {
        let Trace { machine, states, .. } = self.trace;
        let dead = self.is_dead.iter().filter(|&&dead| dead).count();
        let cut = states.iter().filter(|state| state.is_cut).count();
        format!(
            "States: {}, of which {dead} dead and {cut} cut. Arcs: {}.",
            states.len(),
            machine.arc_count()
        )
    }
}
