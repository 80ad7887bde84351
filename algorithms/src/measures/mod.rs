//! Numbers that compare two strings or lattices, and matrices of them.

pub mod edit_distance;
pub mod kernel;
pub mod matrix;
