//! A construction with its work shown: all that it built, and where each state came from.

use crate::build::sort::sort_by_key;
use crate::diagnostics::excerpt;
use crate::semiring::Semiring;
use crate::strings::unknown::has_mark;
use crate::{Alphabet, ArcRef, Label, StateId, Symbol, Wmta};

/// One stage of a construction.
#[derive(Clone)]
pub struct Trace<W> {
    /// What was built.
    pub title: String,
    /// How a join was done and why it is exact, a sentence each. Other constructions have none.
    pub plan: Vec<String>,
    /// What a state stands for, as a sentence.
    pub legend: String,
    /// What it was built from, each with its name. It is empty if an operand is lazy.
    pub operands: Vec<(String, Wmta<W>)>,
    /// Everything that was built, before trimming.
    pub machine: Wmta<W>,
    /// One for each state of the machine.
    pub states: Vec<TracedState>,
    /// Whether the construction goes on to trim the machine.
    pub is_trimmed: bool,
}

/// What a construction knew of a state.
#[derive(Clone, Debug, Default)]
pub struct TracedState {
    /// What it stands for.
    pub origin: String,
    /// Its state in each operand, where it has one.
    pub operand_states: Vec<Option<StateId>>,
    /// Whether the construction stopped here, although a path might have gone on to an end.
    pub is_cut: bool,
    /// How each of its arcs came about, if that is known.
    pub moves: Vec<Move>,
    /// Each move that was not made. Its words give the reason.
    pub refused: Vec<Move>,
}

/// What the operands do together to make one arc.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Move {
    /// The move in words, or nothing where the arc makes it plain.
    pub words: String,
    /// The arc of each operand that takes one.
    pub arcs: Vec<Option<TakenArc>>,
}

/// An arc out of an operand's current state.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TakenArc {
    /// Where it leads.
    pub target: StateId,
    /// Its [symbols](labels_text).
    pub labels: String,
}

impl TakenArc {
    /// An arc on the tapes that have these alphabets.
    pub fn new<W: Copy>(arc: ArcRef<'_, W>, alphabets: &[Alphabet]) -> Self {
        Self { target: arc.target(), labels: labels_text(arc, alphabets) }
    }
}

impl From<String> for TracedState {
    fn from(origin: String) -> Self {
        Self { origin, ..Self::default() }
    }
}

impl<W: Semiring> Trace<W> {
    /// Marks the states that lead neither to a final state nor to a cut one.
    pub fn dead_states(&self) -> Vec<bool> {
        let is_end = |&(state, traced): &(_, &TracedState)| {
            traced.is_cut || !self.machine.final_weight(state).is_zero()
        };
        let ends = self.machine.states().zip(&self.states).filter(is_end).map(|(state, _)| state);
        self.machine.graph().reversed().reachable(ends).into_iter().map(|lives| !lives).collect()
    }

    /// Each state's number in the result. Those that trimming removes are numbered after the others.
    pub fn numbers(&self) -> Vec<usize> {
        let stays = self.machine.storage.coaccessible();
        let mut order: Vec<usize> = (0..stays.len()).collect();
        sort_by_key(&mut order, |&state| (self.is_trimmed && !stays[state]).into());
        let mut numbers = vec![0; order.len()];
        order.into_iter().enumerate().for_each(|(number, state)| numbers[state] = number);
        numbers
    }
}

/// An arc's symbols, parted by `:`.
pub fn labels_text<W: Copy>(arc: ArcRef<'_, W>, alphabets: &[Alphabet]) -> String {
    let labels = || arc.labels().zip(alphabets);
    let unknown = labels().filter_map(|(label, alphabet)| alphabet.unknown_number(label)).count();
    let text = |(label, alphabet): (Label, &Alphabet)| match alphabet.unknown_number(label) {
        Some(number) => Symbol::Unknown((unknown > 1).then_some(number)).to_string(),
        None => symbol_text(&alphabet.name(label)),
    };
    labels().map(text).collect::<Vec<_>>().join(":")
}

/// In quotes if it could be taken for ε, an unknown symbol or punctuation, or could not be seen.
pub fn symbol_text(name: &str) -> String {
    let is_plain = name != "ε"
        && !has_mark(name)
        && !name.contains(|character: char| {
            character.is_whitespace() || character.is_control() || ":/\"".contains(character)
        });
    let text = excerpt(name).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}");
    match name {
        "" => "ε".into(),
        _ if is_plain => text,
        _ => format!("\"{text}\""),
    }
}
