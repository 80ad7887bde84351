//! The Xerox notation, replace rules, the scripts of foma and HFST, lexc lexicons and two-level rules.
//!
//! Depend on the `wmta` crate, which re-exports the stable part of this one.

pub mod expression;
pub mod twolc;

mod algebra;
mod evaluate;
mod grammar;
mod lexc;
mod network;
mod options;
mod rules;
mod script;
mod session;
mod stages;
mod syntax;
mod two_level;
mod value;

pub use grammar::{Derivations, Grammar};
pub use options::{Dialect, Options};
#[doc(hidden)]
pub use script::begins_statement;
