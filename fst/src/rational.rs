//! Union, concatenation and closure, which build nothing; and the cross product.

use wmta_algorithms::Term;
use wmta_core::semiring::Tropical;
use wmta_core::{Label, Result};
use wmta_runtime::{CrossMethod, Operation};

use crate::fst::{Costs, Fst, Side};

impl Fst {
    /// Its paths and those of the others.
    pub fn union(&self, others: &[Self]) -> Result<Self> {
        Self::of_term(self.arc_type, Term::union(self.terms(others)?))
    }

    /// A path of it, and then one of the other.
    pub fn concat(&self, other: &Self) -> Result<Self> {
        let terms = self.terms(std::slice::from_ref(other))?;
        match terms.iter().filter_map(Term::as_machine).any(|it| it.initial_states().is_empty()) {
            true => Ok(Self::new(self.arc_type)),
            false => Self::of_term(self.arc_type, Term::concat(terms)),
        }
    }

    fn terms(&self, others: &[Self]) -> Result<Vec<Term<Tropical>>> {
        others.iter().try_for_each(|other| self.check_arc_type(other))?;
        [self].into_iter().chain(others).map(Self::term).collect()
    }

    /// From `least` to `most` of its paths in a row.
    pub fn closure(&self, least: usize, most: Option<usize>) -> Result<Self> {
        Self::of_term(self.arc_type, self.term()?.repeat(least, most)?)
    }

    /// Each of its inputs with each output of the other, symbol by symbol from the left.
    pub fn cross(&self, other: &Self) -> Result<Self> {
        self.check_arc_type(other)?;
        let is_empty = |it: &Option<(Vec<Label>, f64)>| *it == Some((Vec::new(), 0.0));
        match (self.as_string(0), other.as_string(1)) {
            (Some((input, own)), Some((output, others))) => {
                Ok(Self::of_pair([&input, &output], own + others, self.arc_type))
            }
            (input, _) if is_empty(&input) => other.erased(Side::Input),
            (_, output) if is_empty(&output) => self.erased(Side::Output),
            _ => {
                let both = [self.strings(Side::Input)?, other.strings(Side::Output)?];
                self.with(self.arc_type.run(&Operation::Cross(CrossMethod::Pa), &both)?)
            }
        }
    }

    fn strings(&self, side: Side) -> Result<Costs> {
        self.arc_type.run(&Operation::RemoveEpsilons, &[self.costs()?.project(&[side as usize])?])
    }
}
