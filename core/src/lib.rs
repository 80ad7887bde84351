//! What a weighted multi-tape automaton is: semirings, symbols, tuples, machines and their files.
//!
//! Depend on the `wmta` crate, which re-exports the stable part of this one.

mod algebra;
mod alphabet;
mod arcs;
mod assembler;
mod atomic_file;
mod automaton;
mod builder;
mod cycle;
mod error;
mod facts;
pub mod formats;
mod graph;
mod index;
mod limits;
mod machine;
mod memory;
mod rewrite;
pub mod semiring;
mod symbols;
mod trace;
mod trim;
mod truncation;
mod tuple;

pub use alphabet::Alphabet;
pub use arcs::{ArcList, ArcRef, StateId};
pub use automaton::Automaton;
pub use builder::Builder;
pub use cycle::Cycle;
pub use error::{Error, Result};
pub use index::IndexUsage;
pub use limits::{Limits, MAX_TAPES};
pub use machine::Wmta;
pub use symbols::{Label, SymbolTable};
pub use truncation::Truncation;
pub use tuple::Tuple;

/// Shared with the other wmta crates, and free to change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::alphabet::Relabelling;
    pub use crate::assembler::Assembler;
    pub use crate::atomic_file::write_atomically;
    pub use crate::cycle::strings_along;
    pub use crate::error::{check_tape, check_weight, excerpt};
    pub use crate::graph::{Components, Graph, Incoming};
    pub use crate::index::{NARROW, Row, StateIndex, TapeIndex};
    pub use crate::limits::Budget;
    pub use crate::memory::{keep_freed_pages, reserve_boldly};
    pub use crate::trace::{Trace, TracedState, labels_text, symbol_text};
}
