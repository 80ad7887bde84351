//! The merge of a template and a filler, as in Semitic stems. Beesley and Karttunen (2000).

use wmta_core::{Error, Result};

use super::{Bounds, Letter, Network, Symbol, explore};

impl Network {
    /// Its strings, in which each name of a list takes the filler's next symbol if that is in the list.
    /// The whole filler must be used, and a list that has taken a symbol must go on doing so.
    pub fn merged(
        &self,
        filler: &Self,
        lists: &[(Symbol, Vec<Symbol>)],
        bounds: Bounds,
    ) -> Result<Self> {
        let lists = Vec::from_iter(lists.iter().filter(|list| self.known.contains(&list.0)));
        if lists.len() > u64::BITS as usize {
            return Err(Error::Invalid(format!("a template has at most {} lists", u64::BITS)));
        }
        let members = lists.iter().flat_map(|list| list.1.iter().copied());
        let mut known = Vec::from_iter(members.chain(self.known.iter().copied()));
        known.sort_unstable();
        known.dedup();
        let (template, filler) = (self.knowing(&known, bounds)?, filler.knowing(&known, bounds)?);
        // A state of each, and a bit for each list that has taken a symbol.
        let graph = explore((0, 0, 0_u64), bounds, |(state, filled, used), arcs| {
            for arc in template.graph.arcs(state) {
                let list = lists.iter().position(|list| arc.letter() == Letter::same(list.0));
                let (before, bit) = (arcs.len(), list.map_or(0, |list| 1 << list));
                for next in list.map_or(&[][..], |_| filler.graph.arcs(filled)) {
                    let fits =
                        list.is_some_and(|list| lists[list].1.contains(&next.letter().upper()));
                    arcs.extend(
                        fits.then_some((next.letter(), (arc.target(), next.target(), used | bit))),
                    );
                }
                if arcs.len() == before && used & bit == 0 {
                    arcs.push((arc.letter(), (arc.target(), filled, used)));
                }
            }
            Ok(template.graph.is_final(state) && filler.graph.is_final(filled))
        })?;
        Self::new(graph, &known, bounds)
    }
}
