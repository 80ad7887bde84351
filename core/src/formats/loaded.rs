use super::AnyWmta;
use crate::{Note, Result, Setting};

/// A machine that was read, with what its reader should know about the reading.
#[derive(Debug)]
#[non_exhaustive]
pub struct Loaded<M = AnyWmta> {
    /// The machine.
    pub machine: M,
    /// Remarks for a person, a line each: above all, which reading was taken where several were
    /// plausible. They name the command line's flags, which [`ReadOptions`](super::ReadOptions) mirrors.
    pub notes: Vec<String>,
    /// The same remarks as values, for a front end with other names for its options.
    pub typed_notes: Vec<Note>,
    /// Whether the file held its weights as `f32`.
    pub has_single_precision: bool,
}

impl<M> Loaded<M> {
    pub(super) fn new(machine: M, typed_notes: Vec<Note>) -> Self {
        Self { machine, notes: with_flags(&typed_notes), typed_notes, has_single_precision: false }
    }

    /// Makes something else of what was read, and keeps the notes.
    #[doc(hidden)]
    pub fn try_map<N>(self, make: impl FnOnce(M) -> Result<N>) -> Result<Loaded<N>> {
        Ok(Loaded {
            machine: make(self.machine)?,
            notes: self.notes,
            typed_notes: self.typed_notes,
            has_single_precision: self.has_single_precision,
        })
    }
}

pub(super) fn with_flags(notes: &[Note]) -> Vec<String> {
    notes.iter().map(|note| note.worded(Setting::flag)).collect()
}
