//! Finding the moves of a product at one tuple of states. Only an operand knows its weights.

mod blocks;
mod bridge;
mod chain;
mod fan;
mod finder;
mod lateral;
mod operand;
mod pick;
mod place;
mod walk;

pub(super) use bridge::Bridge;
pub(super) use chain::{Chain, Span};
pub(super) use fan::Side;
pub(super) use finder::Finder;
pub(super) use operand::{Idle, Operand};
pub(super) use pick::Pick;
