//! A machine as petgraph sees it.

use std::iter::Map;
use std::ops::Range;
use std::sync::OnceLock;

use petgraph::visit::{
    Data, EdgeCount, EdgeRef, GraphBase, GraphProp, IntoEdgeReferences, IntoEdges,
    IntoEdgesDirected, IntoNeighbors, IntoNeighborsDirected, IntoNodeIdentifiers,
    NodeCompactIndexable, NodeCount, NodeIndexable, Visitable,
};
use petgraph::{Directed, Direction};

use super::graph::{Incoming, Marks};
use crate::semiring::Semiring;
use crate::{ArcRef, StateId, Wmta};

/// A machine as a directed graph, with a node for each state and an [`Edge`] for each arc. A
/// reference to it has the traits that petgraph's algorithms ask for. No arc is copied.
///
/// # Examples
/// ```
/// use petgraph::visit::EdgeRef;
/// use wmta_core::{GraphView, StateId, Wmta, semiring::Tropical};
///
/// let machine: Wmta<Tropical> = "# wmta tapes=1\n0 1 a 1\n1 2 b 2\n0 2 c 5\n2".parse()?;
/// let (graph, start) = (GraphView::new(&machine), StateId::new(0));
/// let costs = petgraph::algo::dijkstra(&graph, start, None, |edge| edge.weight().value());
/// assert_eq!(costs[&StateId::new(2)], 3.0);
/// # Ok::<(), wmta_core::Error>(())
/// ```
pub struct GraphView<'a, W> {
    machine: &'a Wmta<W>,
    incoming: OnceLock<Incoming>,
}

/// An arc with its source. Its id is its place among all arcs, state by state.
#[derive(Clone, Copy)]
pub struct Edge<'a, W> {
    machine: &'a Wmta<W>,
    source: StateId,
    position: usize,
}

/// An iterator that petgraph's traits must be able to name.
type Boxed<'a, T> = Box<dyn Iterator<Item = T> + 'a>;

impl<'a, W: Semiring> GraphView<'a, W> {
    /// The graph of a machine.
    pub fn new(machine: &'a Wmta<W>) -> Self {
        Self { machine, incoming: OnceLock::new() }
    }

    fn leaving(&self, source: StateId) -> impl Iterator<Item = Edge<'a, W>> + use<'a, W> {
        let machine = self.machine;
        machine.arc_range(source).map(move |position| Edge { machine, source, position })
    }

    fn entering(&self, target: StateId) -> impl Iterator<Item = Edge<'a, W>> {
        let (machine, incoming) =
            (self.machine, self.incoming.get_or_init(|| self.machine.graph().incoming()));
        let arcs = (target.index() < machine.state_count()).then(|| incoming.of(target));
        arcs.into_iter().flatten().map(move |(source, position)| Edge { machine, source, position })
    }
}

impl<'a, W: Semiring> Edge<'a, W> {
    /// The arc, with its labels.
    pub fn arc(self) -> ArcRef<'a, W> {
        self.machine.arc_list().get(self.position)
    }
}

impl<W: Semiring> EdgeRef for Edge<'_, W> {
    type NodeId = StateId;
    type EdgeId = usize;
    type Weight = W;

    fn source(&self) -> StateId {
        self.source
    }
    fn target(&self) -> StateId {
        self.arc().target()
    }
    fn weight(&self) -> &W {
        &self.machine.arc_list().weights()[self.position]
    }
    fn id(&self) -> usize {
        self.position
    }
}

impl<W> GraphBase for GraphView<'_, W> {
    type NodeId = StateId;
    type EdgeId = usize;
}

impl<W> Data for GraphView<'_, W> {
    type NodeWeight = ();
    type EdgeWeight = W;
}

impl<W> GraphProp for GraphView<'_, W> {
    type EdgeType = Directed;
}

impl<W: Semiring> NodeCount for GraphView<'_, W> {
    fn node_count(&self) -> usize {
        self.machine.state_count()
    }
}

impl<W: Semiring> EdgeCount for GraphView<'_, W> {
    fn edge_count(&self) -> usize {
        self.machine.arc_count()
    }
}

impl<W: Semiring> NodeIndexable for GraphView<'_, W> {
    fn node_bound(&self) -> usize {
        self.machine.state_count()
    }
    fn to_index(&self, state: StateId) -> usize {
        state.index()
    }
    fn from_index(&self, index: usize) -> StateId {
        StateId::new(index as u32)
    }
}

impl<W: Semiring> NodeCompactIndexable for GraphView<'_, W> {}

impl<W: Semiring> Visitable for GraphView<'_, W> {
    type Map = Marks;

    fn visit_map(&self) -> Marks {
        self.machine.graph().visit_map()
    }
    fn reset_map(&self, marks: &mut Marks) {
        *marks = self.visit_map();
    }
}

impl<W: Semiring> IntoNodeIdentifiers for &GraphView<'_, W> {
    type NodeIdentifiers = Map<Range<u32>, fn(u32) -> StateId>;

    fn node_identifiers(self) -> Self::NodeIdentifiers {
        (0..self.machine.state_count() as u32).map(StateId::new)
    }
}

impl<'g, W: Semiring> IntoNeighbors for &'g GraphView<'_, W> {
    type Neighbors = std::iter::Copied<std::slice::Iter<'g, StateId>>;

    fn neighbors(self, state: StateId) -> Self::Neighbors {
        self.machine.arc_list().targets()[self.machine.arc_range(state)].iter().copied()
    }
}

impl<'g, W: Semiring> IntoNeighborsDirected for &'g GraphView<'_, W> {
    type NeighborsDirected = Boxed<'g, StateId>;

    fn neighbors_directed(self, state: StateId, direction: Direction) -> Boxed<'g, StateId> {
        match direction {
            Direction::Outgoing => Box::new(self.neighbors(state)),
            Direction::Incoming => Box::new(self.entering(state).map(|edge| edge.source)),
        }
    }
}

impl<'g, W: Semiring> IntoEdgeReferences for &'g GraphView<'_, W> {
    type EdgeRef = Edge<'g, W>;
    type EdgeReferences = Boxed<'g, Edge<'g, W>>;

    fn edge_references(self) -> Self::EdgeReferences {
        Box::new(self.machine.states().flat_map(|state| self.edges(state)))
    }
}

impl<'g, W: Semiring> IntoEdges for &'g GraphView<'_, W> {
    type Edges = Boxed<'g, Edge<'g, W>>;

    fn edges(self, state: StateId) -> Self::Edges {
        let graph: &'g GraphView<'g, W> = self;
        Box::new(graph.leaving(state))
    }
}

impl<'g, W: Semiring> IntoEdgesDirected for &'g GraphView<'_, W> {
    type EdgesDirected = Boxed<'g, Edge<'g, W>>;

    fn edges_directed(self, state: StateId, direction: Direction) -> Self::EdgesDirected {
        let graph: &'g GraphView<'g, W> = self;
        match direction {
            Direction::Outgoing => graph.edges(state),
            Direction::Incoming => Box::new(graph.entering(state)),
        }
    }
}
