//! The strings that have no centre in a context: the generalized restriction of Yli-Jyrä and Koskenniemi (2004),
//! in one subset construction.
//!
//! Contexts are strings with one marker. A subset has their state before any marker, and one for each
//! occurrence of the centre that may yet prove to be in a context. As soon as one is sure to be, the string is
//! rejected, so no subset is built that a complement would throw away.

use wmta_algorithms::two_level::{Acceptor, REJECTED};
use wmta_core::Result;

use super::evaluate::{Language, letter_of};
use crate::network::{Bounds, Graph, ListTable, Network};

/// The state in the centre of an occurrence that has ended.
const ENDED: u32 = u32::MAX - 1;

/// One occurrence: the state of the contexts after its marker, and its state in the centre.
type Occurrence = [u32; 2];

pub(super) struct Prohibition<'a> {
    pub centre: &'a Acceptor,
    pub contexts: &'a Language,
    /// Whether the centre is forbidden in the contexts, or outside them.
    pub is_inside: bool,
    /// The letters that change no state.
    pub ignored: &'a [usize],
}

impl Prohibition<'_> {
    pub fn compile(&self, bounds: Bounds) -> Result<Acceptor> {
        let Self { centre, contexts, is_inside, ignored } = *self;
        let (around, fates) = (&contexts.acceptor, self.fates());
        let classes = around.classes.split(|it| (centre.classes.of(it), ignored.contains(&it)));
        let (mut graph, mut subsets, mut next) = (Graph::new(), ListTable::default(), Vec::new());
        // The last member of a subset holds the state before any marker.
        let number = |subsets: &mut ListTable<Occurrence>,
                      before: u32,
                      next: &mut Vec<Occurrence>| {
            next.push([contexts.after_marker(before), 0]);
            for at in 0..next.len() {
                let [after, inside] = next[at];
                next.extend((inside != ENDED && centre.is_final(inside)).then_some([after, ENDED]));
            }
            let fate = |state: u32| fates.get(state as usize).copied().unwrap_or(Some(!is_inside));
            next.retain(|&[after, inside]| inside != REJECTED && fate(after) != Some(false));
            if next.iter().any(|&[after, inside]| inside == ENDED && fate(after) == Some(true)) {
                return None;
            }
            next.sort_unstable();
            next.dedup();
            next.push([before, 0]);
            Some(subsets.intern(next) - 1)
        };
        if number(&mut subsets, 0, &mut next).is_none() {
            graph.end_state(false);
        }
        while (graph.state_count() as u32) < subsets.count() - 1 {
            let own = graph.state_count() as u32;
            let mut members = subsets.get(own + 1).to_vec();
            let [before, _] = members.pop().unwrap_or_default();
            for (class, &letter) in classes.firsts().iter().enumerate() {
                next.clear();
                next.extend(members.iter().map(|&[after, inside]| match inside {
                    ENDED => [around.next(after, letter), ENDED],
                    _ => [after, centre.next(inside, letter)],
                }));
                let target = match ignored.contains(&letter) {
                    true => Some(own),
                    false => number(&mut subsets, around.next(before, letter), &mut next),
                };
                target.into_iter().for_each(|target| graph.push(letter_of(class), target));
            }
            let is_forbidden = |&[after, inside]: &Occurrence| {
                inside == ENDED && around.is_final(after) == is_inside
            };
            graph.end_within(
                !members.iter().any(is_forbidden),
                subsets.count() as usize,
                bounds,
            )?;
            bounds.budget.check_work(subsets.size(), "states in its subsets")?;
        }
        Ok(Language::of_network(&Network::new(graph, &[], bounds)?, classes, bounds)?.acceptor)
    }

    /// For each state after a marker, whether the occurrence is forbidden, if that is so whatever follows.
    fn fates(&self) -> Vec<Option<bool>> {
        let Acceptor { classes, targets, finals } = &self.contexts.acceptor;
        let rows = targets.chunks(classes.count()).zip(finals).zip(0..);
        let accepts_all = |((row, &is_final), state): ((&[u32], &bool), u32)| {
            (is_final && row.iter().all(|&target| target == state)).then_some(self.is_inside)
        };
        rows.map(accepts_all).collect()
    }
}
