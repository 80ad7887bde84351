//! Showing things: drawings of machines; the record of a run, and the tables, plots and page drawn from it alone.

mod draw;
mod folder;
mod grid;
mod host;
mod number;
mod page;
mod plot;
pub mod record;
mod samples;
mod tables;
pub mod view;

pub use draw::Drawing;
pub use folder::Folder;
pub use record::Record;
pub use tables::terminal_report;

#[doc(hidden)]
pub use {number::three_digits, samples::median_and_spread};
