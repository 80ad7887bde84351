//! Joins with a cycle that no acyclic operand leads. A spanning tree is joined, and each remaining
//! pair of tapes is matched as in an auto-intersection, so the result has a verdict.

use std::sync::Arc;

use wmta_core::semiring::Commutative;
use wmta_core::{Automaton, Limits, Result, StateId, Tuple, Wmta};

use super::engine::{LazyJoin, PreparedJoin, Strings};
use super::{Attempt, BoundQuery, Goal, Stop, Tuples, optional};
use crate::auto_intersect::matching::{LazyMatching, Matching, SoftLimits, TapePair};
use crate::auto_intersect::{Bounds, MAX_OPEN_DELAY, Verdict, sound};
use crate::query::describe::{self, Description};
use crate::query::{JoinTree, Operand, Operands, Query, Role, TapeId};
use crate::search::{self, Distinct};
use crate::support::path_counts::{Count, PathCounts, is_infinite};
use crate::support::tracer::Tracer;

/// Each try at a cycle without a leader can take a million states, so not every name gets one.
const MAX_VARIANTS: usize = 6;

pub(crate) struct Deferred<W> {
    query: Query,
    /// Its tapes are the result's, and then the others that are needed. All its operands are stored.
    pub tree: PreparedJoin<W>,
    /// The tapes of the tree that must be equal.
    pairs: Vec<[usize; 2]>,
    /// How many tapes the matching keeps.
    kept: usize,
}

/// For an operand, the least and the greatest that it can add to a delay from each state on.
type Share = (usize, Vec<[i64; 2]>);

impl<W: Commutative> Deferred<W> {
    /// A `variant` above 0 cuts the cycles in other places.
    pub fn new(query: Query, operands: &Arc<[Operand<W>]>, variant: usize) -> Result<Self> {
        let mut plan = JoinTree::new(query.clone(), &Operands(operands), variant);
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
        let keeps_all = !W::IDEMPOTENT && operands.iter().any(Operand::is_open);
        let kept =
            names.filter(|_| keeps_all).map(|name| tape_of(name) + 1).fold(outputs, usize::max);
        Ok(Self { query, tree: PreparedJoin::of_tree(plan, Arc::clone(operands))?, pairs, kept })
    }

    /// The result. Where the first try proves nothing, the cycles are cut in other places.
    pub fn verdict(
        &self,
        strings: &dyn Fn(&PreparedJoin<W>) -> Option<Strings>,
        bounds: Bounds,
        tracer: &mut Tracer<W>,
    ) -> Result<Verdict<W>> {
        let states_built = match self.at_once(strings(&self.tree).as_ref(), bounds, tracer)? {
            Ok(verdict) => return Ok(verdict),
            Err(states_built) => states_built,
        };
        let roles = self.tree.layout.tree.roles.iter().zip(self.query.cyclic_names());
        let unled = roles.filter(|&(&role, is_cyclic)| is_cyclic && role != Role::Led).count();
        Verdict::best_of(unled.min(MAX_VARIANTS), states_built, &mut |variant| {
            let other = Self::new(self.query.clone(), &self.tree.operands, variant)?;
            let mut verdict = other.in_turn(strings(&other.tree).as_ref(), bounds, tracer)?;
            let Query { kept, names, .. } = other.tree.query();
            let names = kept.iter().map(|&name| names[name].clone());
            verdict.truncation = verdict.truncation.map(|cut| cut.of_tapes_named(names.collect()));
            Ok(verdict)
        })
    }

    /// The best tuples, if every path that a leftover cannot follow is shown to be no better. It follows
    /// longer and longer leftovers, each time with this allowance of states.
    pub fn search(
        &self,
        query: &BoundQuery<'_, W>,
        max_delay: Option<usize>,
        allowance: Option<usize>,
    ) -> Attempt<Tuples<W>> {
        let goal @ Goal { count, limits, .. } =
            Goal { limits: query.limits(allowance), ..query.goal };
        // A total has no strings, in which the mark of a cut would show.
        let distinct = if goal.is_total() { Distinct::Paths } else { goal.distinct };
        let (lazy, shares) =
            (optional(self.tree.lazy(Some(query.strings), limits))?, self.all_shares());
        let to_end = self.tree.bound();
        if to_end.is_none() && !lazy.never_improves() {
            return Err(Stop::GaveUp);
        }
        let to_end = |state| to_end.as_ref().map_or(W::one(), |it| lazy.with_words(state, it));
        let within = |delay: usize, ends_at_cuts: bool| {
            let matching = self.matching(&lazy, &shares, self.query.kept.len(), limits)?;
            let machine = LazyMatching::new(matching, delay, &to_end, ends_at_cuts);
            let bound = |state| machine.bound(state);
            match ends_at_cuts {
                true => search::by_labels(&machine, Some(&bound), count, distinct, limits),
                false => goal.answer(&machine, Some(&bound)),
            }
        };
        // Where a cut path only ties, the weights are proved, but not that no shorter tuple has them.
        let (most, mut tied) = (max_delay.unwrap_or(MAX_OPEN_DELAY), None);
        let delays =
            std::iter::successors(Some(most.min(1)), |&it| (it < most).then(|| most.min(2 * it)));
        for delay in delays {
            let found = match optional(within(delay, true)) {
                Err(Stop::GaveUp) => break,
                found => found?,
            };
            let is_cut =
                |tuple: &&Tuple<W>| tuple.strings().last().is_some_and(|mark| !mark.is_empty());
            let Some(cut) = found.iter().find(is_cut).map(Tuple::weight) else {
                return optional(within(delay, false));
            };
            let ties = |tuples: &Tuples<W>| {
                tuples.len() == count
                    && tuples[count - 1].weight().rank(cut).is_some_and(|it| it.is_le())
            };
            if tied.is_none() && ties(&found) {
                tied = optional(within(delay, false)).ok().filter(ties);
            }
        }
        query.add_work(lazy.work());
        tied.ok_or(Stop::GaveUp)
    }

    /// The two tapes of each pair, among the operands'.
    fn ends(&self) -> impl Iterator<Item = [TapeId; 2]> {
        let (tree, tapes) = (&self.tree.layout.tree, self.tree.query().tapes());
        tree.deferred.iter().map(move |names| names.map(|name| tapes[name][0]))
    }

    fn all_shares(&self) -> Vec<Vec<Share>> {
        self.ends().map(|ends| self.shares(ends)).collect()
    }

    fn matching<'a>(
        &self,
        lazy: &'a LazyJoin<W>,
        shares: &'a [Vec<Share>],
        kept: usize,
        limits: Limits,
    ) -> Result<Matching<'a, W>> {
        let to_match = self.pairs.iter().zip(self.ends()).map(|(&pair, [_, second])| {
            let labels = self.tree.operands[second.operand].machine.labels_on(second.tape);
            TapePair::new(lazy.alphabets(), pair, labels)
        });
        let range = Box::new(|state, pair: usize| delay_to_come(lazy, state, &shares[pair]));
        Matching::new(lazy, to_match.collect::<Result<_>>()?, range, kept, limits)
    }

    /// Matches all pairs while the tree is built, so that each prunes for the others. Without a
    /// proof, it returns only the number of states that it built.
    pub fn at_once(
        &self,
        strings: Option<&Strings>,
        bounds: Bounds,
        tracer: &mut Tracer<W>,
    ) -> Result<Result<Verdict<W>, u64>> {
        let (lazy, shares) = (self.tree.lazy(strings, bounds.limits)?, self.all_shares());
        let is_bounded = |(_, ranges): &Share| ranges.iter().flatten().all(|&it| !is_infinite(it));
        let must_end = shares.iter().all(|shares| shares.iter().any(is_bounded));
        let (max_delay, soft_limits) = match must_end {
            true => (usize::MAX, SoftLimits::NONE),
            // More leftovers than the operands have arcs are a sign of growth without end.
            false => {
                let arcs: usize = self.tree.operands.iter().map(|it| it.machine.arc_count()).sum();
                let soft_limits = SoftLimits { leftovers: 1000 + 4 * arcs, ..SoftLimits::NONE };
                (bounds.max_delay.unwrap_or(MAX_OPEN_DELAY), soft_limits)
            }
        };
        let mut matching = self.matching(&lazy, &shares, self.kept, bounds.limits)?;
        let cut_at = matching.build(max_delay, soft_limits);
        if cut_at.is_ok() {
            let Description { title, mut plan, state } = describe::engine(&self.tree.layout.tree);
            plan.push(format!("A state of the tree is {state}."));
            let origin = |state| (lazy.origin(state), lazy.operand_states(state));
            tracer.record(|| matching.trace_states(title, "a state of the tree", &origin))?;
            tracer.set_operands(|| lazy.stored_operands());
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
    fn in_turn(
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
        match machine.tapes() == self.query.kept.len() {
            true => Ok(machine.clone()),
            false => machine.project(&Vec::from_iter(0..self.query.kept.len())),
        }
    }

    /// The delay still to come is what one tape has yet to read, less what the other has.
    fn shares(&self, [first, second]: [TapeId; 2]) -> Vec<Share> {
        let range = |id: TapeId, count| {
            (id.operand, PathCounts::new(&self.tree.operands[id.operand].machine).range(count))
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
