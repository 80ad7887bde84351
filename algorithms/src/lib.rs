//! Machines from machines, search, and the measures built on them.
//!
//! Depend on the `wmta` crate, which re-exports the stable part of this one.

pub mod auto_intersect;
pub mod compose;
pub mod construction;
pub mod decide;
#[doc(hidden)]
pub mod explain;
pub mod failure;
pub mod flags;
pub mod graph;
pub mod intersect;
pub mod join;
pub mod learn;
pub mod ngram;
pub mod optimize;
pub mod random;
pub mod rewrite;
pub mod scores;
pub mod search;
pub mod sequential;
pub mod transduce;
pub mod two_level;

mod algebra;
mod equivalent;
mod measures;
mod operators;
mod planner;
mod query;
mod rows;
mod square;
mod subsets;
mod support;

#[doc(hidden)]
pub use algebra::term::Term;
pub use algebra::{complement, cross, difference, map, project, rational, replace};
pub use equivalent::{Equivalence, equivalent, equivalent_within};
pub use measures::{edit_distance, kernel, matrix};
pub use support::weights::Tolerance;
#[doc(hidden)]
pub use support::{interner::ListTable, threads::Threads};
