//! Fetching the states and arcs of large operands while earlier ones are worked on.

use std::ops::Range;

use wmta_core::internal::prefetch;
use wmta_core::semiring::Commutative;
use wmta_core::{Label, StateId, Wmta};

use super::state_table::States;
use crate::compose::moves::{Operand, Pick};
use crate::compose::product::Column;

/// Beyond these, a machine's states and its arcs do not stay in the processor's cache.
const CACHED_STATES: usize = 1 << 12;
const CACHED_ARCS: usize = 1 << 18;
/// The arcs of a state with no more moves than this came with the state.
const FEW_MOVES: usize = 4;

pub(super) struct Prefetcher<'a, W> {
    with_many_states: Vec<Columns<'a, W>>,
    /// The largest operand, in which a look-up is likeliest to land far from the last.
    with_many_arcs: Option<Columns<'a, W>>,
    row: usize,
    /// The states before this one have been fetched.
    fetched: usize,
    /// Room for some states or arcs of an operand.
    places: Vec<u32>,
}

/// What the engine reads of a stored operand.
struct Columns<'a, W> {
    operand: usize,
    machine: &'a Wmta<W>,
    labels: Vec<&'a [Label]>,
    weights: &'a [W],
    targets: &'a [StateId],
}

impl<'a, W: Commutative> Prefetcher<'a, W> {
    /// `None` if all stored operands are small.
    pub fn new(operands: &[Operand<'a, W>], kept: &[Column]) -> Option<Self> {
        let stored = || operands.iter().enumerate().filter_map(|(at, it)| Some((at, it.stored()?)));
        let columns = |(at, machine): (usize, &'a Wmta<W>), with_joined: bool| {
            let (operand, arcs) = (&operands[at], machine.arc_list());
            let is_read = |&tape: &usize| {
                kept.iter().any(|column| (column.operand, column.tape) == (at, tape))
                    || (with_joined && operand.factor.joined.contains(&tape))
            };
            Columns {
                operand: at,
                machine,
                labels: (0..arcs.tapes()).filter(is_read).map(|tape| arcs.labels(tape)).collect(),
                weights: &arcs.weights()[..operand.weights().len()],
                targets: &arcs.targets()[..operand.targets().len()],
            }
        };
        let with_many_states: Vec<_> = stored()
            .filter(|(_, machine)| machine.state_count() > CACHED_STATES)
            .map(|operand| columns(operand, true))
            .collect();
        let with_many_arcs = stored()
            .filter(|(_, machine)| machine.arc_count() > CACHED_ARCS)
            .max_by_key(|(_, machine)| machine.arc_count())
            .map(|operand| columns(operand, false));
        let is_needed = !with_many_states.is_empty() || with_many_arcs.is_some();
        is_needed.then_some(Self {
            with_many_states,
            with_many_arcs,
            row: operands.len() + 1,
            fetched: 0,
            places: Vec::new(),
        })
    }

    /// Fetches what some states will need, unless that is done. Each loop waits for the one before only once.
    pub fn before(&mut self, batch: Range<usize>, states: &States) {
        if batch.start < self.fetched {
            return;
        }
        self.fetched = batch.end;
        for columns in &self.with_many_states {
            let (offsets, finals) = (columns.machine.offsets(), columns.machine.final_weights());
            states.of_operand(columns.operand, batch.clone(), &mut self.places);
            for &state in &self.places {
                prefetch(offsets, state as usize);
                prefetch(finals, state as usize);
            }
            self.places.iter_mut().for_each(|place| *place = offsets[*place as usize]);
            columns.prefetch(&self.places);
        }
    }

    /// Fetches the arcs that the moves of one state have picked.
    #[inline(always)]
    pub fn after(&mut self, moves: &[Pick]) {
        if moves.len() > FEW_MOVES * self.row
            && let Some(columns) = &self.with_many_arcs
        {
            let picks = moves[columns.operand..].iter().step_by(self.row);
            self.places.clear();
            self.places
                .extend(picks.map(|pick| pick.position().map_or(u32::MAX, |arc| arc as u32)));
            columns.prefetch(&self.places);
        }
    }
}

impl<W: Commutative> Columns<'_, W> {
    fn prefetch(&self, arcs: &[u32]) {
        for labels in &self.labels {
            arcs.iter().for_each(|&arc| prefetch(labels, arc as usize));
        }
        for &arc in arcs {
            prefetch(self.weights, arc as usize);
            prefetch(self.targets, arc as usize);
        }
    }
}
