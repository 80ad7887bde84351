//! Every operation against an oracle that follows its definition, on seeded random machines.

mod algebra;
mod applications;
mod auto_intersect;
mod best;
mod building_blocks;
mod compose;
mod compose_edges;
mod compose_large;
mod compose_shortcuts;
mod equivalent;
mod expressions;
mod filters;
mod fixtures;
mod flags;
mod intersect;
mod join;
mod learn;
mod models;
mod open;
mod optimize;
mod own_semirings;
mod rational;
mod search;
mod special;
mod ties;
mod toolkit;
mod totals;
mod transduce;
mod weights;

// A debug build then takes the algorithms from there, and does not compile them for each semiring again.
use wmta_runtime as _;
