//! Making machines smaller and deterministic, without changing any tuple's weight.
//!
//! These algorithms read the labels of an arc, on all tapes together, as one letter. So they work
//! on any number of tapes and need no machine to be functional, but they do not see that two ways
//! of cutting a tuple into arcs are the same; [`synchronize`] first, where that matters. Arcs with
//! different unknown symbols never read the same thing, so open machines are no special case.
//!
//! [`sequential`](crate::sequential) has the algorithms that take some tapes as the input.
//!
//! Weights count as equal if they differ by no more than rounding explains: a few units in the last
//! place of the numbers that went into them. They are never rounded to a grid.

mod determinize;
mod encode;
mod epsilon;
mod minimize;
mod parallel;
mod partition;
mod procedure;
mod push;
mod refine;
mod synchronize;

pub use determinize::determinize;
pub use encode::{Codebook, Encode, encode};
pub use epsilon::remove_epsilons;
pub(crate) use epsilon::remove_epsilons_in_place;
pub use minimize::minimize;
pub(crate) use minimize::minimize_deterministic;
pub use parallel::merge_parallel_arcs;
pub(crate) use partition::Partition;
pub use procedure::{Branch, Optimized, optimize};
pub use push::{push_to_end, push_to_start};
pub use synchronize::synchronize;
pub(crate) use synchronize::{are_in_step, put_in_step};
