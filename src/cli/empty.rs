//! Saying why a result is empty, where that is cheap to know.

use std::borrow::Cow;
use std::collections::HashSet;
use std::path::PathBuf;

use wmta::Wmta;

use crate::failure::note;
use crate::input::{Weight, name};

/// Explains an empty composition of these machines. One machine alone is its own composition.
pub fn explain_composition<W: Weight>(paths: &[PathBuf], machines: &[&Wmta<W>]) {
    let joins =
        (1..machines.len()).map(|right| [(right - 1, machines[right - 1].tapes() - 1), (right, 0)]);
    explain(paths, machines, joins);
}

/// Explains an empty result. Each join is two pairs of an operand and one of its tapes.
pub fn explain<W: Weight>(
    paths: &[PathBuf],
    machines: &[&Wmta<W>],
    mut joins: impl Iterator<Item = [(usize, usize); 2]>,
) {
    let empty_operand = || {
        paths
            .iter()
            .zip(machines)
            .find_map(|(path, machine)| Some(format!("{} {}", name(path), lack(machine)?)))
    };
    let disjoint_join = || {
        let symbols = |(operand, tape): (usize, usize)| symbols(machines[operand], tape);
        let ends = joins.find(|&[left, right]| symbols(left).is_disjoint(&symbols(right)))?;
        let [left, right] =
            ends.map(|(operand, tape)| format!("tape {} of {}", tape + 1, name(&paths[operand])));
        Some(format!("{left} and {right} share no symbol"))
    };
    match empty_operand().or_else(disjoint_join) {
        Some(reason) => note(format_args!("the result is empty: {reason}")),
        None => note("the result is empty"),
    }
}

fn lack<W: Weight>(machine: &Wmta<W>) -> Option<&'static str> {
    if machine.final_states().next().is_none() {
        Some("has no final state")
    } else if machine.initial_states().is_empty() {
        Some("has no initial state")
    } else {
        (machine.trim().state_count() == 0)
            .then_some("has no path from an initial to a final state")
    }
}

/// The symbols that stand on the arcs of one tape.
pub fn symbols<W: Weight>(machine: &Wmta<W>, tape: usize) -> HashSet<Cow<'_, str>> {
    machine.labels_on(tape).iter().map(|&label| machine.alphabets()[tape].name(label)).collect()
}
