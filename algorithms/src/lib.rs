//! Machines from machines, and search.
//!
//! Depend on the `wmta` crate, which re-exports this one.

pub mod auto_intersect;
pub mod compose;
pub mod cross;
pub mod intersect;
pub mod project;
pub mod rational;
pub mod search;
pub mod transduce;

mod construction;
mod leftovers;
mod prefixes;
mod reach;
mod tuple_table;
