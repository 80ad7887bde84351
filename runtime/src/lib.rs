//! Machines and operations in a semiring that is chosen at run time: the one layer under the command
//! line and the experiments. The algorithms are compiled here, once for each built-in semiring.
//!
//! Depend on the `wmta` crate, which re-exports the stable part of this one.

mod answer;
mod comparison;
mod context;
mod machine;
mod models;
mod operand;
mod operation;
mod room;
mod rules;
mod scores;
mod script;
mod weight;

pub use answer::{Answer, Listing, Printers, Style, decision_as_json, pair_test_as_json};
pub use comparison::{Alignment, Comparison, Item, ItemSource, Items, LibsvmLabels};
pub use context::{Context, Statistics};
pub use machine::{Machine, Summary};
pub use models::Texts;
pub use operand::Operand;
pub use operation::{
    ApplyOptions, AutoIntersectMethod, AutoIntersectOptions, Batch, BestOptions,
    ComposeIntersectOptions, ComposeOptions, CrossMethod, IntersectMethod, IntersectOptions,
    JoinOptions, Lookup, MapOptions, NgramOptions, Operation, PushLabelsOptions, ReplaceOptions,
    RewriteOptions, SampleOptions, SequentialOptions, SpecialSymbols, TestOptions, TotalOptions,
    TrainOptions, Training, TupleOptions,
};
pub use rules::Rules;
pub use scores::Scores;
pub use script::{Script, ScriptOptions};
pub use weight::Weight;
#[cfg(feature = "reports")]
pub use wmta_reports::Stage;
