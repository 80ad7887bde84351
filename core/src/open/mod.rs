//! The open alphabet: machines that speak of every symbol that they do not know.
//!
//! An open machine has one set of known symbols for all its tapes. On an arc, a tape holds ε, a
//! known symbol, or unknown number i. Equal numbers are one symbol and different numbers are
//! different symbols, so arcs with different labels never read the same thing. An algorithm that
//! takes an arc's labels as one letter is therefore right as it stands. The others need what is
//! here: agreeing on what is known, and the cases of unknown symbols that come together.

mod cases;
mod foreign_names;
mod known;
mod normal_form;
mod widening;

pub use cases::{EqualityCases, Instances, renumber};
pub(crate) use foreign_names::KnownFrom;
pub use known::{KnownSymbols, agree};
pub(crate) use normal_form::normalize;
pub use widening::{Widening, expand_unknown_symbols};
