//! The shortest paths of a network.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use super::{Letter, Network};

impl Network {
    /// The letters of the `count` shortest paths.
    pub fn shortest_paths(&self, count: usize) -> Vec<Vec<Letter>> {
        let (graph, to_end) = (&self.graph, self.distances_to_end());
        // A prefix is the one before it and a letter. With exact distances, A* takes none in vain.
        let (mut prefixes, mut paths) = (vec![(0, Letter::EPSILON)], Vec::new());
        let mut queue = BinaryHeap::from([(Reverse(to_end[0]), 0, Reverse(0), 0)]);
        while paths.len() < count
            && let Some((_, length, Reverse(prefix), state)) = queue.pop()
        {
            if graph.is_final(state) {
                let earlier =
                    std::iter::successors(Some(prefix), |&at: &usize| Some(prefixes[at].0));
                let mut path: Vec<Letter> = earlier.take(length).map(|at| prefixes[at].1).collect();
                path.reverse();
                paths.push(path);
            }
            for arc in graph.arcs(state) {
                let whole = length + 1 + to_end[arc.target() as usize];
                queue.push((Reverse(whole), length + 1, Reverse(prefixes.len()), arc.target()));
                prefixes.push((prefix, arc.letter()));
            }
        }
        paths
    }

    fn distances_to_end(&self) -> Vec<usize> {
        let incoming = self.graph.reversed_from(self.graph.states());
        let mut distances = vec![usize::MAX; self.graph.state_count()];
        let finals = self.graph.states().filter(|&state| self.graph.is_final(state));
        let mut pending: VecDeque<(u32, usize)> = finals.map(|state| (state, 0)).collect();
        while let Some((state, distance)) = pending.pop_front() {
            if distances[state as usize] == usize::MAX {
                distances[state as usize] = distance;
                pending.extend(incoming.arcs(state).iter().map(|arc| (arc.target(), distance + 1)));
            }
        }
        distances
    }
}
