//! The best tuples and the total of a join, without building it.
//!
//! | Search | Suits |
//! |---|---|
//! | best first, or where ⊕ adds a sum over the states that can be reached | large machines, and strings that nearly agree |
//! | the sweep | small machines on which most positions of the strings can meet |
//!
//! The first gives way to the second after a bounded share of what that would cost.

mod goal;
mod sweeping;

use std::cell::Cell;

use wmta_core::internal::Budget;
use wmta_core::semiring::Commutative;
use wmta_core::{Alphabet, Automaton, Limits, Result, StateId, Tuple, Wmta};

pub(crate) use goal::Goal;

use super::engine::{Layout, LazyJoin, Strings};
use super::grid::sweep::Keep;
use super::grid::{Reading, Swept};
use super::plan::{Plan, Query, Role};
use super::prepared::Prepared;
use crate::compose::Work;
use crate::search::{self, Bound, Distinct};

/// A join with its strings, and the work that searching it has taken.
pub(crate) struct Given<'a, W> {
    join: &'a Prepared<W>,
    strings: &'a Strings,
    goal: Goal,
    work: Cell<Work>,
}

/// The best tuples, and whether there are more.
type Best<W> = (Vec<Tuple<W>>, bool);

/// A search that can use a bound.
type Guided<'f, W, T> = &'f dyn Fn(&LazyJoin<W>, Option<Bound<'_, W>>) -> Result<T>;

impl<'a, W: Commutative> Given<'a, W> {
    pub fn new(join: &'a Prepared<W>, strings: &'a Strings, goal: Goal) -> Self {
        Self { join, strings, goal, work: Cell::default() }
    }

    pub fn work(&self) -> Work {
        self.work.get()
    }

    /// Those of the result's tapes.
    pub fn alphabets(&self) -> Vec<Alphabet> {
        self.join.layout.kept_alphabets(self.strings)
    }

    pub fn best(&self) -> Result<Best<W>> {
        search::check_order::<W>()?;
        let (goal, Query { kept, is_fixed, .. }) = (self.goal, &self.join.layout.plan.query);
        if let Some(beam) = goal.beam {
            let pruned = self.lazily(goal.limits, &|lazy| self.within_beam(lazy, beam))?;
            return Ok(goal.answer(Goal { beam: None, ..goal }.best_of(&pruned)?));
        } else if goal.distinct == Distinct::Tuples && kept.iter().all(|&name| is_fixed[name]) {
            return Ok(goal.answer(self.only_tuple()?.into_iter().collect()));
        }
        let sparse = |limits| {
            self.guided(limits, &|lazy, bound| {
                Ok(goal.answer(search::best_with(
                    lazy,
                    bound,
                    goal.asked(),
                    goal.distinct,
                    limits,
                )?))
            })
        };
        if !W::IDEMPOTENT {
            return sparse(goal.limits);
        }
        self.race(Keep::All, &sparse, &|given, swept| {
            swept.map_or_else(|| Ok(Some((Vec::new(), false))), |swept| given.best_on_grid(swept))
        })
    }

    pub fn total(&self) -> Result<W> {
        let picks = W::IDEMPOTENT && W::one().rank(W::zero()).is_some();
        let sparse = |limits| match picks {
            true => self.guided(limits, &|lazy, bound| match bound {
                None if !lazy.never_improves() => search::total_within(lazy, limits),
                _ => {
                    let best = search::by_labels(lazy, bound, 1, Distinct::Weights, limits)?;
                    Ok(best.first().map_or_else(W::zero, Tuple::weight))
                }
            }),
            false => self.lazily(limits, &|lazy| search::total_within(lazy, limits)),
        };
        self.race(Keep::FirstPlane, &sparse, &|_, swept| {
            swept.map_or_else(|| Ok(W::zero()), |swept| swept.total()).map(Some)
        })
    }

    /// The answer where only fixed names are kept.
    fn only_tuple(&self) -> Result<Option<Tuple<W>>> {
        let (layout, total) = (&self.join.layout, self.total()?);
        let string =
            |&name: &usize| (&self.strings.of_name[name][..], layout.alphabet(name, self.strings));
        Ok((!total.is_zero())
            .then(|| Tuple::from_labels(layout.plan.query.kept.iter().map(string), total)))
    }

    /// Paths compete if they have read as many symbols of the strings.
    fn within_beam(&self, lazy: &LazyJoin<W>, beam: f64) -> Result<Wmta<W>> {
        let read = |state| {
            lazy.with_words(state, |words| {
                self.fixed().map(|(.., slot)| words[slot] as usize).sum()
            })
        };
        let stage = self.fixed().next().map(|_| &read as &dyn Fn(StateId) -> usize);
        search::within_beam_by(lazy, stage, beam, self.goal.limits)
    }

    /// With the exact distance of each cell to the end, A* looks only at the answers.
    fn best_on_grid(&self, swept: &mut Swept<'_, '_, W>) -> Result<Option<Best<W>>> {
        let goal = self.goal;
        if swept.total().is_ok_and(|total| total.is_zero()) {
            return Ok(Some((Vec::new(), false)));
        } else if goal.count == 1
            && let Some(best) = swept.best_output(goal.looks_further, goal.limits)?
        {
            return Ok(Some((vec![best], goal.looks_further)));
        } else if !swept.is_whole() {
            return Ok(None);
        }
        self.lazily(goal.limits, &|lazy| {
            let to_end = |state| {
                lazy.with_words(state, |words| {
                    swept.grid.value(
                        words[0] as usize,
                        self.fixed().map(|(.., slot)| words[slot] as usize),
                    )
                })
            };
            let bound: Option<Bound<'_, W>> = Some(&to_end);
            Ok(goal.answer(search::best_with(
                lazy,
                bound,
                goal.asked(),
                goal.distinct,
                goal.limits,
            )?))
        })
        .map(Some)
    }

    fn lazily<T>(&self, limits: Limits, search: &dyn Fn(&LazyJoin<W>) -> Result<T>) -> Result<T> {
        let lazy = self.join.lazy(Some(self.strings), limits)?;
        let answer = search(&lazy);
        self.work.set(self.work.get() + lazy.work());
        answer
    }

    /// Searches with the operands' own distances to their ends as the bound.
    fn guided<T>(&self, limits: Limits, search: Guided<'_, W, T>) -> Result<T> {
        let ranks_paths = W::IDEMPOTENT || self.goal.distinct == Distinct::Paths;
        self.lazily(limits, &|lazy| {
            let Some(to_end) = ranks_paths.then(|| self.join.to_end()).flatten() else {
                return search(lazy, None);
            };
            // An operand that has ended, or has no weights, has no entry.
            let bound = |words: &[u32]| {
                let own =
                    to_end.iter().zip(words).filter_map(|(own, &state)| own.get(state as usize));
                own.fold(W::one(), |all, &own| all * own)
            };
            search(lazy, Some(&|state| lazy.with_words(state, bound)))
        })
    }

    fn budget(&self, bytes: usize) -> Budget {
        Budget::new(self.goal.limits, bytes, bytes)
    }

    /// The name, the tape and the slot of each tape that has a string, in the order of the names.
    fn fixed(&self) -> impl Iterator<Item = (usize, usize, usize)> {
        let Layout { plan, slots, .. } = &*self.join.layout;
        let names = slots.iter().enumerate().filter(|&(name, _)| plan.roles[name] == Role::Fixed);
        names.flat_map(|(name, slots)| slots.iter().map(move |(id, slot)| (name, id.tape, *slot)))
    }

    /// The join as one machine with strings, if it is that.
    fn reading(&self) -> Option<Reading<'_, W>> {
        let ([machine], layout) = (&self.join.machines[..], &self.join.layout) else { return None };
        let Plan { query, roles, .. } = &layout.plan;
        let is_plain = !roles.contains(&Role::Led) && layout.has_ids_of_its_operands();
        let output = |&name: &usize| {
            let tape = query.operands[0].iter().position(|&own| own == name).unwrap_or(0);
            (tape, layout.alphabet(name, self.strings))
        };
        is_plain.then(|| Reading {
            machine,
            tapes: self.fixed().map(|(_, tape, _)| tape).collect(),
            strings: self.fixed().map(|(name, ..)| &self.strings.of_name[name][..]).collect(),
            outputs: query.kept.iter().map(output).collect(),
        })
    }
}
