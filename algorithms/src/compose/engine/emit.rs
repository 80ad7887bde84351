//! From moves to arcs.

use wmta_core::semiring::Commutative;
use wmta_core::{ArcList, Label, Result};

use super::Engine;
use super::per_operand::PerOperand;
use crate::compose::moves::Operand;
use crate::compose::product::Column;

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

    fn emit_of<const N: usize>(&mut self, arcs: &mut ArcList<W>) {
        let count = if N == 0 { self.operands.len() } else { N };
        let moves = self.finder.moves.chunks_exact(count + 1);
        self.arcs_built += moves.len() as u64;
        let (labels, weights, targets) = arcs.columns_mut();
        for (column, &Column { operand, tape }) in labels.iter_mut().zip(&self.kept) {
            let own = self.operands[operand].arcs().labels(tape);
            column.extend(
                moves.clone().map(|picks| picks[operand].of(own).unwrap_or(Label::EPSILON)),
            );
        }

        let own = PerOperand::<_, N>::new(&self.operands, Operand::weights);
        let own = &own[..count];
        let start = weights.len();
        weights.resize(start + moves.len(), W::one());
        for (picks, weight) in moves.zip(&mut weights[start..]) {
            let mut product = picks[0].of(own[0]).unwrap_or_else(W::one);
            for at in 1..count {
                if let Some(factor) = picks[at].of(own[at]) {
                    product = product * factor;
                }
            }
            *weight = product;
        }
        let own = PerOperand::<_, N>::new(&self.operands, Operand::targets);
        self.states.number::<N>(&self.finder.moves, &own, targets);
    }
}
