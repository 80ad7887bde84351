//! Two-level rules as acceptors of letters, which are feasible pairs or tuples. Nothing here knows text.

mod compiler;
mod conflicts;
mod evaluate;
mod forbid;
mod machines;
mod terms;

use wmta_core::Limits;
use wmta_core::internal::Budget;

pub(crate) use compiler::{Case, Claim, compile};
pub use machines::{analyser, intersected, machine, of_machines, to_machines};
pub(crate) use terms::{Id, LetterSet, Term, Terms};

use crate::network::Bounds;

pub(crate) fn bounds(limits: Limits) -> Bounds {
    Bounds {
        budget: Budget::new(limits.or_at_most(5_000_000, 50_000_000), 64, 24),
        gives_up: false,
    }
}
