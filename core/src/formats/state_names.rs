//! The states of a file, whose numbers are only names.

use rustc_hash::FxHashMap;

use crate::diagnostics::excerpt;
use crate::semiring::Semiring;
use crate::{Builder, StateId};

/// How far beyond twice the states seen a number may be and still index a table.
const SLACK: usize = 1 << 16;

#[derive(Default)]
pub(super) struct StateNames {
    /// The number that each state has in the file.
    numbers: Vec<u128>,
    small: Vec<Option<StateId>>,
    large: FxHashMap<u128, StateId>,
}

impl StateNames {
    pub fn is_empty(&self) -> bool {
        self.numbers.is_empty()
    }

    /// The state that a field names, which is added if it is new.
    pub fn state<W: Semiring>(
        &mut self,
        field: &str,
        builder: &mut Builder<W>,
    ) -> Result<StateId, String> {
        let number: u128 = field.parse().map_err(|_| {
            format!(
                "`{}` is not a state: write a whole number from 0, of at most 38 digits",
                excerpt(field)
            )
        })?;
        Ok(self.numbered(number, builder))
    }

    /// The state of a number, which is added if it is new.
    pub fn numbered<W: Semiring>(&mut self, number: u128, builder: &mut Builder<W>) -> StateId {
        let place = usize::try_from(number).unwrap_or(usize::MAX);
        if let Some(state) =
            self.small.get(place).copied().flatten().or_else(|| self.large.get(&number).copied())
        {
            return state;
        }
        let state = builder.add_state();
        self.numbers.push(number);
        if place < 2 * self.numbers.len() + SLACK {
            self.small.resize(self.small.len().max(place + 1), None);
            self.small[place] = Some(state);
        } else {
            self.large.insert(number, state);
        }
        state
    }

    /// Puts the states in order of their numbers, so that a file without gaps keeps them.
    pub fn restore_order<W: Semiring>(self, builder: &mut Builder<W>) {
        self.ranks().iter().for_each(|ranks| builder.renumber(ranks));
    }

    /// Each state's place in that order, unless all are there.
    fn ranks(&self) -> Option<Vec<StateId>> {
        (!self.numbers.is_sorted()).then(|| {
            let mut order: Vec<u32> = (0..self.numbers.len() as u32).collect();
            order.sort_unstable_by_key(|&state| self.numbers[state as usize]);
            let mut renumbered = vec![StateId::new(0); order.len()];
            order
                .iter()
                .zip(0..)
                .for_each(|(&state, rank)| renumbered[state as usize] = StateId::new(rank));
            renumbered
        })
    }
}
