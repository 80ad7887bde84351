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

    /// The lines for the first `count` outputs of a text, and the number of all, if they are found
    /// without a search. That makes no tuple. Nothing that goes wrong is told, since `best` will tell it.
    fn printed(&self, _text: &str, _count: usize, _style: Style) -> Option<(String, usize)> {
        None
    }
}
