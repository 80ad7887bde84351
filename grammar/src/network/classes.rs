//! Symbols that some networks cannot tell apart, such as the consonants in a rule about vowels.
//!
//! A construction needs only one symbol of each class, and its result is then the same for the others.

use rustc_hash::FxHashMap;

use super::{Letter, Network, RESERVED, Symbol};

pub(crate) struct Classes {
    /// The first symbol of a class has all its members here, and the others have none.
    members: Vec<Vec<Symbol>>,
    known: Vec<Symbol>,
}

impl Classes {
    /// The networks agree on what is `known`. A symbol that is paired with another is in a class of its own.
    pub fn new(networks: &[&Network], known: &[Symbol]) -> Self {
        let size = known.last().map_or(0, |&last| usize::from(last) + 1);
        let (mut arcs_of, mut is_paired) = (vec![Vec::new(); size], vec![false; size]);
        let mut source = 0_u32;
        for graph in networks.iter().map(|network| &network.graph) {
            for state in graph.states() {
                for arc in graph.arcs(state).iter().filter(|arc| !arc.letter().is_mark()) {
                    let [upper, lower] =
                        [arc.letter().upper(), arc.letter().lower()].map(usize::from);
                    match arcs_of.get_mut(upper) {
                        Some(arcs) if upper == lower => {
                            arcs.push(u64::from(source) << 32 | u64::from(arc.target()))
                        }
                        _ => [upper, lower]
                            .into_iter()
                            .filter(|&it| it < size)
                            .for_each(|it| is_paired[it] = true),
                    }
                }
                source += 1;
            }
        }
        let (mut members, mut firsts) = (vec![Vec::new(); size], FxHashMap::default());
        for &symbol in known {
            let at = usize::from(symbol);
            let first = if is_paired[at] { at } else { *firsts.entry(&arcs_of[at]).or_insert(at) };
            members[first].push(symbol);
        }
        Self { members, known: known.into() }
    }

    /// The first symbol of each class.
    pub fn firsts(&self) -> Vec<Symbol> {
        self.members.iter().filter_map(|members| members.first().copied()).collect()
    }

    /// One of the networks, with only those symbols.
    pub fn reduce(&self, network: &Network) -> Network {
        let is_kept = |symbol: Symbol| {
            symbol == 0 || symbol >= RESERVED || !self.members[usize::from(symbol)].is_empty()
        };
        let graph = network.graph.rewritten(|letter, push| {
            if is_kept(letter.upper()) {
                push(letter);
            }
        });
        let known = network.known.iter().copied().filter(|&symbol| is_kept(symbol)).collect();
        Network { graph, known, ..*network }
    }

    /// What a construction on the reduced networks would have given for the whole ones.
    pub fn expand(&self, network: &Network) -> Network {
        let graph = network.graph.rewritten(|letter, push| {
            match self.members.get(usize::from(letter.upper())) {
                Some(members) if members.len() > 1 => {
                    members.iter().for_each(|&it| push(Letter::same(it)))
                }
                _ => push(letter),
            }
        });
        Network::of_minimal(graph, &self.known)
    }
}
