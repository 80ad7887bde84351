//! Machines from machines, and search.
//!
//! Depend on the `wmta` crate, which re-exports this one.

pub mod compose;
pub mod search;
mod tuple_table;
