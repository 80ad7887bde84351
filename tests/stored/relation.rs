//! Small machines, and their tuples in a form that no state number, tie or rounding shows in.
//!
//! A tuple is spelt `cat:chat[+Pl]/1.5`: `:` parts the tapes, and a longer name is in brackets.

use wmta::semiring::Tropical;
use wmta::{Limits, Tuple, Wmta, search};

pub type Machine = Wmta<Tropical>;

/// wmta text, from lines that `;` parts.
pub fn text(tapes: usize, lines: &str) -> String {
    format!("# wmta tapes={tapes}\n{}\n", lines.replace(';', "\n"))
}

pub fn rounded(value: f64) -> f64 {
    (value * 1e6).round() / 1e6 + 0.0
}

pub fn spell(strings: &[Vec<String>], weight: f64) -> String {
    let symbol =
        |name: &String| if name.chars().count() == 1 { name.clone() } else { format!("[{name}]") };
    let tapes: Vec<String> =
        strings.iter().map(|string| string.iter().map(symbol).collect()).collect();
    format!("{}/{}", tapes.join(":"), rounded(weight))
}

/// The tuples in the order given.
pub fn ranked(tuples: &[Tuple<Tropical>]) -> Vec<String> {
    tuples.iter().map(|tuple| spell(tuple.strings(), tuple.weight().value())).collect()
}

pub fn sorted(mut tuples: Vec<String>) -> String {
    tuples.sort();
    tuples.join(" ")
}

/// All tuples of a machine, in order of their spelling.
#[track_caller]
pub fn tuples_of(machine: &Machine) -> String {
    sorted(ranked(&search::tuples(machine, Limits::default()).unwrap()))
}

#[track_caller]
pub fn up_to(length: usize, machine: &Machine) -> String {
    sorted(ranked(&search::tuples_up_to(machine, length, Limits::default()).unwrap()))
}
