//! Long lists of tuples, such as dictionaries: sorting their rows, and making a machine of them.
//!
//! A million rows do not fit the processor's cache. So they are sorted, not hashed or put into a tree
//! one by one, and a loop that takes them out of their order fetches them ahead.

mod cells;
mod sorting;
mod tree;

pub use cells::Cells;
pub use sorting::{RowOrder, Sorted};
