//! The cross product: every tuple of one machine paired with every tuple of another.
//!
//! Kempe, Guingne and Nicart (2004), sections 4.2 and 6.1, give two algorithms. [`pc()`] reads one
//! tuple after the other, and its result is as small as its operands. [`pa()`] reads them side by
//! side, which keeps paths short and the tapes in step, but can multiply the sizes.

pub(crate) mod pa;
pub(crate) mod pc;
mod strings;

pub use pa::pa;
pub use pc::pc;
pub use strings::strings;
