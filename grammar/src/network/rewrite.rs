//! Networks with other letters on the same arcs.

use wmta_core::Result;

use super::{
    BOUNDARY, Bounds, EPSILON, IDENTITY, Letter, Network, Side, Symbol, UNKNOWN, explore,
    known_to_any,
};

impl Network {
    pub fn inverted(&self) -> Self {
        let swap = |letter: Letter| {
            if letter.is_mark() { letter } else { Letter::new(letter.lower(), letter.upper()) }
        };
        Self {
            graph: self.graph.rewritten(|letter, push| push(swap(letter))),
            known: self.known.clone(),
            ..*self
        }
    }

    /// The acceptor of one side.
    pub fn side(&self, side: Side, bounds: Bounds) -> Result<Self> {
        let graph = self.graph.rewritten(|letter, push| {
            push(Letter::same(if letter.on(side) == UNKNOWN { IDENTITY } else { letter.on(side) }))
        });
        Self::new(graph, &self.known, bounds)
    }

    /// The network with ε for some letters.
    pub fn erasing(&self, is_erased: impl Fn(Letter) -> bool, bounds: Bounds) -> Result<Self> {
        let graph = self.graph.rewritten(|letter, push| {
            push(if is_erased(letter) { Letter::EPSILON } else { letter })
        });
        Self::new(graph, &self.known, bounds)
    }

    /// The network with another symbol, or ε, wherever it has `old`, which is then unknown to it as in foma.
    pub fn substituting(&self, old: Symbol, new: Symbol, bounds: Bounds) -> Result<Self> {
        if self.known.binary_search(&old).is_err() {
            return Ok(self.clone());
        }
        let replace = |symbol: Symbol| if symbol == old { new } else { symbol };
        let graph = self.graph.rewritten(|letter, push| {
            push(if letter.is_mark() {
                letter
            } else {
                Letter::new(replace(letter.upper()), replace(letter.lower()))
            })
        });
        let mut known: Vec<Symbol> =
            self.known.iter().map(|&it| replace(it)).filter(|&it| it != EPSILON).collect();
        known.sort_unstable();
        known.dedup();
        Self::new(graph, &known, bounds)
    }

    /// The network with an ordinary symbol for the edge of the word.
    pub fn with_boundary_as(&self, symbol: Symbol, bounds: Bounds) -> Result<Self> {
        let own = self.knowing(&[symbol], bounds)?;
        let replace = |old: Symbol| if old == BOUNDARY { symbol } else { old };
        let graph = own
            .graph
            .rewritten(|it, push| push(Letter::new(replace(it.upper()), replace(it.lower()))));
        Self::new(graph, &known_to_any([&*own, &Self::symbol(symbol)]), bounds)
    }

    /// The network in which each of these flags has an arc of its own, and stands on both of its sides.
    pub fn with_flags_on_both_sides(&self, flags: &[Symbol], bounds: Bounds) -> Result<Self> {
        let is_flag = |symbol: Symbol| flags.binary_search(&symbol).is_ok();
        // The first letter that stands for an arc, and what is left of the arc.
        let split =
            |letter: Letter, target: u32| match (letter.on(Side::Upper), letter.on(Side::Lower)) {
                (upper, lower) if upper != lower && is_flag(upper) => {
                    (Letter::same(upper), (target, Letter::new(EPSILON, lower)))
                }
                (EPSILON, lower) if is_flag(lower) => {
                    (Letter::same(lower), (target, Letter::EPSILON))
                }
                (upper, lower) if upper != lower && is_flag(lower) => {
                    (Letter::new(upper, EPSILON), (target, Letter::new(EPSILON, lower)))
                }
                _ => (letter, (target, Letter::EPSILON)),
            };
        let graph = explore((0, Letter::EPSILON), bounds, |(state, rest), arcs| {
            match rest {
                Letter::EPSILON => arcs.extend(
                    self.graph.arcs(state).iter().map(|arc| split(arc.letter(), arc.target())),
                ),
                _ => arcs.push(split(rest, state)),
            }
            Ok(rest == Letter::EPSILON && self.graph.is_final(state))
        })?;
        Self::new(graph, &self.known, bounds)
    }

    /// The network that copies these symbols at every state, and for which no unknown one stands for them.
    pub fn passing(&self, symbols: &[Symbol], bounds: Bounds) -> Result<Self> {
        let mut graph = super::Graph::new();
        for state in self.graph.states() {
            symbols.iter().for_each(|&symbol| graph.push(Letter::same(symbol), state));
            self.graph.arcs(state).iter().for_each(|arc| graph.push(arc.letter(), arc.target()));
            graph.end_state(self.graph.is_final(state));
        }
        let mut known = [&self.known, symbols].concat();
        known.sort_unstable();
        known.dedup();
        Self::new(graph, &known, bounds)
    }
}
