//! Machines in files.
//!
//! [`Wmta`](crate::Wmta) implements `FromStr` and `Display` with the wmta text format. Use [`read`]
//! when the semiring is known only from the file.

mod any;
mod lines;
mod text;

use std::io::Read;

pub use any::{AnyWmta, SemiringName};
pub use lines::Lines;
pub use text::{escape, write_text};

use crate::Result;

/// A machine that was read, with what its reader should know about the reading.
#[derive(Debug)]
#[non_exhaustive]
pub struct Loaded {
    /// The machine.
    pub machine: AnyWmta,
    /// Remarks for a person, a line each.
    pub notes: Vec<String>,
}

/// Reads a machine in any of the built-in semirings.
///
/// # Errors
/// If the input cannot be read or is malformed. The error gives the line.
///
/// # Examples
/// ```
/// use wmta_core::{Wmta, formats, semiring::Real};
///
/// let loaded = formats::read("# wmta tapes=1 semiring=real\n0 1 a 0.5\n1\n".as_bytes())?;
/// let machine: Wmta<Real> = loaded.machine.into_typed()?;
/// # Ok::<(), wmta_core::Error>(())
/// ```
pub fn read(input: impl Read) -> Result<Loaded> {
    let mut lines = Lines::new(input);
    let mut notes = Vec::new();
    let header = text::Header::find(&mut lines)?.unwrap_or_else(|| {
        notes.push("the file is empty, so it is the empty machine".into());
        text::Header::default()
    });
    let machine = crate::for_semiring!(header.semiring()?, W => text::read_body::<W>(&header, &mut lines)?.into());
    Ok(Loaded { machine, notes })
}
