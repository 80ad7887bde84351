//! Reading answers off a machine: its total weight, its best tuples, and all its tuples.
//!
//! [`total`], [`best`] and [`best_paths`] take any [`Automaton`](wmta_core::Automaton), and so run
//! on a lazy composition.

mod answers;
mod beam;
mod best;
mod best_first;
mod best_sums;
pub(crate) mod distance;
mod frontier;
mod score;
mod store;
mod string_bounds;
mod total;
mod tuples;
mod unknown;

#[doc(hidden)]
pub use answers::AnswerBudget;
pub(crate) use beam::Beam;
pub use beam::within_beam;
pub use best::{best, best_paths};
pub(crate) use best::{best_suffixes, best_with, by_labels, check_order, has_order};
pub(crate) use best_first::{BestFirst, Bound, Distinct, Ties};
#[doc(hidden)]
pub use distance::{from_start, ties, to_end};
pub use store::store;
pub use total::{total, total_within};
pub use tuples::{Order, for_each_tuple, tuples, tuples_up_to};
pub(crate) use tuples::{reading_cycle, tuples_of_length};
