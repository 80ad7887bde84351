//! Reading answers off a machine: its total weight and its tuples.

mod distance;
mod prefix_tree;
mod total;
mod tuples;

pub use total::total;
pub use tuples::{tuples, tuples_up_to};
