//! The order of answers: by weight, and of equal weights the shorter first.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use wmta_core::internal::checkpoint;
use wmta_core::semiring::Semiring;
use wmta_core::{ArcRef, Result, StateId, Tuple, Wmta};

use crate::support::weights::Ranked;

/// The weight of a path and the symbols on all its tapes. The least is best.
pub(super) type Score<W> = (Ranked<W>, u32);

pub(super) fn score<W: Semiring>(tuple: &Tuple<W>) -> Score<W> {
    (Ranked(tuple.weight()), tuple.strings().iter().map(Vec::len).sum::<usize>() as u32)
}

#[inline]
pub(super) fn length<W: Semiring>(arc: ArcRef<'_, W>) -> u32 {
    arc.labels().filter(|label| !label.is_epsilon()).count() as u32
}

/// For each state, the fewest symbols on a path to an end; or on a best one, given their weights.
pub(super) fn fewest_symbols<W: Semiring>(
    machine: &Wmta<W>,
    to_end: Option<&[W]>,
) -> Result<Vec<u32>> {
    let onward = |state: StateId| to_end.map_or(W::one(), |best| best[state.index()]);
    let is_best = |weight: W, state| {
        !weight.is_zero() && (to_end.is_none() || weight.approx_eq(onward(state)))
    };
    let (incoming, mut fewest) = (machine.graph().incoming(), vec![None; machine.state_count()]);
    let ends = machine.final_states().filter(|&(state, weight)| is_best(weight, state));
    let mut queue: BinaryHeap<Reverse<(u32, StateId)>> =
        ends.map(|(state, _)| Reverse((0, state))).collect();
    let mut steps = 0;
    while let Some(Reverse((symbols, state))) = queue.pop() {
        if fewest[state.index()].is_some() {
            continue;
        }
        fewest[state.index()] = Some(symbols);
        steps += 1;
        checkpoint(steps)?;
        for (source, arc) in incoming.of(state).filter(|it| fewest[it.0.index()].is_none()) {
            let arc = machine.arc_list().get(arc);
            if is_best(arc.weight() * onward(state), source) {
                queue.push(Reverse((symbols.saturating_add(length(arc)), source)));
            }
        }
    }
    Ok(fewest.into_iter().map(Option::unwrap_or_default).collect())
}
