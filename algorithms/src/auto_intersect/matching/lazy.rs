//! A matching that is built only as far as a search goes, so that it may be infinite.

use std::cell::RefCell;

use wmta_core::semiring::Semiring;
use wmta_core::{Alphabet, ArcList, Automaton, Label, Result, StateId};

use super::{Matching, NOTHING};
use crate::search::Bound;

/// The state in which cut paths end. The matching's own are numbered after it.
const CUT: StateId = StateId::new(0);

/// A path is *cut* where a leftover would pass a length, or would have to remember an unknown symbol.
pub(crate) struct LazyMatching<'a, W> {
    matching: RefCell<Matching<'a, W>>,
    alphabets: Vec<Alphabet>,
    max_delay: usize,
    to_end: Bound<'a, W>,
    ends_at_cuts: bool,
}

impl<'a, W: Semiring> LazyMatching<'a, W> {
    /// `to_end` is a bound for the machine that is matched. If it `ends_at_cuts`, a cut path ends with
    /// that weight, and with a symbol on a further tape.
    pub fn new(
        matching: Matching<'a, W>,
        max_delay: usize,
        to_end: Bound<'a, W>,
        ends_at_cuts: bool,
    ) -> Self {
        let kept = matching.machine.alphabets()[..matching.arcs.tapes()].iter().cloned();
        let alphabets = kept.chain(ends_at_cuts.then(Alphabet::ids)).collect();
        Self { matching: matching.into(), alphabets, max_delay, to_end, ends_at_cuts }
    }

    pub fn bound(&self, state: StateId) -> W {
        let own = |number| StateId::new(self.matching.borrow().states.get(number)[0]);
        state.number().checked_sub(1).map_or(W::one(), |number| (self.to_end)(own(number)))
    }
}

impl<W: Semiring> Automaton for LazyMatching<'_, W> {
    type Weight = W;

    fn alphabets(&self) -> &[Alphabet] {
        &self.alphabets
    }

    fn list_initial(&self) -> Result<Vec<(StateId, W)>> {
        let initial = &self.matching.borrow().initial;
        Ok(initial
            .iter()
            .map(|&(state, weight)| (StateId::new(state.number() + 1), weight))
            .collect())
    }

    fn weigh_final(&self, state: StateId) -> Result<W> {
        let matching = self.matching.borrow();
        match state.number().checked_sub(1).map(|number| matching.states.get(number)) {
            None => Ok(W::one()),
            Some(words) if words[1..].iter().all(|&leftover| leftover == NOTHING) => {
                matching.machine.weigh_final(StateId::new(words[0]))
            }
            Some(_) => Ok(W::zero()),
        }
    }

    fn list_arcs(&self, state: StateId, arcs: &mut ArcList<W>) -> Result<()> {
        let Some(number) = state.number().checked_sub(1) else { return Ok(()) };
        let matching = &mut *self.matching.borrow_mut();
        let (source, kept) = (matching.states.get(number).to_vec(), matching.arcs.tapes());
        let (mut target, mut listed) =
            (source.clone(), ArcList::new(matching.machine.alphabets().len()));
        matching.machine.list_arcs(StateId::new(source[0]), &mut listed)?;
        for arc in listed.iter() {
            let Some(delay) = matching.follow(&source, arc, &mut target) else { continue };
            let label = |tape: usize, mark| if tape < kept { arc.label(tape) } else { mark };
            if delay <= self.max_delay
                && !(matching.is_open && matching.defers_unknown(&source, arc))
            {
                let target = StateId::new(matching.states.intern(&target) + 1);
                arcs.push(target, arc.weight(), |tape| label(tape, Label::EPSILON));
            } else if self.ends_at_cuts {
                let weight = arc.weight() * (self.to_end)(arc.target());
                arcs.push(CUT, weight, |tape| label(tape, Label::new(1)));
            }
        }
        matching.budget.check_states(matching.states.len())
    }
}
