//! Agreeing on the known symbols: an unknown symbol also stands for each that only another network knows.

use std::borrow::Cow;

use wmta_core::Result;

use super::{Bounds, IDENTITY, Letter, Network, Symbol, UNKNOWN};

/// In order.
pub(crate) fn known_to_any<'n>(networks: impl IntoIterator<Item = &'n Network>) -> Vec<Symbol> {
    let mut known: Vec<Symbol> = networks.into_iter().flat_map(Network::known).copied().collect();
    known.sort();
    known.dedup();
    known
}

impl Network {
    /// The same relation, with arcs of their own for these symbols, which are in order.
    pub fn knowing(&self, symbols: &[Symbol], bounds: Bounds) -> Result<Cow<'_, Self>> {
        let is_new = |symbol: &Symbol| self.known.binary_search(symbol).is_err();
        let symbols = if self.is_open { symbols } else { &[] };
        let new: Vec<Symbol> = symbols.iter().copied().filter(is_new).collect();
        if new.is_empty() {
            return Ok(Cow::Borrowed(self));
        }
        let growth = |letter: Letter| match (letter.upper(), letter.lower()) {
            (UNKNOWN, UNKNOWN) => (new.len() + 1) * new.len() + 1,
            (UNKNOWN.., _) | (_, UNKNOWN) => new.len() + 1,
            _ => 1,
        };
        bounds
            .budget
            .check_arcs(self.graph.all_arcs().iter().map(|arc| growth(arc.letter())).sum())?;

        let graph = self.graph.rewritten(|letter, push| {
            let instances = |symbol: Symbol| {
                (if symbol == UNKNOWN { &new[..] } else { &[] }).iter().copied().chain([symbol])
            };
            match (letter.upper(), letter.lower()) {
                (IDENTITY, _) => {
                    new.iter().chain(&[IDENTITY]).for_each(|&it| push(Letter::same(it)))
                }
                (UNKNOWN, _) | (_, UNKNOWN) => {
                    for upper in instances(letter.upper()) {
                        let lowers =
                            instances(letter.lower()).filter(|&it| it != upper || it == UNKNOWN);
                        lowers.for_each(|lower| push(Letter::new(upper, lower)));
                    }
                }
                _ => push(letter),
            }
        });
        let mut known = [&self.known[..], &new].concat();
        known.sort();
        Ok(Cow::Owned(Self { graph, known, ..*self }))
    }

    /// Some networks as they are when each knows what any does; and those symbols.
    pub fn agree<'n>(
        networks: &[&'n Self],
        bounds: Bounds,
    ) -> Result<(Vec<Cow<'n, Self>>, Vec<Symbol>)> {
        let known = known_to_any(networks.iter().copied());
        let mut size = 0;
        let widen = |network: &&'n Self| {
            let network = network.knowing(&known, bounds)?;
            size += network.graph.arc_count();
            bounds.budget.check_arcs(size).map(|()| network)
        };
        Ok((networks.iter().map(widen).collect::<Result<_>>()?, known))
    }
}
