//! The operands of an operation, checked and given their type.

use wmta_algorithms::join::Join;
use wmta_core::internal::Advice;
use wmta_core::{Automaton, Error, Limits, Result, Wmta};

use crate::machine::Machine;
use crate::weight::BuiltIn;

#[derive(Clone, Copy)]
pub(super) enum Arity {
    Just(usize),
    AtLeast(usize),
}

/// Fails unless the operands fit an operation.
pub(super) fn check(machines: &[&Machine], arity: Arity) -> Result<()> {
    let (fits, wanted) = match arity {
        Arity::Just(count) => (machines.len() == count, ""),
        Arity::AtLeast(count) => (machines.len() >= count, " or more"),
    };
    let (Arity::Just(count) | Arity::AtLeast(count)) = arity;
    if !fits {
        return Err(Error::Invalid(format!(
            "the operation takes {count}{wanted} operands, not {}",
            machines.len()
        )));
    }
    let semiring = machines[0].semiring();
    let Some(other) = machines.iter().position(|machine| machine.semiring() != semiring) else {
        return Ok(());
    };
    let (first, second, found) =
        (name(machines, 0), name(machines, other), machines[other].semiring());
    let advice = Advice::new(
        "convert one to the other's, or use {} for a file that names none",
        &[("semiring", "")],
    );
    Err(Error::Invalid(format!(
        "{first} is in the {semiring} semiring and {second} in the {found} one"
    ))
    .advising(advice))
}

/// What messages call an operand.
pub(super) fn name(machines: &[&Machine], operand: usize) -> String {
    machines[operand].name().map_or_else(|| format!("operand {}", operand + 1), String::from)
}

/// Fails unless all machines have as many tapes as the first.
pub(super) fn check_equal_tapes(machines: &[&Machine], advice: Advice) -> Result<()> {
    let tapes = machines[0].tapes();
    let Some(other) = machines.iter().position(|machine| machine.tapes() != tapes) else {
        return Ok(());
    };
    let (first, second, found) =
        (name(machines, 0), name(machines, other), machines[other].tapes());
    Err(Error::Invalid(format!(
        "the numbers of tapes differ: {first} has {tapes} and {second} has {found}"
    ))
    .advising(advice))
}

pub(super) struct Operands<'a, W> {
    pub machines: &'a [&'a Machine],
    pub typed: Vec<&'a Wmta<W>>,
}

impl<'a, W: BuiltIn> Operands<'a, W> {
    pub fn new(machines: &'a [&'a Machine]) -> Result<Self> {
        Ok(Self {
            machines,
            typed: machines.iter().map(|machine| machine.typed()).collect::<Result<_>>()?,
        })
    }

    /// The operands of a composition as lazy machines, if any has flag diacritics, failure arcs, rules or scores.
    pub fn lazy(
        &self,
        limits: Limits,
    ) -> Result<Option<Vec<Box<dyn Automaton<Weight = W> + Send>>>> {
        let lazy = || self.in_join(Join::composition(&self.typed)?.limits(limits))?.lazy_operands();
        (!self.are_plain()).then(lazy).transpose()
    }

    /// Whether each operand means just what its arcs say.
    pub fn are_plain(&self) -> bool {
        self.machines.iter().all(|it| {
            !it.has_flags()
                && !it.has_failure_arcs()
                && it.rules().is_none()
                && it.scores().is_none()
        })
    }

    /// A join of the operands, with the rules and the scores that some of them stand for.
    pub fn in_join(&self, mut join: Join<W>) -> Result<Join<W>> {
        for (at, machine) in self.machines.iter().enumerate() {
            join =
                machine.rules().into_iter().try_fold(join, |join, it| join.under_rules(at, it))?;
            join =
                machine.scores().into_iter().try_fold(join, |join, it| join.with_scores(at, it))?;
        }
        Ok(join)
    }

    /// The operands, which must have equally many tapes.
    pub fn equally_wide(&self) -> Result<&[&'a Wmta<W>]> {
        check_equal_tapes(self.machines, Advice::new("project them to the same number", &[]))?;
        Ok(&self.typed)
    }
}
