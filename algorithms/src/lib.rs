//! Machines from machines, search, and the measures built on them.
//!
//! Depend on the `wmta` crate, which re-exports the stable part of this one.

pub mod auto_intersect;
pub mod compose;
pub mod cross;
pub mod edit_distance;
#[doc(hidden)]
pub mod explain;
pub mod expression;
pub mod intersect;
pub mod kernel;
pub mod matrix;
pub mod optimize;
pub mod project;
pub mod rational;
pub mod search;
pub mod transduce;

mod construction;
mod difference;
mod equivalent;
mod leftovers;
mod pointer_cycle;
mod prefixes;
mod reach;
mod state_map;
mod tuple_table;
mod weights;

pub use difference::difference;
pub use equivalent::{Equivalence, equivalent};
