//! The operations on relations that need no join.

pub mod cross;
mod difference;
pub mod project;
pub mod rational;

pub use difference::difference;
