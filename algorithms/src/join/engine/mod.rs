//! The join of any plan, as a lazy machine.
//!
//! A state has a state of each operand, a position for each tape of a fixed name, a leftover for
//! each tape of a led one, and the bits of a filter. Each tuple of paths must give one path:
//!
//! - Within a tree, a *block* is a connected set of operands that read the same symbols together.
//!   The two-way sequence filter orders them, once for each member against all before it: after a
//!   member has begun a block, those before it may move only in a block that it is in.
//! - Between groups, the state alone decides whose turn it is. That group moves, or ends.
//!
//! Only `lazy.rs` knows the weights.

mod layout;
mod lazy;
mod moves;
mod operand;
mod schedule;
mod symbols;

pub(super) use layout::Layout;
pub use lazy::LazyJoin;
pub(crate) use symbols::Strings;
pub(super) use symbols::SymbolMap;
