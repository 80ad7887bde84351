//! The factors, determinized together as far as the search goes.
//!
//! A *column* has the weight with which a prefix reaches each state of each factor, divided by what those of
//! one factor have in common. For an edit transducer it is a column of the textbook's table.

use std::hash::{BuildHasher, Hasher};

use rustc_hash::{FxBuildHasher, FxHashMap};
use wmta_core::internal::{Budget, check_weight};
use wmta_core::semiring::Semiring;
use wmta_core::{Error, Result, Wmta};

use super::classes::{Classes, Step};
use crate::support::interner::Interner;
use crate::support::weights::cost;

/// Columns are hashed without the last bits of their costs, in which rounding shows.
const ROUNDED_BITS: u32 = 16;

pub(super) struct Columns<'a, W> {
    classes: &'a Classes<W>,
    finals: Vec<W>,
    /// All columns, end to end. They lack what ε-arcs add.
    weights: Vec<W>,
    ids: Interner,
    /// Where a class leads from a column, and with what weight.
    steps: FxHashMap<[u32; 2], Option<(u32, W)>>,
    /// The column that was left last, with what ε-arcs add.
    closed: (u32, Vec<W>),
    budget: Budget,
}

impl<'a, W: Semiring> Columns<'a, W> {
    /// With the first column and its weight.
    pub fn new(
        factors: &[Wmta<W>],
        classes: &'a Classes<W>,
        budget: Budget,
    ) -> Result<(Self, Option<(u32, W)>)> {
        let finals = Vec::from_iter(factors.iter().flat_map(Wmta::final_weights).copied());
        let mut weights = vec![W::zero(); finals.len()];
        for (factor, first) in factors.iter().zip(&classes.firsts) {
            factor.initial_states().iter().for_each(|it| weights[first + it.0.index()] = it.1);
        }
        let steps = classes.steps.iter().flatten().chain(&classes.silent).map(|step| step.weight);
        if !steps.chain(weights.iter().copied()).all(W::cannot_overflow) {
            return Err(Error::Overflow { semiring: W::NAME });
        }
        let (ids, steps) = Default::default();
        let mut columns =
            Self { classes, finals, weights, ids, steps, closed: (u32::MAX, Vec::new()), budget };
        let first = columns.intern_last()?;
        Ok((columns, first))
    }

    pub fn cells(&self) -> usize {
        self.weights.len()
    }

    pub fn get(&self, column: u32) -> &[W] {
        &self.weights[column as usize * self.finals.len()..][..self.finals.len()]
    }

    pub fn final_weight(&mut self, column: u32) -> W {
        self.close(column);
        let ended = |states: &[usize]| {
            let own = self.closed.1[states[0]..states[1]].iter().zip(&self.finals[states[0]..]);
            own.fold(W::zero(), |sum, (&weight, &end)| sum + weight * end)
        };
        self.classes.firsts.windows(2).map(ended).fold(W::one(), |all, own| all * own)
    }

    /// The column after a symbol of a class, and the weight that is taken out of it; unless a factor is stuck.
    #[inline]
    pub fn step(&mut self, column: u32, class: u32) -> Result<Option<(u32, W)>> {
        if let Some(&known) = self.steps.get(&[column, class]) {
            return Ok(known);
        }
        let found = self.narrowed_step(column, class, |_| {})?;
        self.steps.insert([column, class], found);
        Ok(found)
    }

    /// The same, but `narrow` may clear entries first.
    pub fn narrowed_step(
        &mut self,
        column: u32,
        class: u32,
        narrow: impl FnOnce(&mut [W]),
    ) -> Result<Option<(u32, W)>> {
        self.close(column);
        let start = self.weights.len();
        self.weights.resize(start + self.finals.len(), W::zero());
        let (closed, next) = (&self.closed.1[..], &mut self.weights[start..]);
        for &Step { source, target, weight } in &self.classes.steps[class as usize] {
            next[target as usize] =
                next[target as usize].add_product(closed[source as usize], weight);
        }
        narrow(next);
        self.intern_last()
    }

    fn close(&mut self, column: u32) {
        if std::mem::replace(&mut self.closed.0, column) != column {
            let closed = &mut self.closed.1;
            self.weights[column as usize * self.finals.len()..][..self.finals.len()]
                .clone_into(closed);
            for &Step { source, target, weight } in &self.classes.silent {
                closed[target as usize] =
                    closed[target as usize].add_product(closed[source as usize], weight);
            }
        }
    }

    /// Normalizes the last column, and drops it if it is known or empty.
    fn intern_last(&mut self) -> Result<Option<(u32, W)>> {
        let (rows, start) = (self.finals.len(), self.weights.len() - self.finals.len());
        let (known, new) = self.weights.split_at_mut(start);
        let (mut taken_out, mut hasher) = (W::one(), FxBuildHasher.build_hasher());
        for states in self.classes.firsts.windows(2) {
            let own = &mut new[states[0]..states[1]];
            let common = check_weight(own.iter().fold(W::zero(), |all, &it| all + it))?;
            if common.is_zero() {
                self.weights.truncate(start);
                return Ok(None);
            }
            for weight in own {
                *weight = weight.divide(common).ok_or(Error::Overflow { semiring: W::NAME })?;
                hasher.write_u64((cost(*weight) + 1.0).to_bits() >> ROUNDED_BITS);
            }
            taken_out = taken_out * common;
        }
        let is_same =
            |id: usize| known[id * rows..].iter().zip(&*new).all(|(a, b)| a.approx_eq(*b));
        let id = self.ids.intern(hasher.finish(), (start / rows) as u32, is_same);
        if id as usize != start / rows {
            self.weights.truncate(start);
        }
        self.budget
            .check_work(self.weights.len() + 4 * self.steps.len(), "entries in its columns")?;
        Ok(Some((id, taken_out)))
    }
}
