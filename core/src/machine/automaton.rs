use std::rc::Rc;
use std::sync::Arc;

use crate::diagnostics::check_tape;
use crate::semiring::{Semiring, Zero};
use crate::{Alphabet, ArcList, Label, Result, StateId, Wmta};

/// A machine that tells its states and arcs when asked, and so need not be stored.
///
/// [`Wmta`] and lazy compositions implement it, and so can a machine of your own: anything that
/// does can be an operand of a composition. Asking the same thing twice must give the same answer.
///
/// # Examples
/// ```
/// use wmta_core::semiring::{Natural, One};
/// use wmta_core::{Alphabet, ArcList, Automaton, Label, Result, StateId};
///
/// /// Reads the ids 1, 2, 3, … and may stop anywhere. It has billions of states.
/// struct Counter([Alphabet; 1]);
///
/// impl Automaton for Counter {
///     type Weight = Natural;
///
///     fn alphabets(&self) -> &[Alphabet] {
///         &self.0
///     }
///     fn list_initial(&self) -> Result<Vec<(StateId, Natural)>> {
///         Ok(vec![(StateId::new(0), Natural::one())])
///     }
///     fn weigh_final(&self, _: StateId) -> Result<Natural> {
///         Ok(Natural::one())
///     }
///     fn list_arcs(&self, state: StateId, arcs: &mut ArcList<Natural>) -> Result<()> {
///         if let Some(next) = state.number().checked_add(1) {
///             arcs.push(StateId::new(next), Natural::one(), |_| Label::new(next));
///         }
///         Ok(())
///     }
/// }
///
/// let mut arcs = ArcList::new(1);
/// Counter([Alphabet::ids()]).list_arcs_with(StateId::new(6), &[(0, Label::new(7))], &mut arcs)?;
/// assert_eq!(arcs.len(), 1);
/// # Ok::<(), wmta_core::Error>(())
/// ```
pub trait Automaton {
    /// The semiring.
    type Weight: Semiring;

    /// The alphabet of each tape. A machine with unknown symbols has one open alphabet on all its
    /// tapes, and numbers those of each arc from 1, in the order of the tapes.
    fn alphabets(&self) -> &[Alphabet];

    /// The initial states with their weights.
    fn list_initial(&self) -> Result<Vec<(StateId, Self::Weight)>>;

    /// The final weight of a state, which is zero unless it is final.
    fn weigh_final(&self, state: StateId) -> Result<Self::Weight>;

    /// Appends the arcs of a state to a list that has this machine's number of tapes.
    fn list_arcs(&self, state: StateId, arcs: &mut ArcList<Self::Weight>) -> Result<()>;

    /// Appends the arcs of a state that have each `(tape, label)` of `wanted`.
    fn list_arcs_with(
        &self,
        state: StateId,
        wanted: &[(usize, Label)],
        arcs: &mut ArcList<Self::Weight>,
    ) -> Result<()> {
        wanted.iter().try_for_each(|&(tape, _)| check_tape(tape, self.alphabets().len()))?;
        let start = arcs.len();
        self.list_arcs(state, arcs)?;
        arcs.retain_with(start, wanted);
        Ok(())
    }

    /// Appends the arcs of a state that weigh one, or else the others, and returns the best weight of
    /// those that it left out. A machine that gains nothing by that lists all as the first part.
    #[doc(hidden)]
    fn list_part_of_arcs(
        &self,
        state: StateId,
        weighing_one: bool,
        arcs: &mut ArcList<Self::Weight>,
    ) -> Result<Self::Weight> {
        if weighing_one {
            self.list_arcs(state, arcs)?;
        }
        Ok(Zero::zero())
    }

    /// About how many arcs a state has, if [`list_arcs_with`](Self::list_arcs_with) finds arcs
    /// without listing them all. Composition then asks a wide state only for what it needs.
    fn searchable_width(&self, _state: StateId) -> Option<usize> {
        None
    }

    /// Whether no arc weight and no final weight is better than one, as when no cost is negative.
    /// A search can then stop early, and need not build the whole machine.
    fn never_improves(&self) -> bool {
        false
    }

    /// The stored machine that this is, if it is one. Algorithms then read its arcs in place.
    fn as_stored(&self) -> Option<&Wmta<Self::Weight>> {
        None
    }
}

impl<W: Semiring> Automaton for Wmta<W> {
    type Weight = W;

    fn alphabets(&self) -> &[Alphabet] {
        self.alphabets()
    }

    fn list_initial(&self) -> Result<Vec<(StateId, W)>> {
        Ok(self.initial_states().to_vec())
    }

    #[inline]
    fn weigh_final(&self, state: StateId) -> Result<W> {
        Ok(self.final_weight(state))
    }

    fn list_arcs(&self, state: StateId, arcs: &mut ArcList<W>) -> Result<()> {
        crate::diagnostics::check_equal_tapes(self.tapes(), arcs.tapes())?;
        arcs.extend_from(self.arc_list(), self.arc_range(state));
        Ok(())
    }

    fn list_arcs_with(
        &self,
        state: StateId,
        wanted: &[(usize, Label)],
        arcs: &mut ArcList<W>,
    ) -> Result<()> {
        crate::diagnostics::check_equal_tapes(self.tapes(), arcs.tapes())?;
        wanted.iter().try_for_each(|&(tape, _)| check_tape(tape, self.tapes()))?;
        let (Some(&(first, first_label)), Some(&(last, last_label))) =
            (wanted.first(), wanted.last())
        else {
            return self.list_arcs(state, arcs);
        };
        let range = self.arc_range(state);
        let offer = |position: u32| {
            let arc = self.arc_list().get(range.start + position as usize);
            if wanted.iter().all(|&(tape, label)| arc.label(tape) == label) {
                arcs.push(arc.target(), arc.weight(), |tape| arc.label(tape));
            }
        };
        match self.index(first, last).of(state) {
            None => (0..range.len() as u32).for_each(offer),
            Some(index) => {
                let row = index.row(first_label);
                row.cell(last_label).unwrap_or(row).for_each(offer)
            }
        }
        Ok(())
    }

    fn searchable_width(&self, state: StateId) -> Option<usize> {
        Some(self.arc_range(state).len())
    }

    fn never_improves(&self) -> bool {
        self.has_no_weight_better_than_one()
    }

    fn as_stored(&self) -> Option<&Self> {
        Some(self)
    }
}

macro_rules! forward_automaton {
    ($($pointer:ty),*) => {$(
        impl<A: Automaton + ?Sized> Automaton for $pointer {
            type Weight = A::Weight;

            fn alphabets(&self) -> &[Alphabet] {
                (**self).alphabets()
            }
            fn list_initial(&self) -> Result<Vec<(StateId, A::Weight)>> {
                (**self).list_initial()
            }
            fn weigh_final(&self, state: StateId) -> Result<A::Weight> {
                (**self).weigh_final(state)
            }
            fn list_arcs(&self, state: StateId, arcs: &mut ArcList<A::Weight>) -> Result<()> {
                (**self).list_arcs(state, arcs)
            }
            fn list_arcs_with(&self, state: StateId, wanted: &[(usize, Label)], arcs: &mut ArcList<A::Weight>) -> Result<()> {
                (**self).list_arcs_with(state, wanted, arcs)
            }
            fn list_part_of_arcs(&self, state: StateId, weighing_one: bool, arcs: &mut ArcList<A::Weight>) -> Result<A::Weight> {
                (**self).list_part_of_arcs(state, weighing_one, arcs)
            }
            fn searchable_width(&self, state: StateId) -> Option<usize> {
                (**self).searchable_width(state)
            }
            fn never_improves(&self) -> bool {
                (**self).never_improves()
            }
            fn as_stored(&self) -> Option<&Wmta<A::Weight>> {
                (**self).as_stored()
            }
        }
    )*};
}

forward_automaton!(&A, Box<A>, Rc<A>, Arc<A>);
