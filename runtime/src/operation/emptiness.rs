//! Saying why a result is empty, where that is cheap to know.

use wmta_core::{Label, Note, NoteKind, Wmta};

use super::meetings::Meeting;
use super::operands::{Operands, name};
use crate::weight::BuiltIn;

/// The note on an empty result of these operands.
pub(super) fn note<W: BuiltIn>(operands: &Operands<'_, W>, joins: &[Meeting]) -> Note {
    let Operands { machines, typed } = operands;
    let empty_operand = || {
        (0..typed.len()).find_map(|at| Some(format!("{} {}", name(machines, at), lack(typed[at])?)))
    };
    let disjoint_join = || {
        let tape = |(operand, tape): (usize, usize)| (typed[operand], tape);
        let ends = joins.iter().find(|ends| share_no_symbol(ends.map(tape)))?;
        let [left, right] =
            ends.map(|(operand, tape)| format!("tape {} of {}", tape + 1, name(machines, operand)));
        Some(format!("{left} and {right} share no symbol"))
    };
    let reason = empty_operand()
        .or_else(disjoint_join)
        .map_or(String::new(), |reason| format!(": {reason}"));
    Note::new(NoteKind::Empty, format!("the result is empty{reason}"))
}

fn lack<W: BuiltIn>(machine: &Wmta<W>) -> Option<&'static str> {
    if machine.final_states().next().is_none() {
        Some("has no final state")
    } else if machine.initial_states().is_empty() {
        Some("has no initial state")
    } else {
        (machine.trim().state_count() == 0)
            .then_some("has no path from an initial to a final state")
    }
}

fn share_no_symbol<W: BuiltIn>(tapes: [(&Wmta<W>, usize); 2]) -> bool {
    let [(left, left_labels), (right, right_labels)] =
        tapes.map(|(machine, tape)| (&machine.alphabets()[tape], machine.labels_on(tape)));
    let is_on_right = |&label: &Label| {
        right
            .label(&left.name(label))
            .is_some_and(|label| right_labels.binary_search(&label).is_ok())
    };
    !tapes.iter().any(|(machine, tape)| machine.has_unknown_on(*tape))
        && !left_labels.iter().any(is_on_right)
}
