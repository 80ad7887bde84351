//! Small machines, and their tuples in a form that no state number, tie or rounding shows in.
//!
//! A tuple is spelt `cat:chat[+Pl]/1.5`: `:` parts the tapes, and a longer name is in brackets.

use wmta::semiring::Tropical;
use wmta::{Limits, Result, Tuple, Wmta, search};

pub type Machine = Wmta<Tropical>;

/// ⟨a,x,ε⟩ ⟨b,y,a⟩* ⟨ε,z,b⟩, whose outer tapes agree in one tuple.
pub const AGREES_ONCE: &str = "0 1 a x <eps>;1 1 b y a 1;1 2 <eps> z b;2";
/// ⟨a,ε,x⟩* ⟨a,a,y⟩ ⟨ε,a,z⟩*, whose first two tapes agree in no rational relation.
pub const NOT_RATIONAL: &str = "0 0 a <eps> x;0 1 a a y;1 1 <eps> a z;1";
/// Two transducers that share the pairs ⟨aⁿ, bⁿcⁿ⟩, which no machine holds.
pub const COUNTING: [&str; 2] =
    ["0 0 a b;0 1 <eps> <eps>;1 1 <eps> c;1", "0 0 <eps> b;0 1 <eps> <eps>;1 1 a c;1"];
/// An acceptor with no deterministic equivalent.
pub const DRIFTING: &str = "0 1 a 1;0 2 a 2;1 1 b 3;2 2 b 4;1 3 c;2 3 d;3";

pub fn cost(value: f64) -> Tropical {
    Tropical::new(value)
}

/// wmta text, from lines that `;` parts.
pub fn text(tapes: usize, lines: &str) -> String {
    format!("# wmta tapes={tapes}\n{}\n", lines.replace(';', "\n"))
}

pub fn machine(tapes: usize, lines: &str) -> Machine {
    text(tapes, lines).parse().unwrap()
}

pub fn word(letters: &str) -> Machine {
    Wmta::from_tuple(&Tuple::from_chars([letters], cost(0.0))).unwrap()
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

/// The same, for what an operation made.
#[track_caller]
pub fn made(result: Result<Machine>) -> String {
    tuples_of(&result.unwrap())
}

#[track_caller]
pub fn up_to(length: usize, machine: &Machine) -> String {
    sorted(ranked(&search::tuples_up_to(machine, length, Limits::default()).unwrap()))
}
