//! Every operation against an oracle that follows its definition, on seeded random machines.

mod algebra;
mod auto_intersect;
mod compose;
mod compose_edges;
mod filters;
mod intersect;
mod oracle;
mod random;
mod rational;
mod search;
mod transduce;
