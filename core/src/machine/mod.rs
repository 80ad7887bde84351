//! What a machine is, stored or lazy, and what is derived from a stored one.

mod arcs;
mod automaton;
mod facts;
mod graph;
mod index;
mod lanes;
mod memory;
mod prefetch;
mod view;
mod wmta;

pub use arcs::{ArcList, ArcRef, StateId};
pub use automaton::Automaton;
pub(crate) use facts::distinct_symbols;
pub use graph::{Components, Graph, Incoming};
pub use index::{IndexUsage, NARROW, Row, StateIndex, TapeIndex};
pub use lanes::{LANES, Lanes};
pub use memory::reserve_ahead;
pub use prefetch::{AHEAD, prefetch, prefetch_each};
pub use view::{Edge, GraphView};
pub(crate) use wmta::Storage;
pub use wmta::Wmta;
