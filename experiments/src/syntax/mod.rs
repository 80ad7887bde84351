//! The parts of a RON text, which know their places in it.

mod count;
mod piece;

pub(crate) use count::Count;
pub(crate) use piece::*;
