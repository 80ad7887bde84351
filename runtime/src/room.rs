//! Refusing what would not fit in memory, before any of it is made.

use wmta_algorithms::search::AnswerBudget;
use wmta_core::internal::Budget;
use wmta_core::{Limits, Result};

/// For the symbols of many answers together. A lower limit that was set is one for each.
pub(crate) fn room_in_memory(limits: Limits) -> AnswerBudget {
    let [default, set] = [Limits::default(), limits].map(AnswerBudget::new);
    if set.most() > default.most() { set } else { default }
}

/// Each symbol of a text becomes a state, or a symbol of an answer.
#[inline]
pub(crate) fn check_length(text: &str, limits: Limits) -> Result<()> {
    const ALWAYS_FITS: usize = 1 << 16;
    if text.len() < ALWAYS_FITS {
        return Ok(());
    }
    let budget = Budget { states: 0, arcs: room_in_memory(limits).most() };
    budget.check_work(text.len(), "bytes in one text")
}
