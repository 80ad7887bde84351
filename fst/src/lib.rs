//! Pynini's transducers on wmta's machines: all that the Python module `wmta.pynini` does, but for its arguments.
//!
//! An [`Fst`] has two tapes of bare ids and at most one start, whose weight is one. Its operations have
//! Pynini's names and preconditions, and are run by [`wmta_runtime`].

mod best_path;
mod compose;
mod draft;
mod encode;
mod files;
mod fst;
mod map;
mod optimize;
mod paths;
mod properties;
mod random;
mod rational;
mod replace;
mod shortest;
mod string_map;
mod strings;

pub use draft::Transition;
pub use encode::Encoder;
pub use files::{Stored, Symbols};
pub use fst::{ArcType, Fst, Side};
pub use map::ArcMap;
pub use optimize::{Ambiguity, Push};
pub use paths::{Path, Paths};
pub use random::Sampling;
pub use replace::Calls;
pub use string_map::Row;
pub use strings::{Generated, TokenType};
