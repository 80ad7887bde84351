//! Operands that are machines, two-level rules or scores.

use wmta_core::internal::excerpt;
use wmta_core::{Error, Result, Tokens};

use crate::context::Context;
use crate::machine::Machine;
use crate::rules::Rules;
use crate::scores::Scores;

/// What an [`Operation`](crate::Operation::run_on) works on. Rules stand for their intersection. They and scores take
/// the semiring of the machines beside them.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Operand {
    /// A machine.
    Machine(Machine),
    /// Two-level rules.
    Rules(Rules),
    /// A matrix of scores.
    Scores(Scores),
}

impl Operand {
    /// Its number of tapes.
    pub fn tapes(&self) -> usize {
        match self {
            Self::Machine(machine) => machine.tapes(),
            Self::Rules(rules) => rules.set().tapes(),
            Self::Scores(_) => 1,
        }
    }

    pub(crate) fn as_machine(&self) -> Option<&Machine> {
        if let Self::Machine(machine) = self { Some(machine) } else { None }
    }

    fn as_rules(&self) -> Option<&Rules> {
        if let Self::Rules(rules) = self { Some(rules) } else { None }
    }

    /// Fails if rules look at a flag diacritic that an operation would erase before they see it.
    pub(crate) fn check_flags(operands: &[Self]) -> Result<()> {
        let machines = operands.iter().filter_map(Self::as_machine);
        let seen =
            |rules: &Rules| machines.clone().find_map(|it| rules.seen_flag_of(it).map(excerpt));
        match operands.iter().filter_map(Self::as_rules).find_map(seen) {
            Some(flag) => Err(Error::Invalid(format!(
                "the rules look at the flag `{flag}`, which this operation would erase first; compose-intersect keeps it for them"
            ))),
            None => Ok(()),
        }
    }

    /// The machines that operands stand for. If `are_lazy`, that of rules has only their feasible pairs, and
    /// must reach no code that does not ask for its [`rules`](Machine::rules).
    pub(crate) fn machines(
        operands: &[Self],
        are_lazy: bool,
        context: &mut Context,
    ) -> Result<Vec<Machine>> {
        let mut machines = operands.iter().filter_map(Self::as_machine);
        let of_scores =
            |it: &Self| if let Self::Scores(scores) = it { scores.semiring() } else { None };
        let semiring = machines
            .clone()
            .next()
            .map(Machine::semiring)
            .or_else(|| operands.iter().find_map(of_scores));
        let has_bytes =
            machines.any(|it| it.alphabets().iter().any(|it| it.tokens() == Some(Tokens::Bytes)));
        let machine = |operand: &Self| match operand {
            Self::Machine(machine) => Ok(machine.clone()),
            Self::Scores(scores) => scores.stand_in(semiring.unwrap_or_default()),
            Self::Rules(rules) if are_lazy && !has_bytes => Ok(rules
                .named(Machine::standing_for(rules.set(), semiring.unwrap_or(rules.semiring))?)),
            Self::Rules(rules) => rules.machine_in(semiring.unwrap_or(rules.semiring), context),
        };
        operands.iter().map(machine).collect()
    }
}
