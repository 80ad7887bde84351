//! Finding the moves of a product at one tuple of states. Only an operand knows its weights.

mod blocks;
mod chain;
mod finder;
mod indexes;
mod lateral;
mod leader;
mod matcher;
mod operand;
mod pair;
mod pick;
mod place;
mod shortcut;
mod viable;
mod walk;

pub(super) use chain::{Chain, Span};
pub(super) use finder::BlockFinder;
pub(super) use lateral::{Lateral, Outcome};
pub(super) use leader::Leader;
pub(super) use operand::{EpsilonArcs, Operand, Outlook};
pub(super) use pair::Pair;
pub(super) use pick::Pick;
pub(super) use shortcut::Shortcut;

pub(super) use crate::support::symbol_map::{Side, SymbolMap};
