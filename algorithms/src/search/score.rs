//! The order of answers: by weight, and of equal weights the shorter first.

use wmta_core::internal::checkpoint;
use wmta_core::semiring::Semiring;
use wmta_core::{ArcRef, Result, StateId, Tuple, Wmta};

use crate::rows::Buckets;
use crate::support::weights::Ranked;

/// The weight of a path and the symbols on all its tapes. The least is best.
pub(crate) type Score<W> = (Ranked<W>, u32);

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
    // Few arcs are on best paths, so only those are turned round.
    let (mut targets, mut ways) = (Vec::new(), Vec::new());
    for state in machine.states() {
        checkpoint(state.index() + 1)?;
        for arc in
            machine.arcs(state).filter(|arc| is_best(arc.weight() * onward(arc.target()), state))
        {
            targets.push(arc.target().number());
            ways.push((state, length(arc)));
        }
    }
    let (incoming, mut fewest) =
        (Buckets::new(&targets, machine.state_count()), vec![None; machine.state_count()]);
    // An arc has at most a symbol on each tape, so the states wait in a ring of so many lengths.
    let mut waiting = vec![Vec::new(); machine.tapes() + 1];
    let ends = machine.final_states().filter(|&(state, weight)| is_best(weight, state));
    waiting[0].extend(ends.map(|(state, _)| state));
    let (ring, mut symbols) = (waiting.len(), 0);
    while waiting.iter().any(|states| !states.is_empty()) {
        while let Some(state) = waiting[symbols % ring].pop() {
            if fewest[state.index()].is_none() {
                fewest[state.index()] = Some(symbols as u32);
                for &way in &incoming.rows[incoming.range(state.number())] {
                    let (source, length) = ways[way as usize];
                    waiting[(symbols + length as usize) % ring].push(source);
                }
            }
        }
        symbols += 1;
    }
    Ok(fewest.into_iter().map(Option::unwrap_or_default).collect())
}
