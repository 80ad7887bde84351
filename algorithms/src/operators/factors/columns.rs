//! The factors, determinized together as far as the search goes.
//!
//! A *column* has the weight with which a prefix reaches each state of each factor, divided by what those of
//! one factor have in common. For an edit transducer it is a column of the textbook's table.

use rustc_hash::FxHashMap;
use wmta_core::internal::{Budget, check_weight};
use wmta_core::semiring::Semiring;
use wmta_core::{Error, Result, StateId, Wmta};

use super::classes::{Classes, Step};
use crate::subsets::{Member, Subsets, factor_out};
use crate::support::outputs::Outputs;
use crate::support::weights::cost;

pub(super) struct Columns<'a, W> {
    classes: &'a Classes<W>,
    finals: Vec<W>,
    /// The columns, which lack what ε-arcs add.
    subsets: Subsets<W>,
    /// The column that is being made. A step by a class touches most states, so it has an entry for each.
    next: Vec<W>,
    /// Where a class leads from a column, and with what weight.
    steps: FxHashMap<[u32; 2], Option<(u32, W)>>,
    /// The column that was left last, with what ε-arcs add.
    closed: (u32, Vec<W>),
    /// The last narrowed step from there: its column before it was narrowed, and where it led.
    last: (Vec<W>, Option<(u32, W)>),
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
        let mut next = vec![W::zero(); finals.len()];
        for (factor, first) in factors.iter().zip(&classes.firsts) {
            factor.initial_states().iter().for_each(|it| next[first + it.0.index()] = it.1);
        }
        let steps = classes.steps.iter().flatten().chain(&classes.silent).map(|step| step.weight);
        if !steps.chain(next.iter().copied()).all(W::cannot_overflow) {
            return Err(Error::Overflow { semiring: W::NAME });
        }
        let (subsets, steps, closed) =
            (Subsets::for_search(), FxHashMap::default(), (u32::MAX, next.clone()));
        let last = (Vec::new(), None);
        let mut columns = Self { classes, finals, subsets, next, steps, closed, last, budget };
        let first = columns.intern_next()?;
        Ok((columns, first))
    }

    pub fn cells(&self) -> usize {
        self.subsets.members.len()
    }

    /// Writes the cost of each state in a column.
    pub fn costs(&self, column: u32, costs: &mut Vec<f64>) {
        costs.clear();
        costs.resize(self.finals.len(), f64::INFINITY);
        self.entries(column).for_each(|(state, cost)| costs[state] = cost);
    }

    /// The states that it has, in order, with their costs.
    #[inline]
    pub fn entries(&self, column: u32) -> impl Iterator<Item = (usize, f64)> {
        self.subsets.get(column).iter().map(|it| (it.state.index(), cost(it.residual)))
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
        self.close(column);
        self.advance(class);
        let found = self.intern_next()?;
        self.steps.insert([column, class], found);
        Ok(found)
    }

    /// Chooses the column from which the next narrowed steps are taken. `narrow` may clear its entries.
    pub fn leave(&mut self, column: u32, narrow: impl FnOnce(&mut [W])) {
        self.close(column);
        narrow(&mut self.closed.1);
        self.closed.0 = u32::MAX;
        self.last.0.clear();
    }

    /// A step from there, after which `narrow` may clear entries again. Most classes are read only by entries
    /// that are gone, and so lead where the one before did.
    pub fn narrowed_step(
        &mut self,
        class: u32,
        narrow: impl FnOnce(&mut [W]),
    ) -> Result<Option<(u32, W)>> {
        self.advance(class);
        if self.next != self.last.0 {
            self.last.0.clone_from(&self.next);
            narrow(&mut self.next);
            self.last.1 = self.intern_next()?;
        }
        Ok(self.last.1)
    }

    fn advance(&mut self, class: u32) {
        self.next.fill(W::zero());
        let (closed, next) = (&self.closed.1[..], &mut self.next[..]);
        for &Step { source, target, weight } in &self.classes.steps[class as usize] {
            next[target as usize] =
                next[target as usize].add_product(closed[source as usize], weight);
        }
    }

    fn close(&mut self, column: u32) {
        if std::mem::replace(&mut self.closed.0, column) != column {
            let closed = &mut self.closed.1;
            closed.fill(W::zero());
            self.subsets.get(column).iter().for_each(|it| closed[it.state.index()] = it.residual);
            for &Step { source, target, weight } in &self.classes.silent {
                closed[target as usize] =
                    closed[target as usize].add_product(closed[source as usize], weight);
            }
        }
    }

    /// The number of the next column and the weight taken out of it, unless a factor has no state there.
    fn intern_next(&mut self) -> Result<Option<(u32, W)>> {
        let mut taken_out = W::one();
        for states in self.classes.firsts.windows(2) {
            let before = self.subsets.pushed().len();
            let entries = self.next[states[0]..states[1]]
                .iter()
                .zip(states[0] as u32..)
                .filter(|it| !it.0.is_zero());
            self.subsets.members.extend(entries.map(|(&residual, state)| Member {
                state: StateId::new(state),
                delayed: Outputs::NONE,
                residual,
            }));
            let own = &mut self.subsets.pushed()[before..];
            if own.is_empty() {
                self.subsets.discard_pushed();
                return Ok(None);
            }
            taken_out = taken_out
                * check_weight(factor_out(own).ok_or(Error::Overflow { semiring: W::NAME })?)?;
        }
        let column = self.subsets.intern(taken_out)?;
        self.budget.check_work(self.cells() + 4 * self.steps.len(), "entries in its columns")?;
        Ok(Some((column, taken_out)))
    }
}
