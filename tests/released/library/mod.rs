//! The library: every public item. Algorithms run in the tropical semiring, since each further
//! one compiles them all again; `signatures` holds them to the others.

mod composition;
mod datasets;
mod drawings;
mod errors;
mod experiments;
mod expressions;
mod formats;
mod machines;
mod measures;
mod multi_tape;
mod optimize;
mod own_types;
mod rational;
mod search;
mod signatures;
mod symbols;
mod traits;
mod weights;
