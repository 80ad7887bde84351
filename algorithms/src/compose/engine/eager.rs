//! Building a whole product.
//!
//! The moves of several states are gathered before they become arcs. The loops that make the arcs
//! then run long, and their cache misses overlap.

use std::ops::Range;

use wmta_core::internal::{Assembler, report_steps};
use wmta_core::semiring::Commutative;
use wmta_core::{Result, StateId, Wmta};

use super::linear_paths::LinearPaths;
use super::lookahead::Lookahead;
use super::{Engine, Workspace};
use crate::compose::options::Work;

const BATCH_STATES: usize = 128;
const BATCH_PICKS: usize = 1024;
const ARCS_BETWEEN_REPORTS: u64 = 1 << 18;

impl<W: Commutative> Engine<'_, W> {
    /// Builds every state in the order they are met, but those inside [`LinearPaths`] last.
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
        let mut paths =
            LinearPaths::new(&self.operands[0]).filter(|_| self.move_filter.goes_left_first());
        let mut lookahead =
            (trim && self.all_stored && self.open.is_none()).then(Lookahead::default);
        if self.open.is_some() {
            self.build_one_by_one(&mut result)?;
        } else {
            self.build_in_batches(lookahead.as_mut(), paths.as_mut(), &mut result)?;
        }
        let (mut work, kept) = (self.work(), std::mem::take(&mut self.kept));
        // Trimming needs memory of its own, so the table goes first.
        match workspace {
            Some(workspace) => workspace.tables = self.states.into_spare(),
            None => drop(self),
        }
        let mut live = trim.then(|| result.coaccessible());
        if let Some(paths) = paths {
            let inner = paths.inner_states() as u64;
            work = work + Work { states: inner, arcs: inner, ..Work::default() };
            paths.spell_out(&kept, &mut result, live.as_mut())?;
        }
        work.bytes += result.bytes() as u64;
        let machine = match live {
            Some(live) => result.finish_keeping(&live),
            None => result.finish(),
        };
        Ok((machine?, work))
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

    fn build_in_batches(
        &mut self,
        mut lookahead: Option<&mut Lookahead>,
        mut paths: Option<&mut LinearPaths<'_, W>>,
        result: &mut Assembler<W>,
    ) -> Result<()> {
        // A lazy operand holds the arcs of one state only.
        let most = if self.all_stored { BATCH_STATES } else { 1 };
        let (mut batch, mut next_report) = (Vec::new(), ARCS_BETWEEN_REPORTS);
        while result.current().index() < self.states.len() {
            let next = result.current().index();
            let states = next..self.states.len().min(next + most);
            self.gather_batch(states, &mut batch)?;
            if let Some(lookahead) = &mut lookahead {
                lookahead.drop_dead_ends(
                    &self.operands,
                    &self.symbol_maps,
                    &mut self.finder.moves,
                    &mut batch,
                    self.hopeless_states,
                );
            }
            if let Some(paths) = paths.as_mut().filter(|it| it.pays(self.finder.forced_moves)) {
                let (row, built) = (self.operands.len() + 1, result.arcs().len());
                paths.contract(&mut self.finder.moves, row, &batch, built);
                paths.check(self.budget, self.states.len(), built)?;
            }
            result.reserve(batch.len(), batch.last().map_or(0, |&(end, _)| end));
            result.end_states_ahead(&batch)?;
            batch.clear();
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
    fn gather_batch(&mut self, states: Range<usize>, batch: &mut Vec<(usize, W)>) -> Result<()> {
        for state in states {
            let end = self.gather_moves(StateId::new(state as u32))?;
            batch.push((end, self.current_final_weight()?));
            if self.finder.moves.len() >= BATCH_PICKS {
                break;
            }
        }
        Ok(())
    }
}
