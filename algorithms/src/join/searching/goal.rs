use wmta_core::semiring::Commutative;
use wmta_core::{Automaton, Limits, Result, Tuple};

use crate::join::Search;
use crate::search::{self, Distinct};

/// What a search is to find, and how.
#[derive(Clone, Copy)]
pub(crate) struct Goal {
    pub count: usize,
    pub distinct: Distinct,
    /// Whether to tell if there are more than `count`.
    pub looks_further: bool,
    pub beam: Option<f64>,
    pub search: Search,
    pub limits: Limits,
}

impl Goal {
    /// How many tuples answer it.
    pub fn asked(self) -> usize {
        self.count.saturating_add(self.looks_further.into())
    }

    /// The tuples that were asked for, and whether there are more.
    pub fn answer<W>(self, mut tuples: Vec<Tuple<W>>) -> (Vec<Tuple<W>>, bool) {
        let has_more = tuples.len() > self.count;
        tuples.truncate(self.count);
        (tuples, has_more)
    }

    /// Searches any machine.
    pub fn best_of<W: Commutative>(
        self,
        machine: &dyn Automaton<Weight = W>,
    ) -> Result<Vec<Tuple<W>>> {
        match self.beam {
            Some(beam) => Self { beam: None, ..self }.best_of(&search::within_beam(
                machine,
                beam,
                self.limits,
            )?),
            None => search::best_with(machine, None, self.asked(), self.distinct, self.limits),
        }
    }
}
