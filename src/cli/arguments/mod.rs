//! The groups of flags that several commands share.

mod count;
mod explain;
mod filter;
mod join;
mod limits;
mod matrix;
mod plan;
mod reading;
mod result;
mod rows;
mod rules;
mod script;
mod sequential;
mod special;
mod style;
mod tapes;
mod text;
mod verdict;

pub use count::at_least_one;
pub use explain::ExplainArgs;
pub use filter::Filter;
pub use join::{BeamArgs, JoinArgs, OptionalJoinArgs};
pub use limits::LimitArgs;
pub use matrix::{MatrixArgs, tab_separated};
pub use plan::PlanArgs;
pub use reading::{ReadArgs, With, names_kinds_of_labels};
pub use result::{OutputArgs, ResultArgs};
pub use rows::RowArgs;
pub use rules::{RuleArgs, read_rules};
pub use script::{ScriptArgs, Source, read_script};
pub use sequential::SequentialArgs;
pub use special::SpecialArgs;
pub use style::StyleArgs;
pub use tapes::{Stage, Tape, TapeCouple, TapeJoin, indices};
pub use text::{TextArgs, tokens};
pub use verdict::VerdictArgs;
