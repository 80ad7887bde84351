//! Machines from machines, search, and the measures built on them.
//!
//! Depend on the `wmta` crate, which re-exports the stable part of this one.

pub mod auto_intersect;
pub mod compose;
pub mod construction;
#[doc(hidden)]
pub mod explain;
pub mod flags;
pub mod graph;
pub mod intersect;
pub mod join;
pub mod learn;
pub mod optimize;
pub mod random;
pub mod search;
pub mod transduce;

mod algebra;
mod equivalent;
mod measures;
mod operators;
mod planner;
mod query;
mod rows;
mod support;

pub use algebra::{cross, difference, project, rational};
pub use equivalent::{Equivalence, Tolerance, equivalent, equivalent_within};
pub use measures::{edit_distance, kernel, matrix};
#[doc(hidden)]
pub use support::{interner::ListTable, threads::Threads};
