//! Numbers that compare two strings or lattices, and matrices of them.
//!
//! The methods that compose are `#[inline]`, though large. That leaves the engine to be compiled in
//! the crate that calls them, which mostly has it already, and not once more here.

pub mod edit_distance;
pub mod kernel;
pub mod matrix;
