//! Unweighted transducers in a compact form, in which nearly all of a grammar is compiled.
//!
//! A [`Network`] is the minimal deterministic automaton of a set of strings of label pairs, so two
//! that know the same symbols are equal just if their sets are. Nothing here is generic, and an arc is
//! one word. Weights can ride along as [marks](Letter::mark), which are letters like any other.

mod boolean;
mod classes;
mod compose;
mod copies;
mod determinize;
mod graph;
mod identity;

mod known;
mod letter_classes;
mod merge;
mod minimize;
mod paths;
mod rational;
mod rewrite;
mod splice;

use wmta_core::Result;
use wmta_core::internal::Budget;

pub(crate) use classes::Classes;
pub(crate) use graph::{Arc, Graph, Letter, Mark, explore};
pub(crate) use known::known_to_any;
use letter_classes::LetterClasses;
pub(crate) use splice::Stretch;
pub(crate) use wmta_algorithms::ListTable;

/// A symbol's number in a grammar's table, or one of the constants here.
pub(crate) type Symbol = u16;

pub(crate) const EPSILON: Symbol = 0;
/// The numbers from here on name no symbol.
pub(crate) const RESERVED: Symbol = 0xff00;
/// `.#.`, which no unknown symbol stands for.
pub(crate) const BOUNDARY: Symbol = 0xfffd;
/// Any unknown symbol; on both sides of an arc, two different ones.
pub(crate) const UNKNOWN: Symbol = 0xfffe;
/// On both sides of an arc, one unknown symbol twice.
pub(crate) const IDENTITY: Symbol = 0xffff;

/// The input of a transducer, or its output.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Side {
    Upper,
    Lower,
}

impl Side {
    pub fn other(self) -> Self {
        if self == Self::Upper { Self::Lower } else { Self::Upper }
    }
}

/// How large a construction may grow.
#[derive(Clone, Copy)]
pub(crate) struct Bounds {
    pub budget: Budget,
    /// Whether a subset construction that seems exponential gives up, with `Error::TooMuchWork`.
    pub gives_up: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Network {
    /// Trim, deterministic and minimal, and each state but the first comes after one that leads to it.
    graph: Graph,
    /// In order: the symbols that no unknown one stands for, or without unknown ones those on arcs.
    known: Vec<Symbol>,
    is_open: bool,
    is_acceptor: bool,
    has_boundary: bool,
}

impl Network {
    /// The network of any graph, whose unknown symbols exclude those that are `known`.
    pub fn new(mut graph: Graph, known: &[Symbol], bounds: Bounds) -> Result<Self> {
        if graph.trim_and_sort() {
            return Ok(Self::of_minimal(minimize::minimize(graph)?, known));
        }
        let classes = LetterClasses::reduce(&mut graph);
        graph = determinize::determinize(&graph, bounds)?;
        graph = minimize::minimize(graph)?;
        Ok(Self::of_minimal(classes.expand(graph, bounds)?, known))
    }

    fn of_minimal(graph: Graph, known: &[Symbol]) -> Self {
        let (mut is_used, mut is_open, mut is_acceptor, mut has_boundary) =
            (Vec::new(), false, true, false);
        for letter in graph.all_arcs().iter().map(|arc| arc.letter()).filter(|it| !it.is_mark()) {
            is_acceptor &= letter.is_identity();
            for symbol in [letter.upper(), letter.lower()] {
                match symbol {
                    UNKNOWN.. => is_open = true,
                    BOUNDARY => has_boundary = true,
                    _ => {
                        if is_used.len() <= usize::from(symbol) {
                            is_used.resize(usize::from(symbol) + 1, false);
                        }
                        is_used[usize::from(symbol)] = true;
                    }
                }
            }
        }
        let known = match is_open {
            true => known.to_vec(),
            false => (1..is_used.len()).filter(|&at| is_used[at]).map(|at| at as Symbol).collect(),
        };
        Self { graph, known, is_open, is_acceptor, has_boundary }
    }

    /// The network of one string of letters, none of which is ε.
    pub fn string(letters: impl IntoIterator<Item = Letter>) -> Self {
        let (mut graph, mut known) = (Graph::new(), Vec::new());
        let (mut is_open, mut is_acceptor, mut has_boundary) = (false, true, false);
        for (letter, next) in letters.into_iter().zip(1..) {
            graph.push(letter, next);
            graph.end_state(false);
            if !letter.is_mark() {
                let symbols = [letter.upper(), letter.lower()];
                known.extend(symbols.iter().filter(|it| (1..RESERVED).contains(it)));
                is_open |= symbols.iter().any(|&symbol| symbol >= UNKNOWN);
                is_acceptor &= letter.is_identity();
                has_boundary |= symbols.contains(&BOUNDARY);
            }
        }
        graph.end_state(true);
        known.sort_unstable();
        known.dedup();
        Self { graph, known, is_open, is_acceptor, has_boundary }
    }

    /// The network of one symbol, which may be `IDENTITY` for any.
    pub fn symbol(symbol: Symbol) -> Self {
        Self::string([Letter::same(symbol)])
    }

    /// Any string of these symbols, which are in order.
    pub fn any_of(symbols: &[Symbol]) -> Self {
        let mut graph = Graph::new();
        symbols.iter().for_each(|&symbol| graph.push(Letter::same(symbol), 0));
        graph.end_state(true);
        Self::of_minimal(graph, &[])
    }

    /// The network without a path.
    pub fn nothing() -> Self {
        let mut graph = Graph::new();
        graph.end_state(false);
        Self::of_minimal(graph, &[])
    }

    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    pub fn known(&self) -> &[Symbol] {
        &self.known
    }

    pub fn is_open(&self) -> bool {
        self.is_open
    }

    /// Whether each arc has one symbol on both sides.
    pub fn is_acceptor(&self) -> bool {
        self.is_acceptor
    }

    pub fn has_boundary(&self) -> bool {
        self.has_boundary
    }

    pub fn is_empty(&self) -> bool {
        self.graph.arc_count() == 0 && !self.graph.is_final(0)
    }

    /// The symbols on one side, in order, unless an unknown one is among them.
    pub fn symbols_on(&self, side: Side) -> Option<Vec<Symbol>> {
        let mut is_used = vec![false; 1 << Symbol::BITS];
        self.graph
            .all_arcs()
            .iter()
            .for_each(|arc| is_used[usize::from(arc.letter().on(side))] = true);
        let is_used = |symbol: &Symbol| is_used[usize::from(*symbol)];
        let is_closed = ![UNKNOWN, IDENTITY].iter().any(is_used);
        is_closed.then(|| self.known.iter().copied().chain([BOUNDARY]).filter(is_used).collect())
    }
}
