//! The sparse trellis: the states of one machine that are reached at each position of some strings, and
//! the arcs between them.
//!
//! Paths that meet in a state go on as one, so a sentence with countless readings takes time in proportion to
//! its length. The one forward pass gives each node its best path (Viterbi 1967), and keeps the arc behind
//! each edge. Best tuples, a lattice and expected counts are all read off that.

use wmta_core::internal::{Budget, report_steps};
use wmta_core::semiring::Semiring;

use super::{Attempt, Stop, optional};
use crate::search::Beam;
use crate::support::weights::cost;

/// Ends a list of edges.
const NONE: u32 = u32::MAX;
const EDGES_BETWEEN_REPORTS: usize = 1 << 16;
/// The arcs that stay at a position are followed at most this often for each node, on average. More is a sign of
/// a cycle that makes every path better.
const MOST_PASSES: usize = 64;

/// A machine with its strings. A *place* is a number of its own for an arc, an initial or a final weight.
pub(crate) trait Moves<W> {
    /// The number of positions, in an order in which no arc leads back.
    fn positions(&self) -> usize;
    /// Makes a position the present one. They come in order.
    fn enter(&mut self, position: usize);
    /// Visits each initial state, with its place.
    fn starts(&self, visit: impl FnMut(u32, u32));
    /// Visits the target and the place of each arc that stays at the present position.
    fn silent(&self, state: u32, visit: impl FnMut(u32, u32));
    /// The same for those that leave it, with the number of positions that they advance by.
    fn reading(&self, state: u32, visit: impl FnMut(u32, u32, usize));
    /// The place of a state's final weight, if it has one.
    fn end(&self, state: u32) -> Option<u32>;
    /// The weight at a place, and the number of symbols that are written there.
    fn score(&self, place: u32) -> (W, u32);
}

#[derive(Clone, Copy)]
pub(crate) struct Node<W> {
    /// The weight of the best path to it, and the fewest symbols on such a path.
    pub distance: W,
    pub length: u32,
    pub state: u32,
    last_edge: u32,
    is_queued: bool,
    has_silent_edges: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct Edge {
    pub source: u32,
    /// A state until its position is reached, and then a node.
    pub target: u32,
    pub place: u32,
    /// The edge before it with the same position, and then with the same node, as its target.
    earlier: u32,
}

/// The first node stands before the start, and the last after the end.
pub(crate) struct Trellis<W> {
    pub nodes: Vec<Node<W>>,
    /// In the order of their sources' positions, and there the silent ones first.
    pub edges: Vec<Edge>,
    /// For each position, the last edge that enters it; and once it is reached, its first node.
    positions: Vec<u32>,
    /// The first node of the present position.
    first: u32,
    /// A hash table of nodes by their states. Those of earlier positions count as free slots.
    slots: Vec<u32>,
    queue: Vec<u32>,
}

impl<W: Semiring> Trellis<W> {
    pub fn new() -> Self {
        let (nodes, edges, positions, slots, queue) = Default::default();
        Self { nodes, edges, positions, first: 0, slots, queue }
    }

    /// Makes the pass. A node is left only if it is in the beam, and costs at most `most`. The memory of an earlier pass serves again.
    pub fn fill(
        &mut self,
        moves: &mut impl Moves<W>,
        (beam, most): (Option<Beam>, f64),
        budget: Budget,
    ) -> Attempt<()> {
        let beam = beam.or((most < f64::INFINITY).then_some(Beam::WIDEST));
        self.nodes.clear();
        self.edges.clear();
        self.slots.splice(.., [0; 16]);
        self.positions.splice(.., std::iter::repeat_n(NONE, moves.positions()));
        self.add_node(0, W::one(), 0);
        moves.starts(|target, place| self.add_edge(0, target, place, 0));
        let (last, mut reported) = (self.positions.len() - 1, 0);
        for position in 0..=last {
            self.first = self.nodes.len() as u32;
            let mut next = std::mem::replace(&mut self.positions[position], self.first);
            self.queue.clear();
            if next == NONE {
                continue;
            }
            moves.enter(position);
            while let Some(edge) = self.edges.get(next as usize) {
                let number = std::mem::replace(&mut next, edge.earlier);
                self.arrive(number, moves);
            }
            self.follow_silent_arcs(moves, beam.map(|beam| self.ceiling(beam, most)), budget)?;
            self.queue.extend(self.first..self.nodes.len() as u32);
            beam.into_iter().for_each(|beam| self.prune(self.ceiling(beam, most), beam.max_active));
            for at in 0..if position < last { self.queue.len() } else { 0 } {
                let source = self.queue[at];
                moves.reading(self.nodes[source as usize].state, |target, place, advance| {
                    self.add_edge(source, target, place, position + advance)
                });
                optional(budget.check_arcs(self.edges.len()))?;
            }
            if self.edges.len() - reported > EDGES_BETWEEN_REPORTS {
                report_steps(
                    self.edges.len() - std::mem::replace(&mut reported, self.edges.len()),
                )?;
            }
        }
        self.finish(moves)
    }

    /// The edges that enter a node.
    pub fn edges_into(&self, node: usize) -> impl Iterator<Item = &Edge> {
        let edge = |number: u32| self.edges.get(number as usize);
        std::iter::successors(edge(self.nodes[node].last_edge), move |later| edge(later.earlier))
    }

    pub fn position(&self, node: u32) -> usize {
        self.positions.partition_point(|&first| first <= node).saturating_sub(1)
    }

    #[inline]
    fn add_node(&mut self, state: u32, distance: W, length: u32) {
        let (is_queued, has_silent_edges) = (true, false);
        self.queue.push(self.nodes.len() as u32);
        self.nodes.push(Node {
            distance,
            length,
            state,
            last_edge: NONE,
            is_queued,
            has_silent_edges,
        });
    }

    #[inline]
    fn add_edge(&mut self, source: u32, target: u32, place: u32, position: usize) {
        let earlier = std::mem::replace(&mut self.positions[position], self.edges.len() as u32);
        self.edges.push(Edge { source, target, place, earlier });
    }

    /// Leads an edge to the node of its state at the present position.
    #[inline(always)]
    fn arrive(&mut self, number: u32, moves: &impl Moves<W>) {
        let Edge { source, target, place, .. } = self.edges[number as usize];
        let target = self.relax(source, target, moves.score(place));
        let earlier = std::mem::replace(&mut self.nodes[target as usize].last_edge, number);
        self.edges[number as usize] = Edge { source, target, place, earlier };
    }

    #[inline(always)]
    fn relax(&mut self, source: u32, state: u32, (weight, length): (W, u32)) -> u32 {
        let from = &self.nodes[source as usize];
        let (distance, length) = (from.distance * weight, from.length.saturating_add(length));
        if 2 * (self.nodes.len() - self.first as usize) >= self.slots.len() {
            self.grow();
        }
        let slot = self.slot(state);
        let Some(known) = Some(self.slots[slot]).filter(|&node| node >= self.first) else {
            self.slots[slot] = self.nodes.len() as u32;
            self.add_node(state, distance, length);
            return self.slots[slot];
        };
        let node = &mut self.nodes[known as usize];
        // The trace of an overflow has no rank, and must not be lost.
        let order = distance.rank(node.distance).map(|it| it.then(length.cmp(&node.length)));
        if order.map_or_else(|| node.distance.is_valid() && !distance.is_valid(), |it| it.is_lt()) {
            (node.distance, node.length) = (distance, length);
            self.queue.extend((!std::mem::replace(&mut node.is_queued, true)).then_some(known));
        }
        known
    }

    #[inline(always)]
    fn slot(&self, state: u32) -> usize {
        let mask = self.slots.len() - 1;
        let mut slot = (u64::from(state).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as usize & mask;
        while self.slots[slot] >= self.first && self.nodes[self.slots[slot] as usize].state != state
        {
            slot = (slot + 1) & mask;
        }
        slot
    }

    #[cold]
    fn grow(&mut self) {
        self.slots = vec![0; 4 * self.slots.len()];
        for node in self.first..self.nodes.len() as u32 {
            let slot = self.slot(self.nodes[node as usize].state);
            self.slots[slot] = node;
        }
    }

    /// A node whose distance improves is followed again, but gets its edges once.
    fn follow_silent_arcs(
        &mut self,
        moves: &impl Moves<W>,
        ceiling: Option<f64>,
        budget: Budget,
    ) -> Attempt<()> {
        let mut next = 0;
        while let Some(&source) = self.queue.get(next) {
            next += 1;
            let node = &mut self.nodes[source as usize];
            node.is_queued = false;
            let Node { state, distance, .. } = *node;
            if ceiling.is_some_and(|it| cost(distance) > it) {
                continue;
            } else if std::mem::replace(&mut node.has_silent_edges, true) {
                moves.silent(state, |target, place| {
                    _ = self.relax(source, target, moves.score(place))
                });
            } else {
                moves.silent(state, |target, place| {
                    self.edges.push(Edge { source, target, place, earlier: NONE });
                    self.arrive(self.edges.len() as u32 - 1, moves);
                });
            }
            if next > MOST_PASSES * (self.nodes.len() - self.first as usize)
                || self.nodes.len() > budget.states
                || self.edges.len() > budget.arcs
            {
                return Err(Stop::GaveUp);
            }
        }
        self.queue.clear();
        Ok(())
    }

    /// What a node of the present position may cost.
    fn ceiling(&self, beam: Beam, most: f64) -> f64 {
        let costs = self.nodes[self.first as usize..].iter().map(|node| cost(node.distance));
        most.min(costs.fold(f64::INFINITY, f64::min) + beam.width)
    }

    /// Leaves in the queue the nodes that are within the beam.
    fn prune(&mut self, ceiling: f64, max_active: usize) {
        let cost = |&node: &u32| cost(self.nodes[node as usize].distance);
        self.queue.retain(|node| cost(node) <= ceiling);
        if self.queue.len() > max_active {
            self.queue.select_nth_unstable_by(max_active, |a, b| cost(a).total_cmp(&cost(b)));
            self.queue.truncate(max_active);
        }
    }

    /// Adds the last node, to which those in the queue lead with their final weights.
    fn finish(&mut self, moves: &impl Moves<W>) -> Attempt<()> {
        let sources = std::mem::take(&mut self.queue);
        self.first = self.nodes.len() as u32;
        self.relax(0, 0, (W::zero(), 0));
        for &source in &sources {
            if let Some(place) = moves.end(self.nodes[source as usize].state) {
                self.edges.push(Edge { source, target: 0, place, earlier: NONE });
                self.arrive(self.edges.len() as u32 - 1, moves);
            }
        }
        self.queue = sources;
        self.nodes.iter().all(|node| node.distance.is_valid()).then_some(()).ok_or(Stop::GaveUp)
    }
}
