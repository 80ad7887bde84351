//! Reading answers off a machine: its total weight, its best tuples, and all its tuples.
//!
//! [`total`], [`best`] and [`best_paths`] take any [`Automaton`](wmta_core::Automaton), and so run
//! on a lazy composition.

mod best;
mod best_first;
mod best_sums;
pub(crate) mod distance;
mod store;
mod string_bounds;
mod total;
mod tuples;
mod unknown;

pub use best::{best, best_paths};
pub use store::store;
pub use total::{total, total_within};
pub(crate) use tuples::reading_cycle;
pub use tuples::{Order, for_each_tuple, tuples, tuples_up_to};
