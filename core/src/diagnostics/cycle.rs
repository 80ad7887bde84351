use std::fmt;

use crate::semiring::Semiring;
use crate::strings::write_strings;
use crate::{StateId, Wmta};

/// How many states, and symbols of a tape, a message shows.
const SHOWN: usize = 12;

/// A cycle of a machine, given as the reason for an error or a verdict.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cycle {
    states: Vec<StateId>,
    strings: Vec<Vec<String>>,
    is_open: bool,
}

impl Cycle {
    /// Describes the cycle made of these arcs, given by their positions in the machine.
    #[doc(hidden)]
    pub fn along<W: Semiring>(machine: &Wmta<W>, arcs: &[usize]) -> Self {
        let mut states: Vec<StateId> =
            arcs.iter().map(|&arc| machine.arc_list().targets()[arc]).collect();
        states.rotate_right(arcs.len().min(1));
        Self { states, strings: spell(machine, arcs), is_open: machine.is_open() }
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
        for state in self.states.iter().take(SHOWN) {
            write!(f, "{state} → ")?;
        }
        if self.states.len() > SHOWN {
            write!(f, "… ({} states) → ", self.states.len())?;
        }
        if let Some(first) = self.states.first() {
            write!(f, "{first}, which reads ")?;
        }
        write_strings(f, &self.strings, self.is_open, SHOWN)
    }
}

fn spell<W: Semiring>(machine: &Wmta<W>, arcs: &[usize]) -> Vec<Vec<String>> {
    let string = |tape: usize| {
        machine.alphabets()[tape]
            .spell(arcs.iter().map(|&arc| machine.arc_list().labels(tape)[arc]))
    };
    (0..machine.tapes()).map(string).collect()
}
