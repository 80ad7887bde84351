//! The physical operators: the ways to answer a query. The [planner](crate::planner) chooses among them.

pub(crate) mod chain;
pub(crate) mod deferred;
pub(crate) mod engine;
pub(crate) mod factors;
pub(crate) mod frames;
mod goal;
pub(crate) mod lookup;
pub(crate) mod product;
pub(crate) mod sweep;
pub(crate) mod trellis;

use std::cell::Cell;

use wmta_core::semiring::Commutative;
use wmta_core::{Alphabet, Error, Label, Limits, Result, Tuple};

pub(crate) use goal::Goal;
pub use goal::Search;

use crate::compose::Work;
use engine::{PreparedJoin, Strings};

/// A search with an allowance may hold this many arcs for each state of it.
const ARCS_PER_STATE: usize = 64;

/// Why an operator has no answer.
pub(crate) enum Stop {
    /// The next one of the plan may have it.
    GaveUp,
    Failed(Error),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

/// The result of an operator that may give up.
pub(crate) type Attempt<T> = Result<T, Stop>;

/// The result of work that the answer does not depend on. What goes wrong in it, such as an overflow
/// on a path that the strings never take, need not go wrong in another operator.
pub(crate) fn optional<T>(result: Result<T>) -> Attempt<T> {
    result.map_err(|error| match error {
        Error::Cancelled => Stop::Failed(error),
        _ => Stop::GaveUp,
    })
}

/// The best tuples; or a total, as the weight of a tuple without tapes unless it is zero.
pub(crate) type Tuples<W> = Vec<Tuple<W>>;

/// A join with its strings and its goal, and the work that it has taken.
pub(crate) struct BoundQuery<'a, W> {
    pub join: &'a PreparedJoin<W>,
    pub strings: &'a Strings,
    pub goal: Goal,
    pub work: &'a Cell<Work>,
}

impl<W: Commutative> BoundQuery<'_, W> {
    pub fn add_work(&self, work: Work) {
        self.work.set(self.work.get() + work);
    }

    pub fn alphabet(&self, name: usize) -> &Alphabet {
        self.join.layout.alphabet(name, self.strings)
    }

    pub fn string(&self, name: usize) -> &[Label] {
        &self.strings.of_name[name]
    }

    /// The number of positions in the string of each fixed tape.
    pub fn positions(&self) -> impl Iterator<Item = usize> {
        self.join.layout.fixed().map(|(name, ..)| self.string(name).len() + 1)
    }

    /// The strings of a [part](crate::query::Query::part) of the join, which has these of its names.
    pub fn strings_of(&self, part: &PreparedJoin<W>, names: &[usize]) -> Option<Strings> {
        let fixed = names.iter().enumerate().filter(|&(own, _)| part.query().is_fixed[own]);
        let spelt = |(own, &name)| (own, Some(self.join.layout.spell(name, self.strings)));
        part.layout.strings(&Vec::from_iter(fixed.map(spelt)))
    }

    /// The limits of a search that is allowed so many states.
    pub fn limits(&self, allowance: Option<usize>) -> Limits {
        allowance.map_or(self.goal.limits, |states| {
            let arcs = states.saturating_mul(ARCS_PER_STATE).max(1 << 12);
            self.goal.limits.at_most_states(states).at_most_arcs(arcs)
        })
    }
}
