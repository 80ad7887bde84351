//! Building a whole product.
//!
//! The moves of several states are gathered before they become arcs. The loops that make the arcs
//! then run long, and their cache misses overlap.

use std::ops::Range;

use wmta_core::internal::{Assembler, report_steps};
use wmta_core::semiring::Commutative;
use wmta_core::{Result, StateId, Wmta};

use super::lookahead::Lookahead;
use super::prefetcher::Prefetcher;
use super::{Engine, Workspace};
use crate::compose::options::Work;

const BATCH_STATES: usize = 128;
const BATCH_PICKS: usize = 1024;
const ARCS_BETWEEN_REPORTS: u64 = 1 << 18;

impl<W: Commutative> Engine<'_, W> {
    /// Builds every state in the order they are met.
    pub fn run(
        mut self,
        trim: bool,
        mut workspace: Option<&mut Workspace<W>>,
    ) -> Result<(Wmta<W>, Work)> {
        let mut result = match workspace.as_mut().and_then(|workspace| workspace.columns.pop()) {
            Some(columns) => Assembler::reusing(columns, self.alphabets(), self.budget)?,
            None => Assembler::new(self.alphabets(), self.budget)?,
        };
        self.initial.iter().for_each(|&(state, weight)| result.add_initial(state, weight));
        self.will_trim = trim;
        if self.open.is_some() {
            self.build_one_by_one(&mut result)?;
        } else {
            self.build_in_batches(&mut result)?;
        }
        let work = self.work() + Work { bytes: result.bytes() as u64, ..Work::default() };
        // Trimming needs memory of its own, so the table goes first.
        match workspace {
            Some(workspace) => workspace.tables = self.states.into_spare(),
            None => drop(self),
        }
        Ok((if trim { result.finish_trimmed()? } else { result.finish()? }, work))
    }

    /// With open operands, it is not known ahead how many arcs the moves will give.
    fn build_one_by_one(&mut self, result: &mut Assembler<W>) -> Result<()> {
        while result.current().index() < self.states.len() {
            let state = result.current();
            self.expand(state, result.arcs())?;
            result.end_state(self.final_weight(state)?)?;
        }
        Ok(())
    }

    fn build_in_batches(&mut self, result: &mut Assembler<W>) -> Result<()> {
        // A lazy operand holds the arcs of one state only.
        let most = if self.all_stored { BATCH_STATES } else { 1 };
        let mut lookahead = (self.will_trim && self.all_stored).then(Lookahead::default);
        let mut prefetcher = Prefetcher::new(&self.operands, &self.kept);
        let (mut batch, mut next_report) = (Vec::new(), ARCS_BETWEEN_REPORTS);
        while result.current().index() < self.states.len() {
            let next = result.current().index();
            let states = next..self.states.len().min(next + most);
            self.gather_batch(states, prefetcher.as_mut(), &mut batch)?;
            if let Some(lookahead) = &mut lookahead {
                lookahead.drop_dead_ends(
                    &self.operands,
                    &self.symbol_maps,
                    &mut self.finder.moves,
                    &mut batch,
                    self.hopeless_states,
                );
            }
            result.reserve(batch.len(), batch.last().map_or(0, |&(end, _)| end));
            for (end, final_weight) in batch.drain(..) {
                result.end_state_ahead(end, final_weight)?;
            }
            self.emit(result.arcs())?;
            // States with many arcs make a batch each.
            if self.arcs_built >= next_report {
                next_report = self.arcs_built + ARCS_BETWEEN_REPORTS;
                report_steps(0)?;
            }
        }
        Ok(())
    }

    /// Gathers the moves of the first few of `states`, and notes for each of those where its moves
    /// end, and its final weight.
    #[inline(never)]
    fn gather_batch(
        &mut self,
        states: Range<usize>,
        mut prefetcher: Option<&mut Prefetcher<'_, W>>,
        batch: &mut Vec<(usize, W)>,
    ) -> Result<()> {
        for state in states {
            if let Some(prefetcher) = &prefetcher {
                prefetcher.before(state, &self.states);
            }
            let start = self.finder.moves.len();
            let end = self.gather_moves(StateId::new(state as u32))?;
            if let Some(prefetcher) = &mut prefetcher {
                prefetcher.after(&self.finder.moves[start..]);
            }
            batch.push((end, self.current_final_weight()?));
            if self.finder.moves.len() >= BATCH_PICKS {
                break;
            }
        }
        Ok(())
    }
}
