//! Giving the n-gram models of a query the words that can reach them, which they then score as `<unk>`.

use std::borrow::Cow;

use wmta_core::semiring::Commutative;
use wmta_core::{Limits, Result};

use super::{FixedName, Operand, Query};
use crate::failure::with_words;

impl Query {
    /// The operands in which each model has the words of the tapes and the strings that it meets, directly or through
    /// open operands; or `None` if all have those already.
    pub fn with_all_words<W: Commutative>(
        &self,
        operands: &[Operand<W>],
        fixed: &[FixedName],
        limits: Limits,
    ) -> Result<Option<Vec<Operand<W>>>> {
        self.with_words(operands, fixed, true, limits)
    }

    /// The same for operands that have the words of the tapes.
    pub fn with_words_of_strings<W: Commutative>(
        &self,
        operands: &[Operand<W>],
        fixed: &[FixedName],
        limits: Limits,
    ) -> Result<Option<Vec<Operand<W>>>> {
        self.with_words(operands, fixed, false, limits)
    }

    fn with_words<W: Commutative>(
        &self,
        operands: &[Operand<W>],
        fixed: &[FixedName],
        of_tapes: bool,
        limits: Limits,
    ) -> Result<Option<Vec<Operand<W>>>> {
        let mut wider = None;
        for (at, model) in operands.iter().enumerate().filter(|it| it.1.unknown_word().is_some()) {
            let reached = self.named_tapes(operands).reached_from(self.operands[at][0]);
            let strings = fixed.iter().filter(|it| reached.iter().any(|tape| tape.name == it.0));
            let of_strings = strings.flat_map(|it| it.1.iter().flatten().map(Cow::from));
            let tapes = reached
                .iter()
                .filter(|it| of_tapes && it.operand != at && it.alphabet.table().is_some());
            let of_tapes = tapes.flat_map(|it| {
                let labels = operands[it.operand].machine.labels_on(it.tape);
                labels.iter().map(|&label| it.alphabet.name(label))
            });
            if let Some(machine) =
                with_words(&model.machine, &mut of_strings.chain(of_tapes), limits)?
            {
                wider.get_or_insert_with(|| operands.to_vec())[at] = Operand::new(machine)?;
            }
        }
        Ok(wider)
    }
}
