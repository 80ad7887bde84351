//! The wmta text format: AT&T text extended to any number of tapes. See `docs/formats.md`.

mod escape;
mod header;
mod read;
mod state_names;
mod write;

pub use escape::escape;
pub(super) use header::Header;
pub(super) use read::read_body;
pub use write::write_text;

/// The fields of a line. A no-break space or another exotic blank is part of a name.
fn fields(line: &str) -> impl Iterator<Item = &str> {
    line.split([' ', '\t']).filter(|field| !field.is_empty())
}
