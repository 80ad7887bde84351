use std::fmt;

use crate::Cycle;

/// Where a construction that matches two tapes was cut short, and why it might never end.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Truncation {
    delay: usize,
    tapes: [usize; 2],
    cycles: Option<[Cycle; 2]>,
    loses_unknown: bool,
    /// What a join calls the tapes.
    names: Option<Vec<String>>,
}

impl Truncation {
    /// What to say of a construction that was cut at a `delay`, or lost paths with unknown symbols.
    #[doc(hidden)]
    pub fn new(
        delay: Option<usize>,
        loses_unknown: bool,
        tapes: [usize; 2],
        cycles: Option<[Cycle; 2]>,
    ) -> Option<Self> {
        (delay.is_some() || loses_unknown).then(|| Self {
            delay: delay.unwrap_or(usize::MAX),
            tapes,
            cycles: delay.and(cycles),
            loses_unknown,
            names: None,
        })
    }

    /// The same about a machine whose tapes have these names.
    #[doc(hidden)]
    #[must_use]
    pub fn of_tapes_named(self, names: Vec<String>) -> Self {
        Self { names: Some(names), ..self }
    }

    /// What to say of two constructions in a row.
    #[doc(hidden)]
    pub fn and(self, other: Self) -> Self {
        let loses_unknown = self.loses_unknown || other.loses_unknown;
        Self { loses_unknown, ..std::cmp::min_by_key(self, other, Self::delay) }
    }

    /// Whether the machine also lacks the paths on which one tape runs ahead by an unknown symbol. No
    /// state can remember which symbol that was, so no larger delay would help.
    pub fn loses_unknown_symbols(&self) -> bool {
        self.loses_unknown
    }

    /// The machine holds just the paths on which neither tape is ever more symbols ahead than this.
    /// It is `usize::MAX` if the delay was no obstacle.
    pub fn delay(&self) -> usize {
        self.delay
    }

    /// The two tapes. In an intersection, the second operand's tapes are numbered after the first's.
    /// In a join, the tapes that are matched but not kept are numbered after the result's.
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
        let name = |tape: usize| match &self.names {
            Some(names) => format!("`{}`", names[tape]),
            None => (tape + 1).to_string(),
        };
        let ([j, k], delay) = (self.tapes.map(name), self.delay);
        if self.loses_unknown {
            write!(
                f,
                "it lacks the paths on which a tape runs ahead by an unknown symbol, since no state can remember which that was"
            )?;
            if delay == usize::MAX {
                return Ok(());
            }
            write!(f, "; and ")?;
        }
        write!(
            f,
            "it holds only the paths on which the delay between tapes {j} and {k} stays within {delay}"
        )?;
        let Some(cycles) = &self.cycles else {
            let gain = if self.loses_unknown { "cut none of those" } else { "make it exact" };
            return write!(f, "; the delay is bounded, so a larger limit would {gain}");
        };
        write!(f, ". The delay can grow without bound and still return to 0")?;
        self.names
            .iter()
            .try_for_each(|names| write!(f, " in the join to ⟨{}⟩", names.join(", ")))?;
        write!(f, ":")?;
        cycles.iter().zip([j, k]).try_for_each(|(cycle, tape)| {
            write!(f, "\n  tape {tape} runs ahead on the cycle {cycle}")
        })
    }
}
