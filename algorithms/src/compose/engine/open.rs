//! From moves to arcs, where an operand is open.

use rustc_hash::FxHashSet;
use wmta_core::internal::checkpoint;
use wmta_core::semiring::Commutative;
use wmta_core::{ArcList, Error, Label, Result, StateId};

use super::Engine;
use crate::compose::product::Unifier;

pub(super) struct OpenMoves<W> {
    pub unifier: Unifier,
    /// The moves of a state, as the unifier reads them.
    rows: ArcList<W>,
    row: Vec<Label>,
    /// States from which no final one can be reached.
    dead: FxHashSet<StateId>,
}

impl<W: Copy> OpenMoves<W> {
    pub fn new(unifier: Unifier, places: usize) -> Self {
        Self { unifier, rows: ArcList::new(places), row: Vec::new(), dead: FxHashSet::default() }
    }
}

impl<W: Commutative> Engine<'_, W> {
    /// Turns the moves into arcs, and tells `each_arc` the number of the move that gave it.
    pub(super) fn emit_open(
        &mut self,
        arcs: &mut ArcList<W>,
        each_arc: &mut dyn FnMut(usize),
    ) -> Result<()> {
        let Some(mut open) = self.open.take() else { return Ok(()) };
        let emitted = self.unify(&mut open, arcs, each_arc);
        self.open = Some(open);
        emitted
    }

    fn unify(
        &mut self,
        open: &mut OpenMoves<W>,
        arcs: &mut ArcList<W>,
        each_arc: &mut dyn FnMut(usize),
    ) -> Result<()> {
        open.rows.clear();
        self.emit(&mut open.rows)?;
        let (start, mut after_infinite_sum) = (arcs.len(), Vec::new());
        for (number, arc) in open.rows.iter().enumerate() {
            open.row.clear();
            open.row.extend(arc.labels());
            let drops_unknown = open.unifier.for_each_arc(&open.row, &mut |labels| {
                arcs.push(arc.target(), arc.weight(), |tape| labels[tape]);
                each_arc(number);
                self.budget.check_arcs(arcs.len() - start)
            })?;
            after_infinite_sum.extend((drops_unknown && !W::IDEMPOTENT).then_some(arc.target()));
        }
        self.arcs_built += (arcs.len() - start - open.rows.len()) as u64;
        self.check_dead(after_infinite_sum, open)
    }

    /// A sum that diverges is harmless on a dead end, so this looks for a way on from each state.
    fn check_dead(&mut self, mut pending: Vec<StateId>, open: &mut OpenMoves<W>) -> Result<()> {
        let mut seen = FxHashSet::default();
        while let Some(state) = pending.pop() {
            if open.dead.contains(&state) || !seen.insert(state) {
                continue;
            } else if !self.final_weight(state)?.is_zero() {
                return Err(Error::DivergesOverUnknown { semiring: W::NAME });
            }
            checkpoint(seen.len())?;
            open.rows.clear();
            self.gather_moves_apart(state)?;
            self.emit(&mut open.rows)?;
            pending.extend_from_slice(open.rows.targets());
        }
        open.dead.extend(seen);
        Ok(())
    }
}
