//! Reduplication: foma's `_eq`.

use wmta_core::internal::petgraph::algo::kosaraju_scc;
use wmta_core::internal::petgraph::graph::DiGraph;
use wmta_core::{Error, Result};

use super::{Bounds, Graph, IDENTITY, Letter, ListTable, Network, Side, Symbol, explore};

/// Where a string stands among the delimiters.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Place {
    Before,
    /// In the first copy, with the number of what it has so far.
    InFirst(u32),
    After(u32),
    /// In a later copy, after this many of its symbols.
    InLater(u32, usize),
}

impl Network {
    /// The paths whose lower side has the same string between each `left` symbol and the next `right` one.
    /// Those whose delimiters do not alternate stay, as in foma.
    pub fn with_equal_copies(&self, left: &Self, right: &Self, bounds: Bounds) -> Result<Self> {
        let symbols = |side: &Self| {
            let is_one_symbol = side.graph.state_count() == 2
                && side.graph.arcs(1).is_empty()
                && !side.graph.is_final(0);
            let symbols =
                side.symbols_on(Side::Upper).filter(|_| is_one_symbol && side.is_acceptor);
            symbols.ok_or_else(|| {
                Error::Invalid("the delimiters of _eq are single symbols, or unions of them".into())
            })
        };
        let (opening, closing): (Vec<Symbol>, _) = (symbols(left)?, symbols(right)?);
        let others = Self::symbol(IDENTITY)
            .difference(&Self::union(&[left, right], bounds)?, bounds)?
            .closure(false, bounds)?;
        let copy = Self::concat(&[left, &others, right, &others], bounds)?;
        let several = Self::concat(&[&others, &copy, &copy.closure(true, bounds)?], bounds)?;
        let mut outputs = self.side(Side::Lower, bounds)?.intersection(&several, bounds)?;
        if let Some(strings) = outputs.bounded_copies(&opening, &closing, bounds)? {
            let rest = Self::any_of(&[IDENTITY]);
            let first = Self::concat(&[&others, left, &strings, right, &rest], bounds)?;
            outputs = outputs.intersection(&first, bounds)?;
        }

        let (mut strings, mut longer) = (ListTable::<Symbol>::default(), Vec::new());
        let graph = explore((0, Place::Before), bounds, |(state, place), arcs| {
            for arc in outputs.graph.arcs(state) {
                let symbol = arc.letter().upper();
                let next = match place {
                    Place::Before if opening.contains(&symbol) => Some(Place::InFirst(0)),
                    Place::After(copy) if opening.contains(&symbol) => {
                        Some(Place::InLater(copy, 0))
                    }
                    Place::Before | Place::After(_) => Some(place),
                    Place::InFirst(copy) if closing.contains(&symbol) => Some(Place::After(copy)),
                    Place::InFirst(copy) => {
                        strings.get(copy).clone_into(&mut longer);
                        longer.push(symbol);
                        bounds.budget.check_work(strings.size(), "symbols in the copies of _eq")?;
                        Some(Place::InFirst(strings.intern(&longer)))
                    }
                    Place::InLater(copy, done) => match strings.get(copy).get(done) {
                        Some(&IDENTITY) if symbol == IDENTITY => {
                            return Err(Error::Invalid(
                                "_eq cannot tell whether two unknown symbols are equal".into(),
                            ));
                        }
                        Some(&expected) => {
                            (symbol == expected).then_some(Place::InLater(copy, done + 1))
                        }
                        None => closing.contains(&symbol).then_some(Place::After(copy)),
                    },
                };
                arcs.extend(next.map(|next| (Letter::same(symbol), (arc.target(), next))));
            }
            Ok(outputs.graph.is_final(state))
        })?;
        let equal = Self::new(graph, &outputs.known, bounds)?;
        self.compose(&Self::union(&[&equal, &several.complement(bounds)?], bounds)?, &[], bounds)
    }

    /// For an acceptor whose delimiters alternate: the strings of the copies that pass no cycle, unless
    /// none has one. Equal copies are among these, whichever of them is the bounded one.
    fn bounded_copies(
        &self,
        opening: &[Symbol],
        closing: &[Symbol],
        bounds: Bounds,
    ) -> Result<Option<Self>> {
        let (graph, mut is_inside) = (&self.graph, vec![false; self.graph.state_count()]);
        let (mut inner, mut entries) = (Vec::new(), Vec::new());
        // Each state comes after one that leads to it.
        for state in graph.states() {
            for arc in graph.arcs(state) {
                let (symbol, was_inside) = (arc.letter().upper(), is_inside[state as usize]);
                let is_now =
                    if was_inside { !closing.contains(&symbol) } else { opening.contains(&symbol) };
                is_inside[arc.target() as usize] = is_now;
                inner.extend((was_inside && is_now).then_some((state, arc.target())));
                entries.extend((!was_inside && is_now).then_some(arc.target()));
            }
        }
        let mut is_on_cycle = vec![false; graph.state_count()];
        inner.iter().for_each(|&(source, target)| is_on_cycle[source as usize] |= source == target);
        let components = kosaraju_scc(&DiGraph::<(), ()>::from_edges(&inner));
        components
            .iter()
            .filter(|it| it.len() > 1)
            .flatten()
            .for_each(|it| is_on_cycle[it.index()] = true);
        if !is_on_cycle.contains(&true) {
            return Ok(None);
        }
        let is_closing =
            |state: u32, target: u32| is_inside[state as usize] && !is_inside[target as usize];

        // The paths on which every copy passes a cycle.
        let endless = explore((0, false), bounds, |(state, has_passed), arcs| {
            let has_passed =
                is_inside[state as usize] && (has_passed || is_on_cycle[state as usize]);
            let open = graph
                .arcs(state)
                .iter()
                .filter(|arc| has_passed || !is_closing(state, arc.target()));
            arcs.extend(open.map(|arc| {
                (arc.letter(), (arc.target(), has_passed && is_inside[arc.target() as usize]))
            }));
            Ok(graph.is_final(state))
        })?;
        if endless.states().any(|state| endless.is_final(state)) {
            let problem =
                "_eq needs finitely many strings between its delimiters, in one of the copies";
            return Err(Error::Invalid(problem.into()));
        }

        let mut strings = Graph::new();
        entries.iter().for_each(|entry| strings.push(Letter::EPSILON, entry + 1));
        strings.end_state(false);
        for state in graph.states() {
            let arcs = if is_on_cycle[state as usize] { &[] } else { graph.arcs(state) };
            let onward = arcs.iter().filter(|arc| is_inside[arc.target() as usize]);
            onward.for_each(|arc| strings.push(arc.letter(), arc.target() + 1));
            strings.end_state(arcs.iter().any(|arc| is_closing(state, arc.target())));
        }
        Self::new(strings, &self.known, bounds).map(Some)
    }
}
