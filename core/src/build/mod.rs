//! Making machines: from states and arcs, and from other machines in linear time.

mod algebra;
mod assembler;
mod builder;
mod rewrite;
pub mod sort;
mod trim;

pub use assembler::{Assembler, SpareColumns};
pub use builder::Builder;
