//! The operations on relations that need no join.

pub mod cross;
mod difference;
pub mod map;
pub mod project;
pub mod rational;
pub mod replace;
pub mod term;

pub(crate) use difference::all_strings;
pub use difference::{complement, difference};
