//! Reduplication: foma's `_eq`.

use wmta_core::{Error, Result};

use super::{Bounds, IDENTITY, Interner, Letter, Network, Side, Symbol, explore};

/// A longer copy is taken for a sign that there are infinitely many.
const MAX_LENGTH: usize = 1000;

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
        let outputs = self.side(Side::Lower, bounds)?.intersection(&several, bounds)?;

        let (mut strings, mut longer) = (Interner::<Symbol>::new(), Vec::new());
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
                    Place::InFirst(copy) if strings.get(copy).len() == MAX_LENGTH => {
                        return Err(Error::Invalid(
                            "_eq needs finitely many strings between its delimiters".into(),
                        ));
                    }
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
}
