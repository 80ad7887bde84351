//! A shortest path in the square on which a label, such as the delay between two outputs, comes out wrong.
//!
//! Each edge changes labels one to one. So whatever follows puts at most one label right, and it is enough to
//! go on from each pair with the first two labels that reach it.

use rustc_hash::FxHashMap;
use wmta_core::internal::checkpoint;
use wmta_core::{Result, StateId};

use super::Square;

/// A pair of states, reached with a label.
#[derive(Clone, Copy)]
pub(super) struct Visit<L> {
    pub pair: StateId,
    pub label: L,
    pub length: usize,
    /// The visit before, and the edge from it.
    pub came_by: Option<(u32, u32)>,
}

pub(super) struct Found<L> {
    /// The edges that lead to a goal.
    pub path: Option<Vec<usize>>,
    pub visits: Vec<Visit<L>>,
    /// Whether it stopped at the greatest length.
    pub is_cut: bool,
}

/// The label after an edge, unless that is not to be taken.
pub(super) type Follow<'a, L> = &'a mut dyn FnMut(L, usize) -> Result<Option<L>>;
/// Whether two labels are the same, and whether a pair with a label is a goal.
type Tests<'a, L> = (&'a dyn Fn(&L, &L) -> bool, &'a dyn Fn(StateId, &L) -> bool);

pub(super) fn edges_to<L>(visits: &[Visit<L>], visit: usize) -> Vec<usize> {
    let steps = std::iter::successors(visits[visit].came_by, |it| visits[it.0 as usize].came_by);
    let mut edges = Vec::from_iter(steps.map(|(_, edge)| edge as usize));
    edges.reverse();
    edges
}

impl Square {
    /// It looks only for paths of fewer edges than `bound`.
    pub(super) fn search<L: Copy>(
        &self,
        starts: impl Iterator<Item = (StateId, L)>,
        bound: usize,
        follow: Follow<'_, L>,
        (are_same, is_goal): Tests<'_, L>,
    ) -> Result<Found<L>> {
        let mut visits = Vec::from_iter(starts.map(|(pair, label)| Visit {
            pair,
            label,
            length: 0,
            came_by: None,
        }));
        // The first visit of each pair, until it has had a second.
        let mut first: FxHashMap<StateId, Option<u32>> =
            visits.iter().zip(0..).map(|(it, at)| (it.pair, Some(at))).collect();
        let (graph, mut current) = (self.graph(), 0);
        while let Some(&Visit { pair, label, length, .. }) = visits.get(current) {
            if length + 1 >= bound {
                return Ok(Found { path: None, visits, is_cut: true });
            }
            for (edge, &pair) in graph.arc_range(pair).zip(graph.successors(pair)) {
                if first.get(&pair) == Some(&None) {
                    continue;
                }
                let Some(label) = follow(label, edge)? else { continue };
                match first.get(&pair).copied().flatten() {
                    Some(known) if are_same(&visits[known as usize].label, &label) => continue,
                    known => first.insert(pair, known.is_none().then_some(visits.len() as u32)),
                };
                visits.push(Visit {
                    pair,
                    label,
                    length: length + 1,
                    came_by: Some((current as u32, edge as u32)),
                });
                if is_goal(pair, &label) {
                    return Ok(Found {
                        path: Some(edges_to(&visits, visits.len() - 1)),
                        visits,
                        is_cut: false,
                    });
                }
            }
            current += 1;
            checkpoint(current)?;
        }
        Ok(Found { path: None, visits, is_cut: false })
    }
}
