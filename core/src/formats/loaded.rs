use super::AnyWmta;
use crate::{Note, Result};

/// A machine that was read, with what its reader should know about the reading.
#[derive(Debug)]
#[non_exhaustive]
pub struct Loaded<M = AnyWmta> {
    /// The machine.
    pub machine: M,
    /// Remarks for a person: above all, which reading was taken where several were plausible.
    pub notes: Vec<Note>,
    /// Whether the file held its weights as `f32`.
    pub has_single_precision: bool,
}

impl<M> Loaded<M> {
    pub(super) fn new(machine: M, notes: Vec<Note>) -> Self {
        Self { machine, notes, has_single_precision: false }
    }

    /// Makes something else of what was read, and keeps the notes.
    #[doc(hidden)]
    pub fn try_map<N>(self, make: impl FnOnce(M) -> Result<N>) -> Result<Loaded<N>> {
        Ok(Loaded {
            machine: make(self.machine)?,
            notes: self.notes,
            has_single_precision: self.has_single_precision,
        })
    }
}
