//! The product of all operands and strings, built or searched state by state. It answers every query
//! whose join is a tree.

use wmta_core::semiring::Commutative;
use wmta_core::{Result, StateId, Wmta};

use super::chain::Chain;
use super::{BoundQuery, Goal, Tuples};
use crate::compose::{Cache, Composer};
use crate::query::describe;
use crate::search::{self, Beam, Bound};
use crate::support::tracer::Tracer;

/// The trimmed result, in which each tuple weighs `weight` times as much. A chain has a fixed name unless
/// that weight is one.
pub(crate) fn build<W: Commutative>(
    query: &BoundQuery<'_, W>,
    chain: Option<&Chain>,
    weight: W,
    tracer: &mut Tracer<W>,
) -> Result<Wmta<W>> {
    let Some(chain) = chain else {
        let lazy = query.join.lazy(Some(query.strings), query.goal.limits)?.times(weight);
        return lazy.build(tracer).inspect(|_| query.add_work(lazy.work()));
    };
    let (acceptors, title) = (chain.acceptors(query, weight)?, describe::title(query.join.query()));
    let composer = Composer::new().limits(query.goal.limits);
    let (machine, work) =
        chain.product(query, &acceptors).traced(&composer, &title, tracer, None)?;
    tracer.set_plan(describe::chain(chain.order.iter().map(|link| link.0)));
    query.add_work(work);
    Ok(machine)
}

/// Searches best first, guided by the operands' own distances to their ends; or sums over the states that
/// can be reached.
pub(crate) fn search<W: Commutative>(
    query: &BoundQuery<'_, W>,
    chain: Option<&Chain>,
    allowance: Option<usize>,
) -> Result<Tuples<W>> {
    let goal = Goal { limits: query.limits(allowance), ..query.goal };
    let has_strings = query.positions().next().is_some()
        || query.join.operands.iter().any(|it| it.scores().is_some());
    // Between lattices, nearly every state is better than the best path, and a sum holds no arcs.
    let sums = goal.is_total() && chain.is_some() && !has_strings;
    let is_guided = goal.is_by_best_path::<W>() && goal.beam.is_none() && !sums;
    let bound = is_guided.then(|| query.join.bound()).flatten();
    let Some(chain) = chain.filter(|_| goal.beam.is_none() || !has_strings) else {
        return in_general_engine(query, goal, bound.as_ref().map(|it| it as _));
    };
    let (acceptors, composer) = (chain.acceptors(query, W::one())?, Composer::new());
    let lazy = chain
        .product(query, &acceptors)
        .lazy(&composer.cache(Cache::Nothing).limits(goal.limits))?;
    let mut places = vec![0; chain.order.len()];
    chain.order.iter().zip(0..).for_each(|(link, place)| places[link.0] = place);
    let answer = match bound {
        _ if sums => search::total_within(&lazy, goal.limits).map(Goal::of_total),
        None => goal.answer_in_beam(&lazy),
        Some(bound) => {
            let in_order = |states: &[u32]| {
                bound(&smallvec::SmallVec::<[u32; 8]>::from_iter(
                    places.iter().map(|&it| states[it]),
                ))
            };
            goal.answer(&lazy, Some(&|state| lazy.with_states(state, in_order)))
        }
    };
    query.add_work(lazy.work());
    answer
}

/// A bound for a state of the general engine, from its words.
type WordBound<'a, W> = &'a dyn Fn(&[u32]) -> W;

/// The part of the product that stays in a beam. Paths compete if they have read as many symbols of the strings, and as
/// many frames of the matrices.
pub(crate) fn in_beam<W: Commutative>(
    query: &BoundQuery<'_, W>,
    goal: Goal,
    beam: Beam,
) -> Result<Wmta<W>> {
    let (lazy, join) = (query.join.lazy(Some(query.strings), goal.limits)?, query.join);
    let frames = join
        .operands
        .iter()
        .enumerate()
        .filter_map(|(slot, it)| Some((slot, it.scores()?.frames())));
    let slots =
        Vec::from_iter(join.layout.fixed().map(|(.., slot)| (slot, usize::MAX)).chain(frames));
    // An operand that has ended has no state.
    let read =
        |words: &[u32]| slots.iter().map(|&(slot, last)| last.min(words[slot] as usize)).sum();
    let stage = |state: StateId| lazy.with_words(state, read);
    let pruned = beam.prune(&lazy, slots.first().map(|_| &stage as _), goal.limits);
    query.add_work(lazy.work());
    pruned
}

pub(super) fn in_general_engine<W: Commutative>(
    query: &BoundQuery<'_, W>,
    goal: Goal,
    bound: Option<WordBound<'_, W>>,
) -> Result<Tuples<W>> {
    if let Some(beam) = goal.beam {
        return goal.answer(&in_beam(query, goal, beam)?, None);
    }
    let lazy = query.join.lazy(Some(query.strings), goal.limits)?;
    let bound = bound.map(|bound| {
        let lazy = &lazy;
        move |state: StateId| lazy.with_words(state, bound)
    });
    let answer = goal.answer(&lazy, bound.as_ref().map(|it| it as Bound<'_, W>));
    query.add_work(lazy.work());
    answer
}
