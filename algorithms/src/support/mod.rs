//! What the algorithms are made of: tables of states and strings, and searches of a bare graph.

pub(crate) mod bellman_ford;
pub(crate) mod interner;
pub(crate) mod leftovers;
pub(crate) mod letters;
pub(crate) mod outputs;
pub(crate) mod path_counts;
pub(crate) mod prefixes;
pub(crate) mod reach;
pub(crate) mod real_time;
pub(crate) mod reweigh;
pub(crate) mod state_map;
pub(crate) mod strings;
pub(crate) mod symbol_map;
pub(crate) mod threads;
pub(crate) mod tracer;
pub(crate) mod weights;
