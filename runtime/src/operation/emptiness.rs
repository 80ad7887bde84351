//! Saying why a result is empty, where that is cheap to know.

use wmta_algorithms::join::Pattern;
use wmta_core::{Label, Note, NoteKind, Wmta};

use super::operands::{Operands, name};
use crate::weight::BuiltIn;

/// Two tapes that must agree, each as an operand and one of its tapes.
pub(super) type Join = [(usize, usize); 2];

/// The note on an empty result of these operands.
pub(super) fn note<W: BuiltIn>(operands: &Operands<'_, W>, joins: &[Join]) -> Note {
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

/// The joins of a composition. One machine alone is its own composition.
pub(super) fn chain<W: BuiltIn>(operands: &Operands<'_, W>) -> Vec<Join> {
    (1..operands.typed.len())
        .map(|right| [(right - 1, operands.typed[right - 1].tapes() - 1), (right, 0)])
        .collect()
}

/// The joins of a pattern: each tape with the one before it that has its name.
pub(super) fn of_pattern(pattern: &Pattern) -> Vec<Join> {
    let (mut last, mut joins) = (vec![None; pattern.names().len()], Vec::new());
    for (operand, names) in pattern.operands().iter().enumerate() {
        for (tape, &name) in names.iter().enumerate() {
            joins.extend(
                last[name].replace((operand, tape)).map(|before| [before, (operand, tape)]),
            );
        }
    }
    joins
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
