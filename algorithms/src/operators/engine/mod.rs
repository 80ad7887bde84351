//! The general engine: the join of any tree, as a lazy machine.
//!
//! A state has a state of each operand, a position for each tape of a fixed name, a leftover for
//! each tape of a led one, and the bits of a filter. Each tuple of paths must give one path:
//!
//! - Within a tree, a *block* is a connected set of operands that read the same symbols together.
//!   The two-way sequence filter orders them, once for each member against all before it: after a
//!   member has begun a block, those before it may move only in a block that it is in.
//! - Between groups, the state alone decides whose turn it is. That group moves, or ends.
//!
//! Each name has one alphabet, which is that of its first tape. If an operand is open, all names have the
//! alphabet of every symbol that is known, and unknown labels number the other symbols of one move.

mod layout;
mod lazy;
mod moves;
mod operand;
mod prepared;
mod schedule;

pub(crate) use layout::{Layout, Strings};
pub use lazy::LazyJoin;
pub(crate) use lazy::Part;
pub(crate) use prepared::PreparedJoin;
