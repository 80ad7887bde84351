use std::fmt;

use crate::Cycle;

/// Where a construction that matches two tapes was cut short, and why it might never end.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Truncation {
    delay: usize,
    tapes: [usize; 2],
    cycles: Option<[Cycle; 2]>,
}

impl Truncation {
    #[doc(hidden)]
    pub fn new(delay: usize, tapes: [usize; 2], cycles: Option<[Cycle; 2]>) -> Self {
        Self { delay, tapes, cycles }
    }

    /// The machine holds just the paths on which neither tape is ever more symbols ahead than this.
    pub fn delay(&self) -> usize {
        self.delay
    }

    /// The two tapes. In an intersection, the second operand's tapes are numbered after the first's.
    pub fn tapes(&self) -> [usize; 2] {
        self.tapes
    }

    /// A cycle that puts the first tape ahead and one that puts the second ahead, both on one path.
    /// Without such cycles, a larger limit on the delay is sure to give an exact result.
    pub fn cycles(&self) -> Option<&[Cycle; 2]> {
        self.cycles.as_ref()
    }
}

impl fmt::Display for Truncation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ([j, k], delay) = (self.tapes.map(|tape| tape + 1), self.delay);
        write!(
            f,
            "it holds only the paths on which the delay between tapes {j} and {k} stays within {delay}"
        )?;
        let Some(cycles) = &self.cycles else {
            return write!(f, "; the delay is bounded, so a larger limit would make it exact");
        };
        write!(f, ". The delay can grow without bound and still return to 0:")?;
        cycles.iter().zip([j, k]).try_for_each(|(cycle, tape)| {
            write!(f, "\n  tape {tape} runs ahead on the cycle {cycle}")
        })
    }
}
