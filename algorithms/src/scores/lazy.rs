use std::marker::PhantomData;

use wmta_core::internal::check_tape;
use wmta_core::semiring::Semiring;
use wmta_core::{Alphabet, ArcList, Automaton, Label, Result, StateId};

use super::{Scores, label, weight};

/// [`Scores`] as a machine, whose arcs are read off the matrix when they are asked for.
#[derive(Clone, Debug)]
pub struct Frames<W> {
    scores: Scores,
    weight: PhantomData<W>,
}

impl<W: Semiring> Frames<W> {
    pub(crate) fn new(scores: &Scores) -> Self {
        Self { scores: scores.clone(), weight: PhantomData }
    }

    fn list(
        &self,
        state: StateId,
        columns: std::ops::Range<usize>,
        arcs: &mut ArcList<W>,
    ) -> Result<()> {
        let row =
            if state.index() < self.scores.frames() { self.scores.row(state.index()) } else { &[] };
        for (column, &cost) in columns.clone().zip(row.get(columns).unwrap_or_default()) {
            if cost < f64::INFINITY {
                arcs.push(StateId::new(state.number() + 1), weight(cost)?, |_| label(column));
            }
        }
        Ok(())
    }
}

impl<W: Semiring> Automaton for Frames<W> {
    type Weight = W;

    fn alphabets(&self) -> &[Alphabet] {
        std::slice::from_ref(&self.scores.alphabet)
    }

    fn list_initial(&self) -> Result<Vec<(StateId, W)>> {
        Ok(vec![(StateId::new(0), W::one())])
    }

    fn weigh_final(&self, state: StateId) -> Result<W> {
        Ok(if state.index() == self.scores.frames() { W::one() } else { W::zero() })
    }

    fn list_arcs(&self, state: StateId, arcs: &mut ArcList<W>) -> Result<()> {
        self.list(state, 0..self.scores.columns, arcs)
    }

    fn list_arcs_with(
        &self,
        state: StateId,
        wanted: &[(usize, Label)],
        arcs: &mut ArcList<W>,
    ) -> Result<()> {
        wanted.iter().try_for_each(|&(tape, _)| check_tape(tape, 1))?;
        match wanted.first().map(|&(_, label)| label.id() as usize) {
            None => self.list_arcs(state, arcs),
            Some(id @ 1..) if wanted.iter().all(|it| *it == wanted[0]) => {
                self.list(state, id - 1..id, arcs)
            }
            Some(_) => Ok(()),
        }
    }

    fn searchable_width(&self, _: StateId) -> Option<usize> {
        Some(self.scores.columns)
    }

    fn never_improves(&self) -> bool {
        self.scores.costs.iter().all(|&cost| cost >= 0.0)
    }
}
