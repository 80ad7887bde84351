use std::cell::Cell;

use super::memory::default_bytes;
use crate::semiring::Semiring;
use crate::{Error, Result, Wmta};

/// The most tapes that a machine can have.
pub const MAX_TAPES: usize = 256;

/// States and arcs are numbered in 32 bits, and the last number means "none".
const MAX_COUNT: usize = u32::MAX as usize - 1;

thread_local! {
    /// Among how many threads the limits of this one's work are divided.
    static SHARERS: Cell<usize> = const { Cell::new(1) };
}

/// Bounds on the size of a construction. Exceeding one is an error.
///
/// The defaults follow the size of a state and an arc in each construction, so that it stays
/// under about 8 GB, or what memory the process can have if that is less. The symbols of the tuples that
/// a search gives count as arcs. Threads that work on one job share its limits.
///
/// # Examples
/// ```
/// let limits = wmta_core::Limits::default().max_states(1_000).max_arcs(50_000);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Limits {
    states: Option<usize>,
    arcs: Option<usize>,
    /// What an algorithm has lowered the defaults for states and arcs to.
    lowered: Option<[usize; 2]>,
}

impl Limits {
    /// Allows at most this many states.
    #[must_use]
    pub fn max_states(self, states: usize) -> Self {
        Self { states: Some(states), ..self }
    }

    /// Allows at most this many arcs.
    #[must_use]
    pub fn max_arcs(self, arcs: usize) -> Self {
        Self { arcs: Some(arcs), ..self }
    }

    /// Lowers the defaults, and leaves a bound that was set as it is.
    #[doc(hidden)]
    #[must_use]
    pub fn or_at_most(self, states: usize, arcs: usize) -> Self {
        Self { lowered: Some([states, arcs]), ..self }
    }

    /// Lowers the bound on states, whether it was set or not.
    #[doc(hidden)]
    #[must_use]
    pub fn at_most_states(self, states: usize) -> Self {
        let [lowered, arcs] = self.lowered.unwrap_or([MAX_COUNT; 2]);
        let own = Self { states: self.states.map(|set| set.min(states)), ..self };
        own.or_at_most(lowered.min(states), arcs)
    }

    /// The same for arcs.
    #[doc(hidden)]
    #[must_use]
    pub fn at_most_arcs(self, arcs: usize) -> Self {
        let [states, lowered] = self.lowered.unwrap_or([MAX_COUNT; 2]);
        let own = Self { arcs: self.arcs.map(|set| set.min(arcs)), ..self };
        own.or_at_most(states, lowered.min(arcs))
    }

    /// The limits of a search, which holds the arcs of the states that it visits. Where only the states are
    /// bounded, those arcs are bounded in proportion.
    #[doc(hidden)]
    #[must_use]
    pub fn for_search(self) -> Self {
        let states = self.states.filter(|_| self.arcs.is_none());
        states.map_or(self, |states| self.at_most_arcs(states.saturating_mul(16).max(1 << 20)))
    }

    /// Whether this many states, which need not be in memory at once, are within a bound that was set.
    #[doc(hidden)]
    pub fn allows_states(self, count: usize) -> bool {
        self.states.is_none_or(|set| count <= set)
    }

    /// The same for arcs.
    #[doc(hidden)]
    pub fn allows_arcs(self, count: usize) -> bool {
        self.arcs.is_none_or(|set| count <= set)
    }

    /// Fails if a finished machine is larger than a bound that was set.
    pub fn check<W: Semiring>(self, machine: &Wmta<W>) -> Result<()> {
        let budget = Budget::new(self, 0, 0);
        budget.check_states(machine.state_count())?;
        budget.check_arcs(machine.arc_count())
    }
}

/// [`Limits`] with the defaults worked out for one construction.
#[derive(Clone, Copy, Debug)]
pub struct Budget {
    /// The most states allowed.
    pub states: usize,
    /// The most arcs allowed.
    pub arcs: usize,
}

impl Budget {
    /// The budget of a construction whose states and arcs take this many bytes each.
    pub fn new(limits: Limits, state_bytes: usize, arc_bytes: usize) -> Self {
        let bound = |set: Option<usize>, bytes: usize, lowered: usize| {
            // What takes no memory is not shared.
            let Some(default) = default_bytes().checked_div(bytes as u64) else {
                return set.unwrap_or(lowered).min(MAX_COUNT);
            };
            let own = |all: usize| all.div_ceil(SHARERS.get());
            set.map_or(own(default as usize).min(lowered), own).min(MAX_COUNT)
        };
        let [states, arcs] = limits.lowered.unwrap_or([MAX_COUNT; 2]);
        Self {
            states: bound(limits.states, state_bytes, states),
            arcs: bound(limits.arcs, arc_bytes, arcs),
        }
    }

    /// The budget of a construction that builds a machine of `tapes` tapes, and remembers
    /// `words` 32-bit numbers for each state.
    pub fn for_machine<W>(limits: Limits, tapes: usize, words: usize) -> Self {
        const TABLE_ENTRY: usize = 32;
        Self::new(
            limits,
            TABLE_ENTRY + 4 * (words + 1) + size_of::<W>(),
            4 * (tapes + 1) + size_of::<W>(),
        )
    }

    /// Runs work on one of so many threads, which divide each budget among them.
    pub fn shared_by<T>(threads: usize, work: impl FnOnce() -> T) -> T {
        struct Restore(usize);
        impl Drop for Restore {
            fn drop(&mut self) {
                SHARERS.set(self.0);
            }
        }
        let _restore = Restore(SHARERS.replace(threads.max(1)));
        work()
    }

    /// Only what 32-bit numbering allows.
    pub fn unlimited() -> Self {
        Self { states: MAX_COUNT, arcs: MAX_COUNT }
    }

    /// Fails if `count` states are too many.
    #[inline]
    pub fn check_states(self, count: usize) -> Result<()> {
        if count > self.states { Err(Error::TooManyStates(self.states)) } else { Ok(()) }
    }

    /// Fails if `count` arcs are too many.
    #[inline]
    pub fn check_arcs(self, count: usize) -> Result<()> {
        if count > self.arcs { Err(Error::TooManyArcs(self.arcs)) } else { Ok(()) }
    }

    /// Fails if `count` of some other `things`, which the limit on arcs bounds too, are too many.
    #[inline]
    pub fn check_work(self, count: usize, things: &'static str) -> Result<()> {
        if count > self.arcs {
            Err(Error::TooMuchWork { limit: self.arcs, things })
        } else {
            Ok(())
        }
    }
}
