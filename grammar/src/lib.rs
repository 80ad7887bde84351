//! The Xerox notation, replace rules, the scripts of foma and HFST and lexc lexicons.
//!
//! Depend on the `wmta` crate, which re-exports the stable part of this one.

pub mod expression;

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
mod value;

pub use grammar::{Derivations, Grammar};
pub use options::{Dialect, Options};
#[doc(hidden)]
pub use script::begins_statement;
