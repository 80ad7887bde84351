//! The cost model: which operators get a query, in what order, and for how long. It runs nothing.
//!
//! Costs are in steps of the sweep's inner loop. A sweep's cost is known beforehand, and a search's is not. So a
//! search goes first, with an allowance that is a fraction of what the next operator would need. The time
//! is then within a constant factor of the better of the two.

use wmta_core::Label;
use wmta_core::semiring::Commutative;

use super::plan::{Operator, PhysicalPlan, Step};
use super::{PreparedQuery, Purpose};
use crate::operators::factors::Estimate;
use crate::operators::frames::Decoding;
use crate::operators::lookup::Lookup;
use crate::operators::{BoundQuery, Goal, Search};
use crate::rows::is_long_list;
use crate::search::Distinct;

/// What a state of the product costs for each operand, and an arc of the trellis.
const STEPS_PER_STATE: usize = 2000;
const STEPS_PER_EDGE: usize = 20;
/// What it costs to arrange an arc for look-up.
const STEPS_PER_ARC: usize = 40;
/// What an arc adds to the search for a machine's distances to its end, which guide that of the product.
const STEPS_PER_DISTANCE: usize = 200;
/// A search that gives up has taken this share of the next operator's time.
const SHARE: usize = 4;
/// For each symbol and each output that is asked for, the walk may try this many arcs, up to this many outputs.
const WALKED_PER_OUTPUT: usize = 16;
const MOST_OUTPUTS: usize = 512;
/// What each search of a cycle may take before the join is built.
const STATES_ON_A_CYCLE: usize = 1 << 18;

pub(super) fn choose<W: Commutative>(
    prepared: &PreparedQuery<W>,
    query: &BoundQuery<'_, W>,
) -> PhysicalPlan {
    let (goal, mut plan) = (query.goal, PhysicalPlan::new());
    let mut add = |operator, estimate, allowance| plan.push(Step { operator, estimate, allowance });
    let may_use = |search: Search| goal.search == Search::Auto || goal.search == search;
    let is_auto = goal.search == Search::Auto;
    if prepared.deferred.is_some() {
        if goal.is_by_best_path::<W>() && goal.beam.is_none() {
            add(Operator::Leftovers, None, Some(STATES_ON_A_CYCLE));
        }
        add(Operator::Build, None, None);
        return plan;
    } else if query.join.operands.iter().any(|it| it.scores().is_some()) {
        if is_auto && Decoding::of(query.join).is_some() {
            add(Operator::Frames, None, None);
        }
        add(Operator::Product, None, None);
        return plan;
    } else if is_its_only_operand(query) {
        add(Operator::Scan, None, None);
        return plan;
    }

    // The product is tried first only if its allowance could take it to the end of a string.
    let shortest_search = query.positions().max().unwrap_or(0);
    let operands = &query.join.operands;
    let distances =
        operands.iter().filter(|it| it.needs_distances()).map(|it| it.machine.arc_count());
    let distances = STEPS_PER_DISTANCE * distances.sum::<usize>();
    let try_product = |steps: usize| {
        let states = (steps / SHARE).saturating_sub(distances) / (STEPS_PER_STATE * operands.len());
        Some(states).filter(|&it| is_auto && it >= shortest_search.max(1))
    };
    let mut sweep = prepared.sweep.steps(query).filter(|_| may_use(Search::Sweep));
    if let Some(lookup) = prepared.lookup.as_ref().filter(|it| it.is_model()) {
        if lookup.machine.tapes() == 1 && may_use(Search::DepthFirst) {
            add(Operator::DepthFirst, None, None);
        }
        // In a beam, the states that a path backs off through would compete with it.
        if goal.beam.is_none() && may_use(Search::Trellis) {
            add(Operator::Trellis, None, None);
        }
    } else if let Some(lookup) = &prepared.lookup {
        let preparing = STEPS_PER_ARC * lookup.machine.arc_count();
        if let Some(states) = try_product(preparing).filter(|_| {
            prepared.purpose != Purpose::ManyInputs && !lookup.is_prepared() && goal.beam.is_none()
        }) {
            add(Operator::Product, None, Some(states));
        }
        if goal.distinct == Distinct::Tuples && goal.beam.is_none() && may_use(Search::DepthFirst) {
            if is_auto && lookup.machine.tapes() > 1 && is_long_list(&lookup.machine) {
                add(Operator::RowIndex, None, None);
            }
            let goal = if is_auto { goal } else { Goal { count: usize::MAX, ..goal } };
            add(
                Operator::DepthFirst,
                None,
                Some(depth_first_steps(lookup, query.string(lookup.name), goal)),
            );
        }
        if !lookup.obeys_flags() && may_use(Search::Trellis) {
            // A sweep alone gives a total or one tuple. More take a search of the product besides.
            let sweep = sweep.filter(|_| goal.count == 1);
            add(Operator::Trellis, None, sweep.map(|steps| (steps / STEPS_PER_EDGE).max(1 << 12)));
        }
    } else {
        let states = query.join.operands.iter().map(|it| it.machine.state_count());
        let product = states.chain(query.positions()).fold(STEPS_PER_STATE, usize::saturating_mul);
        let factors = may_use(Search::Factors)
            .then(|| prepared.factorization(goal)?.estimate(query))
            .flatten();
        let factors = factors.filter(|it| !is_auto || it.setup < product);
        let before_sweep = factors.filter(|it| sweep.is_none_or(|sweep| it.setup < sweep));
        if let Some(states) = before_sweep.map(|it| it.setup).or(sweep).and_then(try_product) {
            add(Operator::Product, None, Some(states));
        }
        let first_try = before_sweep.zip(sweep);
        if let Some((Estimate { setup, per_state, .. }, sweep)) = first_try {
            add(Operator::Factors, Some(setup), Some(sweep / per_state));
        }
        // A sweep gives up where the operands' join is too large to build.
        if let Some(Estimate { setup, per_state, setup_on_whole_host }) = factors {
            sweep.take().into_iter().for_each(|steps| add(Operator::Sweep, Some(steps), None));
            let allowance =
                Some(product / per_state).filter(|&it| is_auto && it < u32::MAX as usize);
            if let Some(on_whole_host) = setup_on_whole_host {
                if first_try.is_none_or(|(_, sweep)| sweep < on_whole_host / SHARE) {
                    add(Operator::Factors, Some(setup), Some(on_whole_host / SHARE / per_state));
                }
                add(Operator::FactorsOnWholeHost, Some(on_whole_host), allowance);
            }
            add(Operator::Factors, Some(setup), allowance);
        }
    }
    sweep.into_iter().for_each(|steps| add(Operator::Sweep, Some(steps), None));
    add(Operator::Product, None, None);
    plan
}

/// The walk gives up early where the trellis can take over, and otherwise after work in proportion to the machine.
#[inline]
pub(super) fn depth_first_steps<W: Commutative>(
    lookup: &Lookup<W>,
    string: &[Label],
    goal: Goal,
) -> usize {
    let is_patient = lookup.obeys_flags() || !W::IDEMPOTENT || goal.count >= MOST_OUTPUTS;
    let outputs = if is_patient { MOST_OUTPUTS } else { goal.count + 1 };
    WALKED_PER_OUTPUT * outputs * (string.len() + 1)
        + if is_patient { 2 * lookup.machine.arc_count() } else { 0 }
}

/// It also gives up after so many whole paths, as a model that backs off through ε has for any sentence. A search
/// then follows only the best of those that meet.
#[inline]
pub(super) fn depth_first_paths<W: Commutative>(goal: Goal) -> usize {
    let has_search = W::IDEMPOTENT && goal.search == Search::Auto && goal.count < MOST_OUTPUTS;
    if has_search { WALKED_PER_OUTPUT * (goal.count + 1) } else { usize::MAX }
}

fn is_its_only_operand<W: Commutative>(query: &BoundQuery<'_, W>) -> bool {
    let own = query.join.query();
    matches!(&own.operands[..], [names] if *names == own.kept && names.len() == own.names.len())
        && !own.is_fixed.contains(&true)
}
