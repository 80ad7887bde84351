//! Showing things: drawings of machines; the record of a run, and the tables, plots and page drawn from it alone.
//!
//! Depend on the `wmta` crate, which re-exports the stable part of this one.

mod comparison;
mod draw;
mod exhibit;
mod figure;
mod folder;
mod grid;
mod host;
mod number;
mod outcome;
mod page;
mod plot;
pub mod record;
mod samples;
mod stage;
mod steps;
mod tables;
mod text;
pub mod view;
mod walkthrough;

pub use draw::Drawing;
pub use folder::Folder;
pub use record::Record;
pub use stage::Stage;

/// Shared with the other wmta crates, and free to change in any release.
#[doc(hidden)]
pub use {
    comparison::Comparison,
    figure::Figure,
    folder::RECORD_FILE,
    number::{three_digits, totals_agree},
    plot::curve,
    steps::steps,
    tables::terminal_report,
    text::plain,
    walkthrough::Walkthrough,
};
