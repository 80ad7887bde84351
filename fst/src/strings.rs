//! Strings as labels, and labels as strings.

use rustc_hash::FxHashMap;
use wmta_algorithms::Term;
use wmta_algorithms::rewrite::BOUNDARIES;
use wmta_core::internal::{FIRST_GENERATED, Piece, excerpt, for_each_piece};
use wmta_core::semiring::{Tropical, Zero};
use wmta_core::{Error, Label, Result};

use crate::fst::{ArcType, Form, Fst, invalid};

/// How a string becomes labels.
#[derive(Clone, Copy)]
pub enum TokenType<'a> {
    /// Each byte of its UTF-8 is one.
    Byte,
    /// Each code point is one.
    Utf8,
    /// Blanks separate names, whose labels this tells.
    Symbols(&'a dyn Fn(&str) -> Option<u32>),
}

/// The labels of the names that have stood in square brackets, which are numbered as they come.
#[derive(Debug, Default)]
pub struct Generated {
    labels: FxHashMap<String, u32>,
}

impl Generated {
    /// Each label with its name, in order.
    pub fn entries(&self) -> Vec<(u32, String)> {
        let mut entries = Vec::from_iter(self.labels.iter().map(|(name, &id)| (id, name.clone())));
        entries.sort_unstable();
        entries
    }

    /// The labels of a string.
    ///
    /// # Errors
    /// If a bracket has no partner, a number is no label, or a table lacks a name.
    pub fn labels(&mut self, string: &str, token_type: TokenType<'_>) -> Result<Vec<Label>> {
        if let TokenType::Symbols(label) = token_type {
            let lacks =
                |name| Error::NoSuchName(format!("the symbol table has no `{}`", excerpt(name)));
            let names = string.split([' ', '\n']).filter(|name| !name.is_empty());
            return names
                .map(|name| label(name).map(Label::new).ok_or_else(|| lacks(name)))
                .collect();
        }
        let mut labels = Vec::with_capacity(string.len());
        for_each_piece(string, |piece| {
            match (piece, token_type) {
                (Piece::Text(text), TokenType::Byte) => {
                    labels.extend(text.bytes().map(|byte| Label::new(byte.into())));
                }
                (Piece::Text(text), _) => {
                    labels.extend(text.chars().map(|it| Label::new(it.into())))
                }
                (Piece::Code(code), _) if i32::try_from(code).is_ok() => {
                    labels.push(Label::new(code))
                }
                (Piece::Name(name), _) if !name.parse().is_ok_and(|it: i64| it < 0) => {
                    labels.push(self.label(name));
                }
                _ => return invalid("a number in brackets is a label, from 0 to 2^31 - 1"),
            }
            Ok(())
        })
        .map_err(|error| error.about(format_args!("`{}`", excerpt(string))))?;
        Ok(labels)
    }

    fn label(&mut self, name: &str) -> Label {
        let next = FIRST_GENERATED + self.labels.len() as u32;
        match BOUNDARIES.iter().find(|it| it.0.trim_matches(['[', ']']) == name) {
            Some(&(_, label)) => label,
            None => Label::new(*self.labels.entry(name.into()).or_insert(next)),
        }
    }
}

impl Fst {
    /// The acceptor of one string.
    pub fn accep(labels: &[Label], cost: f64, arc_type: ArcType) -> Self {
        Self::of_pair([labels; 2], cost, arc_type)
    }

    /// One path, on which the shorter string ends in ε.
    pub(crate) fn of_pair(strings: [&[Label]; 2], cost: f64, arc_type: ArcType) -> Self {
        let arcs = 0..strings[0].len().max(strings[1].len());
        let labels = arcs.flat_map(|at| strings.map(|it| it.get(at).copied().unwrap_or_default()));
        Self::in_form(arc_type, Form::Term(Term::path(labels.collect(), Tropical::new(cost))))
    }

    /// The string on a tape and the cost, if it is a path that has not been built yet.
    pub(crate) fn as_string(&self, tape: usize) -> Option<(Vec<Label>, f64)> {
        let Form::Term(term) = &*self.form() else { return None };
        let (labels, weight) = term.as_path()?;
        let string = labels.iter().skip(tape).step_by(2).copied().filter(|it| !it.is_epsilon());
        Some((string.collect(), weight.value()))
    }

    /// The outputs of its arcs, without ε.
    ///
    /// # Errors
    /// Unless it is one path from its start to a final state.
    pub fn string(&self) -> Result<Vec<u32>> {
        let (costs, mut labels) = (self.costs()?, Vec::new());
        let Some(&(mut state, _)) = costs.initial_states().first() else {
            return invalid("the transducer is empty, and so has no string");
        };
        for _ in costs.states() {
            let mut arcs = costs.arcs(state);
            match (arcs.len(), arcs.next(), costs.final_weight(state).is_zero()) {
                (0, _, false) => return Ok(labels),
                (1, Some(arc), true) => {
                    labels.extend(Some(arc.label(1).id()).filter(|&label| label != 0));
                    state = arc.target();
                }
                _ => break,
            }
        }
        invalid("the transducer is not one path, and so has no string; see shortestpath and paths")
    }
}
