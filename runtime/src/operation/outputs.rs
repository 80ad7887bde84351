//! What a look-up asks of the machine behind it.

use wmta_core::{Note, Result};

use crate::answer::{Listing, Style};
use crate::context::Context;
use crate::machine::Machine;

pub(super) trait Outputs: std::fmt::Debug + Send + Sync {
    /// At most `count` outputs.
    fn best(&self, texts: &[&str], count: usize, context: &mut Context) -> Result<Listing>;

    /// The machine of all outputs, unless a beam is to drop some.
    fn all(&self, texts: &[&str]) -> Result<Option<Machine>>;

    /// Those on the texts, which have `failed` if they have no output.
    fn notes(&self, _texts: &[&str], _failed: bool) -> Vec<Note> {
        Vec::new()
    }

    /// Appends the lines of another tool's style for a text, if it has a way that makes no tuples.
    fn write_like_flookup(
        &self,
        _text: &str,
        _count: usize,
        _style: Style,
        _lines: &mut Vec<u8>,
    ) -> Result<bool> {
        Ok(false)
    }
}
