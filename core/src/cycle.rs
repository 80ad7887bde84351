use std::fmt;

use crate::semiring::Semiring;
use crate::tuple::write_strings;
use crate::{StateId, Wmta};

/// A cycle of a machine, given as the reason for an error or a verdict.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cycle {
    states: Vec<StateId>,
    strings: Vec<Vec<String>>,
}

impl Cycle {
    /// Describes the cycle made of these arcs, given by their positions in the machine.
    #[doc(hidden)]
    pub fn along<W: Semiring>(machine: &Wmta<W>, arcs: &[usize]) -> Self {
        let mut states: Vec<StateId> =
            arcs.iter().map(|&arc| machine.arc_list().targets()[arc]).collect();
        states.rotate_right(arcs.len().min(1));
        let string = |tape: usize| {
            let labels = arcs.iter().map(|&arc| machine.arc_list().labels(tape)[arc]);
            machine.alphabets()[tape].spell(labels)
        };
        Self { states, strings: (0..machine.tapes()).map(string).collect() }
    }

    /// The states in order, each once.
    pub fn states(&self) -> &[StateId] {
        &self.states
    }

    /// What one turn reads on each tape.
    pub fn strings(&self) -> &[Vec<String>] {
        &self.strings
    }
}

impl fmt::Display for Cycle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const SHOWN: usize = 12;
        for state in self.states.iter().take(SHOWN) {
            write!(f, "{state} → ")?;
        }
        if self.states.len() > SHOWN {
            write!(f, "… ({} states) → ", self.states.len())?;
        }
        if let Some(first) = self.states.first() {
            write!(f, "{first}, which reads ")?;
        }
        write_strings(f, &self.strings, SHOWN)
    }
}
