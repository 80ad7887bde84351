//! The weighted subset construction.

use std::hash::{BuildHasher, Hasher};
use std::ops::Range;

use rustc_hash::FxBuildHasher;
use wmta_core::internal::{AHEAD, Assembler, Budget, check_weight, prefetch, report_steps, sort};
use wmta_core::semiring::Semiring;
use wmta_core::{Label, Limits, Result, StateId, Wmta};

use super::Letters;
use crate::support::interner::Interner;
use crate::support::weights::{Representatives, ULPS, ulp};

/// A state of a subset, and the weight that it has still to pay.
#[derive(Clone, Copy)]
pub(super) struct Member<W> {
    pub state: StateId,
    /// The number of the weight's representative, by which subsets are compared.
    pub rounded: u32,
    pub residual: W,
}

pub(super) struct Subsets<'a, W> {
    pub machine: &'a Wmta<W>,
    members: Vec<Member<W>>,
    /// Where each subset's members end.
    ends: Vec<usize>,
    /// The subset and the old arc by which each subset but the first was reached.
    pub reached_by: Vec<(u32, u32)>,
    /// The old states that only one path reaches, as in a word list. A subset with one is met only once.
    has_one_path: Vec<bool>,
    /// Most subsets have one member, and need no hashing.
    /// For each old state, the number of its subset plus one, or 0.
    singletons: Vec<u32>,
    larger: Interner,
    weights: Representatives<W>,
    /// What any weight may be off by.
    noise: f64,
    budget: Budget,
}

impl<'a, W: Semiring> Subsets<'a, W> {
    pub fn new(machine: &'a Wmta<W>, noise: f64, limits: Limits) -> Self {
        // Each old state is likely to be in some subset.
        let members = Vec::with_capacity(machine.arc_count().min(2 * machine.state_count()));
        let (ends, reached_by, larger) = Default::default();
        let (singletons, budget) = (
            vec![0; machine.state_count()],
            Budget::for_machine::<W>(limits, machine.tapes() + 8, 4),
        );
        Self {
            machine,
            members,
            ends,
            reached_by,
            has_one_path: have_one_path(machine),
            singletons,
            larger,
            weights: Representatives::new(),
            noise,
            budget,
        }
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn get(&self, subset: usize) -> &[Member<W>] {
        &self.members[range(&self.ends, subset)]
    }

    pub fn build(&mut self) -> Result<Wmta<W>> {
        let (machine, letters) = (self.machine, Letters::of(self.machine));
        let mut result = Assembler::new(machine.alphabets().to_vec(), self.budget)?;
        if !machine.initial_states().is_empty() {
            let (start, weight) = self.intern(machine.initial_states().iter().copied())?;
            result.add_initial(start, weight);
        }
        // A letter, a target, a weight and the arc's position.
        let mut arcs: Vec<(u32, StateId, W, u32)> = Vec::new();
        // Breadth first, each member lies in another part of a word list, and each column that is
        // read costs a cache miss. So weights are read only where they matter.
        let (graph, list) = (machine.graph(), machine.arc_list());
        let weights = if machine.has_unweighted_arcs() { &[] } else { list.weights() };
        let is_final =
            Vec::from_iter(machine.states().map(|it| !machine.final_weight(it).is_zero()));
        while result.current().index() < self.len() {
            let mut final_weight = W::zero();
            arcs.clear();
            for member in range(&self.ends, result.current().index()) {
                let ahead = member + 2 * AHEAD..=member + 4 * AHEAD;
                if let Some([near, .., far]) = self.members.get(ahead) {
                    graph.prefetch(far.state);
                    prefetch(&is_final, far.state.index());
                    // Its successor is mostly the next state.
                    prefetch(&self.has_one_path, near.state.index());
                    let first = graph.arc_range(near.state).start;
                    letters.prefetch(first);
                    prefetch(list.targets(), first);
                    prefetch(weights, first);
                }
                let Member { state, residual, .. } = self.members[member];
                if is_final[state.index()] {
                    final_weight = final_weight + residual * machine.final_weight(state);
                }
                for arc in graph.arc_range(state) {
                    let weight = weights.get(arc).map_or(residual, |&weight| residual * weight);
                    arcs.push((letters.at(arc), list.targets()[arc], weight, arc as u32));
                }
            }
            // Members come in order, so the arcs are often sorted already, or in a few runs.
            sort::sort_by_key(&mut arcs, |&(letter, target, _, _)| {
                u64::from(letter) << 32 | u64::from(target.number())
            });
            result.reserve(1, 1);
            for alike in arcs.chunk_by(|a, b| a.0 == b.0) {
                let sum = |parallel: &[(u32, StateId, W, u32)]| {
                    (parallel[0].1, parallel.iter().fold(W::zero(), |sum, arc| sum + arc.2))
                };
                let (target, weight) = self.intern(alike.chunk_by(|a, b| a.1 == b.1).map(sum))?;
                self.reached_by.resize(self.len() - 1, (result.current().number(), alike[0].3));
                result.arcs().push(target, weight, |tape| match letters {
                    Letters::OneTape(_) => Label::new(alike[0].0),
                    Letters::Numbered(_) => list.labels(tape)[alike[0].3 as usize],
                });
            }
            // A subset can be large, so counting states alone might be too seldom.
            if arcs.len() > 1000 {
                report_steps(0)?;
            }
            result.end_state(final_weight)?;
            self.budget.check_states(self.len())?;
            let members = self.members.len().saturating_sub(machine.state_count());
            self.budget.check_work(members, "members in its sets of states")?;
        }
        result.finish_trimmed()
    }

    /// The subset of these weighted states, which come in order, and the weight taken out of them.
    fn intern(&mut self, states: impl Iterator<Item = (StateId, W)>) -> Result<(StateId, W)> {
        let start = self.members.len();
        states.for_each(|(state, residual)| {
            self.members.push(Member { state, rounded: 0, residual })
        });
        let next = self.ends.len() as u32;
        let weight = if let [only] = &mut self.members[start..] {
            std::mem::replace(&mut only.residual, W::one())
        } else {
            let weight = factor_out(&mut self.members[start..]);
            // One is representative 0, which the members have already.
            for member in self.members[start..].iter_mut().filter(|it| it.residual != W::one()) {
                // Taking the representative's weight keeps this error from other paths to the subset.
                let error = ULPS * (ulp(member.residual) + 2.0 * ulp(weight)) + self.noise;
                (member.rounded, member.residual) =
                    self.weights.snap(check_weight(member.residual)?, error);
            }
            weight
        };
        let id = self.find_or_add(start, next);
        if id == next {
            self.ends.push(self.members.len())
        } else {
            self.members.truncate(start)
        }
        Ok((StateId::new(id), weight))
    }

    /// The number of the subset whose members lie from `start` on, which is `next` if it is new.
    fn find_or_add(&mut self, start: usize, next: u32) -> u32 {
        let (known, new) = self.members.split_at(start);
        // The last member is the least likely to be a state that many share.
        if new.last().is_some_and(|member| self.has_one_path[member.state.index()]) {
            return next;
        } else if let [only] = new {
            let known = &mut self.singletons[only.state.index()];
            *known = if *known == 0 { next + 1 } else { *known };
            return *known - 1;
        }
        // The hasher only carries upwards, so what varies most must be in the low bits.
        let key =
            |member: &Member<W>| u64::from(member.rounded) << 32 | u64::from(member.state.number());
        let mut hasher = FxBuildHasher.build_hasher();
        new.iter().for_each(|member| hasher.write_u64(key(member)));
        let is_same = |id| known[range(&self.ends, id)].iter().map(key).eq(new.iter().map(key));
        self.larger.intern(hasher.finish(), next, is_same)
    }
}

/// Marks states that just one path reaches. Where arcs lead backwards, it may miss some.
fn have_one_path<W: Semiring>(machine: &Wmta<W>) -> Vec<bool> {
    let (targets, offsets) = (machine.arc_list().targets(), machine.offsets());
    let (starts, ways_in) = (machine.initial_states().iter(), machine.ways_in());
    let mut marks = vec![false; ways_in.len()];
    starts.for_each(|(state, _)| marks[state.index()] = ways_in[state.index()] == 1);
    for (state, ends) in offsets.windows(2).enumerate() {
        if marks[state] {
            for target in &targets[ends[0] as usize..ends[1] as usize] {
                marks[target.index()] = ways_in[target.index()] == 1;
            }
        }
    }
    marks
}

/// Where the members of a subset lie.
#[inline]
fn range(ends: &[usize], subset: usize) -> Range<usize> {
    subset.checked_sub(1).map_or(0, |before| ends[before])..ends[subset]
}

/// Divides the members by what they have in common, if the semiring can, and returns that.
fn factor_out<W: Semiring>(members: &mut [Member<W>]) -> W {
    let factor =
        members.iter().fold(W::zero(), |factor, member| factor.common_factor(member.residual));
    if members.iter().any(|member| member.residual.divide(factor).is_none()) {
        return W::one();
    }
    members.iter_mut().for_each(|member| {
        member.residual = member.residual.divide(factor).unwrap_or(member.residual)
    });
    factor
}
