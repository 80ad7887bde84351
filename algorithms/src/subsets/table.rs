//! Sets of weighted states, each under a number.

use std::hash::{BuildHasher, Hasher};
use std::ops::Range;

use rustc_hash::FxBuildHasher;
use wmta_core::internal::check_weight;
use wmta_core::semiring::Semiring;
use wmta_core::{Result, StateId};

use crate::support::interner::Interner;
use crate::support::weights::{Representatives, ULPS, cost, gap, ulp};

/// For a search, costs are hashed without their last bits, in which rounding shows.
const ROUNDED_BITS: u32 = 16;

/// A state of a subset, with the output that it has still to write and the weight that it has still to pay.
#[derive(Clone, Copy)]
pub(crate) struct Member<W> {
    pub state: StateId,
    pub delayed: u32,
    pub residual: W,
}

/// To add a subset, [push](Self::push) its members in the order of their states, and [intern](Self::intern) them.
pub(crate) struct Subsets<W> {
    /// All subsets end to end, and then the members that have been pushed since.
    pub members: Vec<Member<W>>,
    ends: Vec<usize>,
    /// For each subset, the first that has the same states.
    families: Vec<u32>,
    /// How many are not the first of their family.
    pub variants: usize,
    /// The subset and the arc by which each but the first was reached, if the caller tells.
    reached_by: Vec<(u32, u32)>,
    /// Most subsets have one member, and need no hashing. For each state, the number of its subset plus one, or 0.
    singletons: Vec<u32>,
    /// Most others are told apart by their states, and their weights need no numbers.
    by_states: Interner,
    by_weights: Interner,
    /// With what any weight may be off by. A search has none.
    weights: Option<(Representatives<W>, f64)>,
}

impl<W: Semiring> Subsets<W> {
    /// Subsets that differ only by rounding are always one, so that a construction on cycles ends.
    pub fn new(states: usize, noise: f64) -> Self {
        Self {
            singletons: vec![0; states],
            weights: Some((Representatives::new(), noise)),
            ..Self::for_search()
        }
    }

    /// They are one only as a rule, which is much faster where all subsets have the same states.
    pub fn for_search() -> Self {
        let (members, ends, families, variants, reached_by, singletons, by_states, by_weights) =
            Default::default();
        Self {
            members,
            ends,
            families,
            variants,
            reached_by,
            singletons,
            by_states,
            by_weights,
            weights: None,
        }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// Where the members of a subset lie.
    #[inline]
    pub fn range(&self, subset: u32) -> Range<usize> {
        range(&self.ends, subset as usize)
    }

    #[inline]
    pub fn get(&self, subset: u32) -> &[Member<W>] {
        &self.members[self.range(subset)]
    }

    #[inline]
    pub fn push(&mut self, member: Member<W>) {
        self.members.push(member);
    }

    #[inline]
    fn end(&self) -> usize {
        self.ends.last().copied().unwrap_or(0)
    }

    /// The members that have been pushed.
    #[inline]
    pub fn pushed(&mut self) -> &mut [Member<W>] {
        let end = self.end();
        &mut self.members[end..]
    }

    #[inline]
    pub fn discard_pushed(&mut self) {
        self.members.truncate(self.end());
    }

    /// Their number, for a caller that knows that they are new and will not come again.
    #[inline]
    pub fn add_new(&mut self) -> u32 {
        self.keep(self.len() as u32)
    }

    /// Their number, which is the next one if they are new. `taken_out` is the weight that they were divided by.
    #[inline]
    pub fn intern(&mut self, taken_out: W) -> Result<u32> {
        let (next, start) = (self.len() as u32, self.end());
        let [number, family] = match &self.members[start..] {
            _ if self.weights.is_none() => [self.find_for_search(start, next), next],
            [only] => {
                let known = &mut self.singletons[only.state.index()];
                *known = if *known == 0 { next + 1 } else { *known };
                [*known - 1; 2]
            }
            _ => self.find(start, next, taken_out)?,
        };
        if number == next {
            return Ok(self.keep(family));
        }
        self.members.truncate(start);
        Ok(number)
    }

    /// Notes the way to the last subset, if that is new.
    #[inline]
    pub fn reach(&mut self, source: u32, arc: u32) {
        self.reached_by.resize(self.len() - 1, (source, arc));
    }

    /// The subsets before one, nearest first, each with the arc that left it.
    fn way_back(&self, subset: u32) -> impl Iterator<Item = (u32, u32)> {
        let before = |subset: u32| self.reached_by.get((subset as usize).checked_sub(1)?).copied();
        std::iter::successors(before(subset), move |&(source, _)| before(source))
    }

    /// Arcs whose letters lead to a subset.
    pub fn arcs_to(&self, subset: u32) -> Vec<usize> {
        let mut arcs = Vec::from_iter(self.way_back(subset).map(|(_, arc)| arc as usize));
        arcs.reverse();
        arcs
    }

    /// Some pairs of a subset and a later one on a way from it, which has the same states with other outputs or
    /// weights. The latest come first, and all take linear time.
    pub fn repeats(&self) -> impl Iterator<Item = [u32; 2]> {
        let mut steps = self.len();
        (0..self.len() as u32).rev().filter_map(move |later| {
            let family = Some(self.families[later as usize]).filter(|&family| family != later)?;
            // A single member has nothing left to write or to pay, so no drift passes it.
            let way = self.way_back(later).take(steps).take_while(|it| self.get(it.0).len() > 1);
            let earlier =
                way.inspect(|_| steps -= 1).find(|it| self.families[it.0 as usize] == family)?;
            Some([earlier.0, later])
        })
    }

    /// The first two subsets of the same family on the way to a [repeat](Self::repeats).
    pub fn first_repeat_before(&self, [earlier, later]: [u32; 2]) -> [u32; 2] {
        let way = self.way_back(earlier).map(|it| it.0).take_while(|&it| self.get(it).len() > 1);
        let family = way.filter(|&it| self.families[it as usize] == self.families[later as usize]);
        family.fold([earlier, later], |[second, _], first| [first, second])
    }

    #[inline]
    fn keep(&mut self, family: u32) -> u32 {
        let number = self.len() as u32;
        self.ends.push(self.members.len());
        self.families.push(family);
        self.variants += usize::from(family != number);
        number
    }

    /// The number of the members from `start` on, and that of their family.
    fn find(&mut self, start: usize, next: u32, taken_out: W) -> Result<[u32; 2]> {
        let (known, new) = self.members.split_at_mut(start);
        let (Some((weights, noise)), stored) =
            (&mut self.weights, |id: usize| &known[range(&self.ends, id)])
        else {
            return Ok([next; 2]);
        };
        let mut hasher = FxBuildHasher.build_hasher();
        for member in &*new {
            check_weight(member.residual)?;
            hasher.write_u32(member.state.number());
        }
        let has_states =
            |id| stored(id).iter().map(|it| it.state).eq(new.iter().map(|it| it.state));
        let family = self.by_states.intern(hasher.finish(), next, has_states);
        let error = |residual: W| ULPS * (ulp(residual) + 2.0 * ulp(taken_out)) + *noise;
        let is_near = |(old, new): (&Member<W>, &Member<W>)| {
            old.delayed == new.delayed
                && (old.residual == new.residual
                    || gap(old.residual, new.residual) <= error(new.residual))
        };
        if family == next || stored(family as usize).iter().zip(&*new).all(is_near) {
            return Ok([family; 2]);
        }
        for member in &mut *new {
            // Taking the representative's weight keeps this error from other paths to the subset.
            let number;
            (number, member.residual) = weights.snap(member.residual, error(member.residual));
            hasher.write_u32(number);
            hasher.write_u32(member.delayed);
        }
        let is_same = |id: usize| {
            let mut both = stored(id).iter().zip(&*new);
            self.families[id] == family
                && both.all(|(a, b)| a.delayed == b.delayed && a.residual == b.residual)
        };
        Ok([self.by_weights.intern(hasher.finish(), next, is_same), family])
    }

    fn find_for_search(&mut self, start: usize, next: u32) -> u32 {
        let ((known, new), mut hasher) =
            (self.members.split_at(start), FxBuildHasher.build_hasher());
        for member in new {
            hasher.write_u64(
                ((cost(member.residual) + 1.0).to_bits() >> ROUNDED_BITS)
                    ^ u64::from(member.state.number()),
            );
        }
        let is_same = |id: usize| {
            let old = &known[range(&self.ends, id)];
            old.len() == new.len()
                && old
                    .iter()
                    .zip(new)
                    .all(|(a, b)| a.state == b.state && a.residual.approx_eq(b.residual))
        };
        self.by_weights.intern(hasher.finish(), next, is_same)
    }
}

#[inline]
fn range(ends: &[usize], subset: usize) -> Range<usize> {
    subset.checked_sub(1).map_or(0, |before| ends[before])..ends[subset]
}

/// Divides some members by what they have in common, and returns that; unless the semiring cannot.
#[inline]
pub(crate) fn factor_out<W: Semiring>(members: &mut [Member<W>]) -> Option<W> {
    if let [only] = members {
        return Some(std::mem::replace(&mut only.residual, W::one()));
    }
    let factor =
        members.iter().fold(W::zero(), |factor, member| factor.common_factor(member.residual));
    if factor != W::one() {
        members.iter().try_for_each(|member| member.residual.divide(factor).map(drop))?;
        members
            .iter_mut()
            .for_each(|it| it.residual = it.residual.divide(factor).unwrap_or(it.residual));
    }
    Some(factor)
}
