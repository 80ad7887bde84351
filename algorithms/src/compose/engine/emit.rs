//! From moves to arcs.

use wmta_core::semiring::Commutative;
use wmta_core::{ArcList, Label, Result};

use super::Engine;
use super::per_operand::PerOperand;
use crate::compose::moves::Pick;
use crate::compose::product::Column;
use crate::support::weights::better;

impl<W: Commutative> Engine<'_, W> {
    /// Turns the moves into arcs, column by column.
    pub(super) fn emit(&mut self, arcs: &mut ArcList<W>) -> Result<()> {
        match self.operands.len() {
            2 => self.emit_of::<2>(arcs),
            3 => self.emit_of::<3>(arcs),
            _ => self.emit_of::<0>(arcs),
        }
        self.finder.moves.clear();
        self.budget.check_states(self.states.len())
    }

    /// Keeps the moves that weigh one, or else the others, and returns the best weight that it dropped.
    pub(super) fn retain_moves(&mut self, weighing_one: bool) -> W {
        match self.operands.len() {
            3 => self.retain_moves_of::<3>(weighing_one),
            _ => self.retain_moves_of::<0>(weighing_one),
        }
    }

    fn retain_moves_of<const N: usize>(&mut self, weighing_one: bool) -> W {
        let count = if N == 0 { self.operands.len() } else { N };
        let own = PerOperand::<_, N>::new(&self.operands, |it| it.arcs().weights());
        let (moves, mut kept, mut best) = (&mut self.finder.moves, 0, W::zero());
        for start in (0..moves.len()).step_by(count + 1) {
            let weight = weight_of(&moves[start..start + count], &own[..count]);
            if weight.is_one() == weighing_one {
                moves.copy_within(start..=start + count, kept);
                kept += count + 1;
            } else {
                best = better(best, weight);
            }
        }
        moves.truncate(kept);
        best
    }

    fn emit_of<const N: usize>(&mut self, arcs: &mut ArcList<W>) {
        let count = if N == 0 { self.operands.len() } else { N };
        let moves = self.finder.moves.chunks_exact(count + 1);
        self.arcs_built += moves.len() as u64;
        let (labels, weights, targets) = arcs.columns_mut();
        for (column, &Column { operand, tape }) in labels.iter_mut().zip(&self.kept) {
            let own = self.operands[operand].arcs().labels(tape);
            // This changes nothing, but spares the loop a bounds check.
            let operand = operand.min(count);
            for (picks, label) in moves.clone().zip(lengthen(column, moves.len(), Label::EPSILON)) {
                *label = picks[operand].or(own, Label::EPSILON);
            }
        }

        let own = PerOperand::<_, N>::new(&self.operands, |it| it.arcs().weights());
        let own = &own[..count];
        let weights = lengthen(weights, moves.len(), W::one());
        moves.zip(weights).for_each(|(picks, it)| *it = weight_of(picks, own));
        let own = PerOperand::<_, N>::new(&self.operands, |it| it.arcs().targets());
        self.states.number::<N>(&self.finder.moves, &own, targets);
    }
}

/// The new end of a column. A loop over it is simpler than one that extends the column.
#[inline(always)]
fn lengthen<T: Copy>(column: &mut Vec<T>, more: usize, filler: T) -> &mut [T] {
    let start = column.len();
    column.resize(start + more, filler);
    &mut column[start..]
}

/// The weight of a move, given each operand's column.
#[inline(always)]
fn weight_of<W: Commutative>(picks: &[Pick], columns: &[&[W]]) -> W {
    let mut product = picks[0].of(columns[0]).unwrap_or_else(W::one);
    for at in 1..columns.len() {
        if let Some(factor) = picks[at].of(columns[at]) {
            product = product * factor;
        }
    }
    product
}
