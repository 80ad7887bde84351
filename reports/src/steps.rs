//! A construction's steps as text.

use std::fmt::Display;

use unicode_width::UnicodeWidthStr;
use wmta_core::internal::Trace;
use wmta_core::semiring::Semiring;

use crate::draw::{arc_text, weight_text};

/// Each state in the order that it was built, with the arcs that it got and the moves that it did not.
pub fn steps<W: Semiring + Display>(trace: &Trace<W>) -> String {
    let Trace { title, plan, legend, machine, states, .. } = trace;
    let (numbers, is_dead) = (trace.numbers(), trace.dead_states());
    let name = |state: usize| format!("{} {}", numbers[state], states[state].origin);
    let weighing = |role: &str, weight: W| match weight_text(weight) {
        text if text.is_empty() => format!(", {role}"),
        text => format!(", {role} with weight {text}"),
    };
    let mut lines = match plan.is_empty() {
        true => vec![format!("{title}. {legend}")],
        false => vec![format!("{title}."), plan.join("\n"), legend.clone()],
    };
    for (state, traced) in machine.states().zip(states) {
        let initial = machine.initial_states().iter().filter(|&&(start, _)| start == state);
        let last = Some(machine.final_weight(state)).filter(|weight| !weight.is_zero());
        let mut heading = name(state.index());
        heading.extend(initial.map(|&(_, weight)| weighing("initial", weight)));
        heading.extend(last.map(|weight| weighing("final", weight)));
        heading.extend(is_dead[state.index()].then_some(", dead"));
        heading.extend(traced.is_cut.then_some(", cut"));
        lines.push(heading);

        let arrows = machine
            .arcs(state)
            .map(|arc| format!("{} → {}", arc_text(machine, arc), name(arc.target().index())));
        let arrows: Vec<String> = arrows.collect();
        let width = arrows.iter().map(|arrow| arrow.width()).max().unwrap_or(0);
        lines.extend(arrows.iter().enumerate().map(|(at, arrow)| match traced.notes.get(at) {
            Some(note) => format!("    {arrow}{}   from {note}", " ".repeat(width - arrow.width())),
            None => format!("    {arrow}"),
        }));
        lines.extend(traced.refused.iter().map(|words| format!("    refused {words}")));
    }
    let dead = is_dead.iter().filter(|&&dead| dead).count();
    let cut = states.iter().filter(|state| state.is_cut).count();
    lines.push(format!(
        "States: {}, of which {dead} dead and {cut} cut. Arcs: {}.\n",
        states.len(),
        machine.arc_count()
    ));
    lines.join("\n")
}
