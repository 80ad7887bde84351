//! The entries of all lexicons, and their graph.

use std::ops::Range;

use rustc_hash::FxHashMap;
use wmta_core::Result;

use crate::network::{Arc, Bounds, Graph, Letter, ListTable, Network, Symbol, known_to_any};

/// The lexicon in which a word ends.
pub(super) const END: u32 = u32::MAX;

#[derive(Clone)]
struct Entry {
    lexicon: u32,
    letters: Range<u32>,
    /// The number of its expression, if it is one.
    expression: Option<u32>,
    /// ε, or the mark of its weight.
    weight: Letter,
    next: u32,
}

#[derive(Default)]
pub(crate) struct Entries {
    entries: Vec<Entry>,
    letters: Vec<Letter>,
    expressions: Vec<Network>,
}

impl Entries {
    pub(super) fn push(
        &mut self,
        [lexicon, next]: [u32; 2],
        letters: impl Iterator<Item = Letter>,
        expression: Option<Network>,
        weight: Letter,
    ) {
        let start = self.letters.len() as u32;
        self.letters.extend(letters.filter(|&letter| letter != Letter::EPSILON));
        let number = expression.as_ref().map(|_| self.expressions.len() as u32);
        self.expressions.extend(expression);
        self.entries.push(Entry {
            lexicon,
            letters: start..self.letters.len() as u32,
            expression: number,
            weight,
            next,
        });
    }

    /// An entry of the first lexicon that ends the word.
    pub fn push_word(&mut self, letters: impl Iterator<Item = Letter>) {
        self.push([0, END], letters, None, Letter::EPSILON);
    }

    /// The network of the first lexicon.
    pub fn network(self, bounds: Bounds) -> Result<Network> {
        let (graph, known) = self.graph(0, &[false], bounds)?;
        Network::new(graph, &known, bounds)
    }

    /// For each lexicon, those in which its entries go on.
    pub(super) fn links(&self) -> FxHashMap<u32, Vec<u32>> {
        let mut links: FxHashMap<u32, Vec<u32>> = FxHashMap::default();
        for run in self.entries.chunk_by(|a, b| a.lexicon == b.lexicon) {
            links
                .entry(run[0].lexicon)
                .or_default()
                .extend(run.chunk_by(|a, b| a.next == b.next).map(|it| it[0].next));
        }
        links
    }

    /// The graph with a path for each sequence of entries, and what it knows. A word may end in the lexicons that are `finals`.
    ///
    /// State 0 leads to the root, 1 is the end, and then come the lexicons, the expressions, and the
    /// states within entries. Those share prefixes within a lexicon, and suffixes everywhere.
    pub(super) fn graph(
        mut self,
        root: u32,
        finals: &[bool],
        bounds: Bounds,
    ) -> Result<(Graph, Vec<Symbol>)> {
        let mut known = known_to_any(&self.expressions);
        let mut is_known = vec![false; 1 << Symbol::BITS];
        known.iter().for_each(|&symbol| is_known[usize::from(symbol)] = true);
        for symbol in self.letters.iter().flat_map(|letter| [letter.upper(), letter.lower()]) {
            known.extend(
                (symbol != 0 && !std::mem::replace(&mut is_known[usize::from(symbol)], true))
                    .then_some(symbol),
            );
        }
        known.sort_unstable();

        let state_of = |lexicon: u32| if lexicon == END { 1 } else { lexicon + 2 };
        let (mut starts, mut first_inner) = (Vec::new(), finals.len() as u32 + 2);
        for expression in &self.expressions {
            starts.push(first_inner);
            first_inner += expression.graph().state_count() as u32;
        }
        let exit = |entry: &Entry| {
            Arc::new(
                entry.weight,
                entry.expression.map_or(state_of(entry.next), |it| starts[it as usize]),
            )
        };
        let mut after_expressions = vec![0; starts.len()];
        for entry in &self.entries {
            entry
                .expression
                .into_iter()
                .for_each(|it| after_expressions[it as usize] = state_of(entry.next));
        }

        let letters =
            |entry: &Entry| &self.letters[entry.letters.start as usize..entry.letters.end as usize];
        self.entries.sort_by(|a, b| (a.lexicon, letters(a)).cmp(&(b.lexicon, letters(b))));
        let mut tree =
            Tree { inner: ListTable::default(), first_inner, arcs: Vec::new(), path: Vec::new() };
        let (mut graph, mut rest) = (Graph::new(), &self.entries[..]);
        graph.push(Letter::EPSILON, state_of(root));
        graph.end_state(false);
        graph.end_state(true);
        for (&is_final, lexicon) in finals.iter().zip(0..) {
            let own;
            (own, rest) = rest.split_at(rest.partition_point(|entry| entry.lexicon == lexicon));
            own.iter().for_each(|entry| tree.insert(letters(entry), exit(entry)));
            tree.close_to(0);
            tree.arcs.drain(..).for_each(|arc| graph.push(arc.letter(), arc.target()));
            graph.end_state(is_final);
        }
        for (expression, next) in self.expressions.iter().zip(after_expressions) {
            graph.append(expression.knowing(&known, bounds)?.graph(), Some(next), false);
        }
        for arcs in (1..tree.inner.count()).map(|state| tree.inner.get(state)) {
            arcs.iter().for_each(|arc| graph.push(arc.letter(), arc.target()));
            graph.end_within(false, graph.state_count(), bounds)?;
        }
        Ok((graph, known))
    }
}

/// A prefix tree of sorted strings. A state that no later one passes is replaced by an equal one, if
/// there is one (Daciuk, Mihov, Watson and Watson 2000).
struct Tree {
    inner: ListTable<Arc>,
    first_inner: u32,
    /// The arcs of the states along the last string, and where each but the first has its own.
    arcs: Vec<Arc>,
    path: Vec<(Letter, usize)>,
}

impl Tree {
    fn insert(&mut self, letters: &[Letter], exit: Arc) {
        let shared =
            self.path.iter().zip(letters).take_while(|((own, _), letter)| own == *letter).count();
        self.close_to(shared);
        self.path.extend(letters[shared..].iter().map(|&letter| (letter, self.arcs.len())));
        self.arcs.push(exit);
    }

    fn close_to(&mut self, depth: usize) {
        for (letter, start) in self.path.drain(depth..).rev() {
            let target = match self.arcs[start..] {
                [only] if only.letter() == Letter::EPSILON => only.target(),
                _ => self.first_inner + self.inner.intern(&self.arcs[start..]) - 1,
            };
            self.arcs.truncate(start);
            self.arcs.push(Arc::new(letter, target));
        }
    }
}
