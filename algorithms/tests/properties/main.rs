//! Every operation against an oracle that follows its definition, on seeded random machines.

mod algebra;
mod compose;
mod compose_edges;
mod filters;
mod oracle;
mod random;
mod search;
