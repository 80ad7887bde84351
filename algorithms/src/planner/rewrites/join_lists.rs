//! Finite lists whose rows would multiply symbol by symbol are joined first, as tables.

use wmta_core::semiring::Commutative;
use wmta_core::{MAX_TAPES, Result};

use super::Draft;
use crate::query::{Operand, Query, describe};
use crate::rows::{self, may_be_list};
use crate::support::tracer::Tracer;

pub(super) fn apply<W: Commutative>(draft: &mut Draft<W>, tracer: &mut Tracer<W>) -> Result<bool> {
    let (query, has_fixed) = (&draft.query, draft.query.is_fixed.contains(&true));
    // In a tree, a fixed string leaves few rows that begin alike.
    if query.tapes().iter().all(|tapes| tapes.len() < 2) || (has_fixed && !draft.is_cyclic()) {
        return Ok(false);
    }
    let is_list = |&at: &usize| draft.operands[at].as_stored().is_some_and(may_be_list);
    let (lists, others): (Vec<_>, Vec<_>) = (0..draft.operands.len()).partition(is_list);
    let (names, is_all) = (query.names_of(&lists), others.is_empty() && !has_fixed);
    if !is_all && (lists.len() < 2 || names.len() > MAX_TAPES) {
        return Ok(false);
    }
    let (mut first, _) = query.part(&lists, if is_all { &query.kept } else { &names });
    first.is_fixed.fill(false);
    let machines = Vec::from_iter(lists.iter().map(|&at| draft.operands[at].machine.clone()));
    let Some(rows) = rows::join(&first, &machines, draft.limits)? else { return Ok(false) };
    let description =
        if is_all { describe::rows(query) } else { describe::rows_first(&first, &lists) };
    description.record(&rows, |_| String::from("(prefix)").into(), tracer)?;

    let tapes = Vec::from_iter(0..rows.tapes());
    let operands = [names].into_iter().chain(others.iter().map(|&at| query.operands[at].clone()));
    draft.query = match is_all {
        true => Query::numbered(vec![tapes.clone()], tapes),
        false => Query { operands: operands.collect(), ..query.clone() },
    };
    let others = others.iter().map(|&at| draft.operands[at].clone());
    draft.operands = [Operand::stored(rows)].into_iter().chain(others).collect();
    draft.is_done = is_all;
    Ok(true)
}
