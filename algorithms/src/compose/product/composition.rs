//! A composition as a product.

use wmta_core::semiring::Commutative;
use wmta_core::{Alphabet, Automaton, Error, Result};

use super::special::{Resolved, SpecialSymbols};
use super::{Column, Factor, Product, Source};

/// Matching recurses once for each operand.
const MAX_OPERANDS: usize = 1024;

impl<'a, W: Commutative> Product<'a, W> {
    /// Each operand's last tape joined to the next one's first.
    pub(in crate::compose) fn composition<A: Automaton<Weight = W> + ?Sized>(
        operands: &[&'a A],
        special: &SpecialSymbols,
        keep_tapes: bool,
    ) -> Result<Self> {
        if !(2..=MAX_OPERANDS).contains(&operands.len()) {
            return Err(Error::Invalid(format!(
                "a composition has from 2 to {MAX_OPERANDS} operands, not {}",
                operands.len()
            )));
        }
        let last = operands.len() - 1;
        let all_acceptors = operands.iter().all(|operand| operand.alphabets().len() == 1);
        let is_open = operands.iter().enumerate().any(|(operand, machine)| {
            let stored = machine.as_stored().filter(|_| operand > 0);
            machine.alphabets().iter().any(Alphabet::is_open)
                && !stored.is_some_and(|stored| special.claims_unknown_symbols(stored))
        });
        let mut product = Self { factors: Vec::new(), kept: Vec::new() };
        for (operand, &machine) in operands.iter().enumerate() {
            let output = machine.alphabets().len().checked_sub(1).ok_or(Error::TapeCount(0))?;
            let joined =
                [if operand == 0 { output } else { 0 }, if operand == last { 0 } else { output }];
            let resolved = match (product.factors.last(), machine.as_stored()) {
                (Some(left), Some(stored)) => {
                    Resolved::new(stored, special, &left.alphabets()[left.joined[1]], is_open)?
                }
                (Some(_), None) if special.is_in(&machine.alphabets()[0]) => {
                    return Err(Error::Invalid(
                        "an operand with special symbols must be a stored machine".into(),
                    ));
                }
                _ => None,
            };
            product.factors.push(match resolved {
                Some(resolved) => {
                    Factor { source: Source::Lazy(Box::new(resolved)), joined, needs_input: true }
                }
                None => Factor::new(Source::of(machine), joined),
            });

            let is_kept = |&tape: &usize| match keep_tapes || all_acceptors {
                true => operand == 0 || tape > 0,
                false => {
                    (operand == 0 && tape == 0)
                        || (operand == last && tape == output)
                        || (0 < tape && tape < output)
                }
            };
            product.kept.extend((0..=output).filter(is_kept).map(|tape| Column { operand, tape }));
        }
        Ok(product)
    }
}
