//! The merge of a template and a filler, as in Semitic stems. Beesley and Karttunen (2000).

use wmta_core::Result;

use super::{Bounds, Letter, Network, Side, Symbol, explore};

impl Network {
    /// Its strings, in which each name of a list takes the filler's next symbol if that is in the list.
    /// The whole filler must be used, and a way that fills only some of the slots that another does is dropped.
    pub fn merged(
        &self,
        filler: &Self,
        lists: &[(Symbol, Vec<Symbol>)],
        bounds: Bounds,
    ) -> Result<Self> {
        let lists = Vec::from_iter(lists.iter().filter(|list| self.known.contains(&list.0)));
        let members = lists.iter().flat_map(|list| list.1.iter().copied());
        let mut known = Vec::from_iter(members.chain(self.known.iter().copied()));
        known.sort_unstable();
        known.dedup();
        let (template, filler) = (self.knowing(&known, bounds)?, filler.knowing(&known, bounds)?);
        let members_of =
            |symbol| lists.iter().find(|list| list.0 == symbol).map_or(&[][..], |list| &list.1);
        // A slot that is filled has the list's name above its symbol.
        let graph = explore([0, 0], bounds, |[state, filled], arcs| {
            for arc in template.graph.arcs(state) {
                let (before, slot) = (arcs.len(), arc.letter().upper());
                let fitting = filler
                    .graph
                    .arcs(filled)
                    .iter()
                    .filter(|it| members_of(slot).contains(&it.letter().upper()));
                arcs.extend(fitting.map(|it| {
                    (Letter::new(slot, it.letter().upper()), [arc.target(), it.target()])
                }));
                arcs.extend(
                    (arcs.len() == before).then_some((arc.letter(), [arc.target(), filled])),
                );
            }
            Ok(template.graph.is_final(state) && filler.graph.is_final(filled))
        })?;
        let ways = Self::new(graph, &known, bounds)?;
        let graph = explore((0, false), bounds, |(state, has_emptied), arcs| {
            for arc in ways.graph.arcs(state) {
                let (slot, is_filled) = (arc.letter().upper(), !arc.letter().is_identity());
                let members = members_of(slot).iter().filter(|_| is_filled);
                arcs.extend(
                    members.map(|&it| (Letter::new(slot, it), (arc.target(), has_emptied))),
                );
                arcs.push((Letter::same(slot), (arc.target(), has_emptied || is_filled)));
            }
            Ok(has_emptied && ways.graph.is_final(state))
        })?;
        ways.difference(&Self::new(graph, &known, bounds)?, bounds)?.side(Side::Lower, bounds)
    }
}
