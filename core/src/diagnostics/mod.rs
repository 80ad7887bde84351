//! What an operation has to say besides its result: errors, their reasons, notes, and its steps.

mod cycle;
mod error;
mod excerpt;
mod note;
pub mod place;
mod trace;
mod truncation;
mod witness;

pub use cycle::Cycle;
pub use error::{Error, Result, check_tape, check_weight, weight_of_cost};
pub(crate) use error::{check_equal_tapes, check_tape_count};
pub use excerpt::excerpt;
pub use note::{Advice, Note, NoteKind, Setting};
pub use trace::{Move, TakenArc, Trace, TracedState, labels_text, symbol_text};
pub use truncation::Truncation;
pub use witness::{Violation, Witness};
