//! The queue and the cycle check of Bellman–Ford, for any kind of distance.

use std::collections::VecDeque;

/// How a node got its distance: from which node, and by which arc.
#[derive(Clone, Copy)]
pub(crate) struct Link {
    pub from: usize,
    pub arc: usize,
}

/// Relaxes nodes, beginning with `sources`, until no distance improves or a negative cycle shows.
///
/// `relax(node, improved)` tries the arcs of a node, and tells `improved` each node whose distance
/// it lowered, with the arc. The cycle is given as its links, each leading to the node of the next.
pub(crate) fn negative_cycle(
    nodes: usize,
    sources: Vec<usize>,
    mut relax: impl FnMut(usize, &mut dyn FnMut(usize, usize)),
) -> Option<Vec<Link>> {
    let mut pending = VecDeque::from(sources);
    let mut is_pending = vec![false; nodes];
    pending.iter().for_each(|&node| is_pending[node] = true);
    let (mut links, mut improvements) = (vec![None; nodes], 0);
    while let Some(from) = pending.pop_front() {
        is_pending[from] = false;
        relax(from, &mut |node, arc| {
            links[node] = Some(Link { from, arc });
            pending.extend((!std::mem::replace(&mut is_pending[node], true)).then_some(node));
            improvements += 1;
        });
        // Looking this seldom costs a constant for each improvement.
        if improvements >= nodes || pending.is_empty() {
            improvements = 0;
            if let Some(cycle) = cycle_of(&links) {
                return Some(cycle);
            }
        }
    }
    None
}

/// The links can form a cycle only if that cycle improves itself. Linear time.
fn cycle_of(links: &[Option<Link>]) -> Option<Vec<Link>> {
    let mut reached_from = vec![usize::MAX; links.len()];
    let entry = (0..links.len()).find_map(|start| {
        let mut node = start;
        while reached_from[node] == usize::MAX {
            reached_from[node] = start;
            node = links[node]?.from;
        }
        (reached_from[node] == start).then_some(node)
    })?;
    let next = |link: &Link| links[link.from].filter(|_| link.from != entry);
    Some(std::iter::successors(links[entry], next).collect())
}
