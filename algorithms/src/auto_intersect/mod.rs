//! Auto-intersection: the tuples in which two tapes hold the same string.
//!
//! A state of the result is a state of the machine and a *leftover*: what one of the two tapes has
//! read beyond the other. Its length is the *delay*, counted positive when the first tape is ahead.
//! The result need not be rational, and whether it is empty is undecidable, so every answer comes
//! with a [`Verdict`]. Kempe, Guingne and Nicart (2004), sections 4.4 and 6.2.

mod delays;
pub(crate) mod matching;
pub(crate) mod paper;
pub(crate) mod sound;
mod verdict;

use wmta_core::semiring::Semiring;
use wmta_core::{Limits, Result, Wmta};

pub use delays::delay_range;
pub use paper::{DelayLimits, PaperOutcome, paper};
pub(crate) use sound::MAX_OPEN_DELAY;
pub use sound::sound;
pub use verdict::Verdict;

/// How far an auto-intersection or an intersection may go.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct Bounds {
    pub(crate) max_delay: Option<usize>,
    pub(crate) limits: Limits,
}

impl Bounds {
    /// Cuts the paths on which one tape runs more than this many symbols ahead of the other.
    /// That makes a truncated verdict, not an error.
    pub fn max_delay(self, max_delay: usize) -> Self {
        Self { max_delay: Some(max_delay), ..self }
    }

    /// Bounds the size of the construction. Exceeding these is an error.
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }
}

/// Keeps the tuples whose tapes `j` and `k` hold the same string. It is [`sound()`] with the default
/// [`Bounds`].
///
/// The answer need not be rational, so it comes with a [`Verdict`]. It is exact whenever no path
/// runs through cycles of both positive and negative delay, and none has a tape run ahead by an
/// unknown symbol. Time is linear in the states built,
/// which can be exponential in the delay.
///
/// # Errors
/// If a tape does not exist, names meet bare ids, or the result outgrows its [`Limits`].
///
/// # Examples
/// ```
/// use wmta_algorithms::{auto_intersect::auto_intersect, search::tuples};
/// use wmta_core::{Limits, Wmta, semiring::Tropical};
///
/// // ⟨a,x,ε⟩ ⟨b,y,a⟩* ⟨ε,z,b⟩
/// let machine: Wmta<Tropical> = "# wmta tapes=3\n0 1 a x <eps>\n1 1 b y a\n1 2 <eps> z b\n2".parse()?;
/// let same = auto_intersect(&machine, 0, 2)?.exact()?;
/// assert_eq!(tuples(&same, Limits::default())?[0].to_string(), "⟨ab, xyz, ab⟩ 0");
/// # Ok::<(), wmta_core::Error>(())
/// ```
pub fn auto_intersect<W: Semiring>(machine: &Wmta<W>, j: usize, k: usize) -> Result<Verdict<W>> {
    sound(machine, j, k, Bounds::default())
}
