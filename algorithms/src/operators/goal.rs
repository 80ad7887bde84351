//! What a search is to find.

use wmta_core::semiring::Commutative;
use wmta_core::{Automaton, Limits, Result, Tuple};

use super::Tuples;
use crate::search::{self, Beam, Bound, Distinct};

/// The operator that finds the best tuples or the total of a join. None changes a weight, and where the
/// one that is asked for does not apply, the search is [`BestFirst`](Self::BestFirst).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Search {
    /// The planner chooses.
    #[default]
    Auto,
    /// Visits only the states that paths reach, and where ⊕ has the path property, only those that could lie on a best one.
    BestFirst,
    /// Fills the whole grid of states and positions, as a dynamic program does, if the limits allow it.
    Sweep,
    /// Determinizes the operands that lie between a hidden string and fixed ones, and searches with
    /// bounds from their pairs.
    Factors,
    /// Follows all paths of one machine along one string together, position by position.
    Trellis,
    /// Follows those paths one by one.
    DepthFirst,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Goal {
    pub count: usize,
    /// With [`Distinct::Weights`], the goal is the total.
    pub distinct: Distinct,
    pub beam: Option<Beam>,
    pub search: Search,
    pub limits: Limits,
    pub show_plan: Option<fn(&str)>,
}

impl Default for Goal {
    fn default() -> Self {
        let (beam, search, limits, show_plan) = Default::default();
        Self { count: 1, distinct: Distinct::Tuples, beam, search, limits, show_plan }
    }
}

impl Goal {
    pub fn best(self, count: usize, ranks_paths: bool) -> Self {
        Self {
            count,
            distinct: if ranks_paths { Distinct::Paths } else { Distinct::Tuples },
            ..self
        }
    }

    pub fn total(self) -> Self {
        Self { count: 1, distinct: Distinct::Weights, beam: None, ..self }
    }

    pub fn is_total(self) -> bool {
        self.distinct == Distinct::Weights
    }

    /// Whether each answer weighs as much as one path.
    pub fn is_by_best_path<W: Commutative>(self) -> bool {
        (W::IDEMPOTENT || self.distinct == Distinct::Paths) && search::has_order::<W>()
    }

    /// The answer for any machine, with no beam.
    pub fn answer<W: Commutative>(
        self,
        machine: &dyn Automaton<Weight = W>,
        bound: Option<Bound<'_, W>>,
    ) -> Result<Tuples<W>> {
        let Self { count, distinct, limits, .. } = self;
        let can_stop_early =
            || machine.as_stored().is_none() && (bound.is_some() || machine.never_improves());
        if !self.is_total() {
            search::best_with(machine, bound, count, distinct, limits)
        } else if self.is_by_best_path::<W>() && can_stop_early() {
            search::by_labels(machine, bound, 1, distinct, limits)
        } else {
            search::total_within(machine, limits).map(Self::of_total)
        }
    }

    /// The same with its beam, in which paths compete if they have as many arcs.
    pub fn answer_in_beam<W: Commutative>(
        self,
        machine: &dyn Automaton<Weight = W>,
    ) -> Result<Tuples<W>> {
        match self.beam {
            Some(beam) => self.answer(&beam.prune(machine, None, self.limits)?, None),
            None => self.answer(machine, None),
        }
    }

    pub fn total_of<W: Commutative>(answer: Tuples<W>) -> W {
        answer.first().map_or_else(W::zero, Tuple::weight)
    }

    pub fn of_total<W: Commutative>(total: W) -> Tuples<W> {
        Vec::from_iter((!total.is_zero()).then(|| Tuple::of_names(Vec::new(), total)))
    }
}
