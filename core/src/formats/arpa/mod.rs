//! ARPA files, which list the n-grams of a back-off model with logarithms to the base 10. See `docs/formats.md`.

mod read;
mod write;

pub(super) use read::read;
pub(super) use write::write;

/// The line with which a model begins. Any text may stand before it.
pub(super) const FIRST_LINE: &str = r"\data\";
const LAST_LINE: &str = r"\end\";
/// The logarithm that stands for a probability of zero.
const NEVER: f64 = -99.0;
