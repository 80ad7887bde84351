//! The wmta text format: AT&T text extended to any number of tapes. See `docs/formats.md`.

mod draft;
mod files;
mod header;
mod read;
mod write;

pub(super) use draft::Draft;
pub(super) use header::{FirstLine, Header};
pub(super) use read::read_body;

/// The fields of a line. A no-break space or another exotic blank is part of a name.
fn fields(line: &str) -> impl DoubleEndedIterator<Item = &str> {
    line.split([' ', '\t']).filter(|field| !field.is_empty())
}
