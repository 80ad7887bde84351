//! A lazy operand is built whole where a cycle needs a stored one: to lead, to be a list, or to bound its leftovers.

use wmta_core::Result;
use wmta_core::semiring::Commutative;

use super::Draft;
use crate::query::{JoinTree, Operand, Operands};
use crate::support::tracer::Tracer;

pub(super) fn flags<W: Commutative>(draft: &mut Draft<W>, _: &mut Tracer<W>) -> Result<bool> {
    Ok(draft.is_cyclic() && materialize(draft, Operand::has_flags)?)
}

/// A back-off model has an arc for each state and symbol then, so this is the last resort.
pub(super) fn special_symbols<W: Commutative>(
    draft: &mut Draft<W>,
    _: &mut Tracer<W>,
) -> Result<bool> {
    let is_special = |operand: &Operand<W>| operand.special().is_some() || operand.is_stand_in();
    let tree = || JoinTree::new(draft.query.clone(), &Operands(&draft.operands), 0);
    let is_needed = draft.operands.iter().any(is_special) && !tree().deferred.is_empty();
    Ok(is_needed && materialize(draft, is_special)?)
}

fn materialize<W: Commutative>(
    draft: &mut Draft<W>,
    is_wanted: fn(&Operand<W>) -> bool,
) -> Result<bool> {
    let mut wanted = draft.operands.iter_mut().filter(|operand| is_wanted(operand));
    wanted.try_fold(false, |_, operand| {
        operand.materialized(draft.limits).map(|it| *operand = it).map(|()| true)
    })
}
