//! Letters that lead from the same states to the same states. The subset construction needs only one of each.

use rustc_hash::FxHashMap;
use wmta_core::Result;

use super::{Bounds, Graph, Letter};

/// Classes pay where a state has this many arcs.
const WIDE: usize = 6;

/// The first letter of each class that has several, with its members.
#[derive(Default)]
pub(super) struct LetterClasses(FxHashMap<Letter, Vec<Letter>>);

impl LetterClasses {
    /// Leaves a wide graph only the first letter of each class.
    pub fn reduce(graph: &mut Graph) -> Self {
        if graph.width() < WIDE {
            return Self::default();
        }
        // A class is split whenever its letters lead from a state to different places, so each
        // letter has a version, which is the same for those that have gone alike so far.
        let (mut versions, mut later) = (FxHashMap::<Letter, u32>::default(), FxHashMap::default());
        let mut count = 0;
        for state in graph.states() {
            later.clear();
            let mut last = ((0, u32::MAX), 0);
            for arc in graph.arcs(state).iter().filter(|arc| arc.letter() != Letter::EPSILON) {
                let version = versions.entry(arc.letter()).or_insert(0);
                if last.0 != (*version, arc.target()) {
                    let next = later.entry((*version, arc.target())).or_insert_with(|| {
                        count += 1;
                        count
                    });
                    last = ((*version, arc.target()), *next);
                }
                *version = last.1;
            }
        }
        let mut letters =
            Vec::from_iter(versions.into_iter().map(|(letter, version)| (version, letter)));
        letters.sort_unstable();
        let several = letters.chunk_by(|a, b| a.0 == b.0).filter(|class| class.len() > 1);
        let classes: FxHashMap<_, Vec<_>> =
            several.map(|class| (class[0].1, class.iter().map(|it| it.1).collect())).collect();
        let others =
            rustc_hash::FxHashSet::from_iter(classes.values().flat_map(|members| &members[1..]));
        if !others.is_empty() {
            graph.retain(|letter| !others.contains(&letter));
        }
        Self(classes)
    }

    /// A graph that was made from the reduced one, with all letters again.
    pub fn expand(&self, graph: Graph, bounds: Bounds) -> Result<Graph> {
        if self.0.is_empty() {
            return Ok(graph);
        }
        let sizes =
            graph.all_arcs().iter().map(|arc| self.0.get(&arc.letter()).map_or(1, Vec::len));
        bounds.budget.check_arcs(sizes.sum())?;
        Ok(graph.rewritten(|letter, push| match self.0.get(&letter) {
            Some(members) => members.iter().for_each(|&member| push(member)),
            None => push(letter),
        }))
    }
}
