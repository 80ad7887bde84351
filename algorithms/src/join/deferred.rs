//! Joins with a cycle that no acyclic operand leads. A spanning tree is joined, and each remaining
//! pair of tapes is matched as in an auto-intersection, so the result has a verdict.

use std::sync::Arc;

use wmta_core::semiring::Commutative;
use wmta_core::{Automaton, Result, StateId, Wmta};

use super::describe::{self, Description};
use super::engine::{LazyJoin, Strings};
use super::plan::{Plan, TapeId};
use super::prepared::Prepared;
use crate::auto_intersect::matching::{Matching, SoftLimits, TapePair};
use crate::auto_intersect::{Bounds, MAX_OPEN_DELAY, Verdict, sound};
use crate::support::path_counts::{Count, PathCounts, is_infinite};
use crate::support::tracer::Tracer;

pub(super) struct Deferred<W> {
    /// Its tapes are the result's, and then the others that are needed.
    tree: Prepared<W>,
    machines: Arc<[Wmta<W>]>,
    /// The tapes of the tree that must be equal.
    pairs: Vec<[usize; 2]>,
    outputs: usize,
    /// How many tapes the matching keeps.
    kept: usize,
}

/// For an operand, the least and the greatest that it can add to a delay from each state on.
type Share = (usize, Vec<[i64; 2]>);

impl<W: Commutative> Deferred<W> {
    pub fn new(mut plan: Plan, machines: &Arc<[Wmta<W>]>) -> Result<Self> {
        let (outputs, names) = (plan.query.kept.len(), 0..plan.query.names.len());
        let mut tape_of = |name: usize| {
            let kept = &mut plan.query.kept;
            kept.iter().position(|&own| own == name).unwrap_or_else(|| {
                kept.push(name);
                kept.len() - 1
            })
        };
        let pairs = plan.deferred.iter().map(|names| names.map(&mut tape_of)).collect();
        // Whether a sum over unknown symbols diverges shows only once the tapes have been matched.
        let keeps_all = !W::IDEMPOTENT && machines.iter().any(Wmta::is_open);
        let kept =
            names.filter(|_| keeps_all).map(|name| tape_of(name) + 1).fold(outputs, usize::max);
        let tree = Prepared::new(plan, Arc::clone(machines))?;
        Ok(Self { tree, machines: Arc::clone(machines), pairs, outputs, kept })
    }

    pub fn tree(&self) -> &Prepared<W> {
        &self.tree
    }

    /// Matches all pairs while the tree is built, so that each prunes for the others. Without a
    /// proof, it returns only the number of states that it built.
    pub fn at_once(
        &self,
        strings: Option<&Strings>,
        bounds: Bounds,
        tracer: &mut Tracer<W>,
    ) -> Result<Result<Verdict<W>, u64>> {
        let (lazy, plan) = (self.tree.lazy(strings, bounds.limits)?, &self.tree.layout().plan);
        let tapes = plan.query.tapes();
        let ends: Vec<[TapeId; 2]> =
            plan.deferred.iter().map(|names| names.map(|name| tapes[name][0])).collect();
        let to_match = self.pairs.iter().zip(&ends).map(|(&pair, [_, second])| {
            let labels = self.machines[second.operand].labels_on(second.tape);
            TapePair::new(lazy.alphabets(), pair, labels)
        });
        let shares: Vec<Vec<Share>> = ends.iter().map(|&ends| self.shares(ends)).collect();
        let is_bounded = |(_, ranges): &Share| ranges.iter().flatten().all(|&it| !is_infinite(it));
        let must_end = shares.iter().all(|shares| shares.iter().any(is_bounded));
        let (max_delay, soft_limits) = match must_end {
            true => (usize::MAX, SoftLimits::NONE),
            // More leftovers than the operands have arcs are a sign of growth without end.
            false => {
                let arcs: usize = self.machines.iter().map(Wmta::arc_count).sum();
                let soft_limits = SoftLimits { leftovers: 1000 + 4 * arcs, ..SoftLimits::NONE };
                (bounds.max_delay.unwrap_or(MAX_OPEN_DELAY), soft_limits)
            }
        };
        let range = Box::new(|state, pair: usize| delay_to_come(&lazy, state, &shares[pair]));
        let mut matching = Matching::new(
            &lazy,
            to_match.collect::<Result<_>>()?,
            range,
            self.kept,
            bounds.limits,
        )?;
        let cut_at = matching.build(max_delay, soft_limits);
        if cut_at.is_ok() {
            let Description { title, mut plan, state } = describe::engine(plan);
            plan.push(format!("A state of the tree is {state}."));
            tracer.record(|| {
                matching.trace(title, "a state of the tree", &|state| lazy.origin(state))
            })?;
            tracer.set_plan(plan);
        }
        match cut_at {
            Ok(None) => Ok(match matching.finish(matching.assemble()?)? {
                (machine, false) => {
                    Ok(Verdict::proved(self.outputs_of(&machine)?, matching.states_built()))
                }
                (_, true) => Err(matching.states_built()),
            }),
            Ok(Some(_)) => Ok(Err(matching.states_built())),
            Err(error) if error.is_limit() && !must_end => Ok(Err(matching.states_built())),
            Err(error) => Err(error),
        }
    }

    /// Builds and trims the tree, and then matches each pair in turn. The bounds on the delay are
    /// then as tight as can be, and the verdict can show its cycles.
    pub fn in_turn(
        &self,
        strings: Option<&Strings>,
        bounds: Bounds,
        tracer: &mut Tracer<W>,
    ) -> Result<Verdict<W>> {
        let lazy = self.tree.lazy(strings, bounds.limits)?;
        let tree = lazy.build(tracer)?;
        let mut verdict = Verdict::proved(tree, lazy.work().states);
        for &[j, k] in &self.pairs {
            verdict = verdict.and_then(|machine| sound::traced(machine, j, k, bounds, tracer))?;
        }
        verdict.and_then(|machine| Ok(Verdict::proved(self.outputs_of(machine)?, 0)))
    }

    fn outputs_of(&self, machine: &Wmta<W>) -> Result<Wmta<W>> {
        match machine.tapes() == self.outputs {
            true => Ok(machine.clone()),
            false => machine.project(&Vec::from_iter(0..self.outputs)),
        }
    }

    /// The delay still to come is what one tape has yet to read, less what the other has.
    fn shares(&self, [first, second]: [TapeId; 2]) -> Vec<Share> {
        let range = |id: TapeId, count| {
            (id.operand, PathCounts::new(&self.machines[id.operand]).range(count))
        };
        match first.operand == second.operand {
            true => vec![range(first, Count::delay(first.tape, second.tape))],
            false => vec![
                range(first, Count::length(first.tape)),
                range(second, Count::length(second.tape).negated()),
            ],
        }
    }
}

fn delay_to_come<W: Commutative>(lazy: &LazyJoin<W>, state: StateId, shares: &[Share]) -> [i64; 2] {
    lazy.with_words(state, |words| {
        // An operand that has ended has no state, and adds nothing.
        let own =
            shares.iter().filter_map(|(operand, ranges)| ranges.get(words[*operand] as usize));
        own.fold([0; 2], |[least, most], own| [least + own[0], most + own[1]])
    })
}
