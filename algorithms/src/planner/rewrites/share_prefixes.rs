//! On a cycle, and for many inputs, the operands are trimmed and their common prefixes merged. Two lists with a
//! chain of arcs for each row would otherwise pair each chain with all that begin alike.

use wmta_core::semiring::Commutative;
use wmta_core::{Result, Wmta};

use super::Draft;
use crate::planner::Purpose;
use crate::query::Operand;
use crate::support::prefixes::share_prefixes;
use crate::support::tracer::Tracer;

pub(super) fn apply<W: Commutative>(draft: &mut Draft<W>, tracer: &mut Tracer<W>) -> Result<bool> {
    let is_wanted = draft.purpose == Purpose::ManyInputs || draft.is_cyclic();
    // What a special symbol matches depends on the other arcs of its state, also on dead ends.
    let can_change = |it: &Operand<W>| is_wanted && it.special().is_none() && !it.is_stand_in();
    for (operand, number) in draft.operands.iter_mut().zip(1..).filter(|it| can_change(it.0)) {
        let shared = shared_prefixes(&operand.machine, number, tracer)?;
        *operand = if operand.has_flags() {
            Operand::obeying_flags(shared)
        } else {
            Operand::stored(shared)
        };
    }
    Ok(is_wanted)
}

/// For the operand of this number, counting from 1.
pub(crate) fn shared_prefixes<W: Commutative>(
    given: &Wmta<W>,
    number: usize,
    tracer: &mut Tracer<W>,
) -> Result<Wmta<W>> {
    let used = share_prefixes(&given.trim())?;
    if tracer.is_on()
        && (given.arc_list() != used.arc_list() || given.state_count() != used.state_count())
    {
        let title = format!("T{number}, trimmed and with its common prefixes merged");
        tracer.record_machine([&title, "What follows uses these states."], &used, |_| {
            format!("(T{number})").into()
        })?;
    }
    Ok(used)
}
