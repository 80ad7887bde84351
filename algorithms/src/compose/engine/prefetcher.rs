//! Fetching the states and arcs of large operands while earlier ones are worked on.

use wmta_core::internal::{LANES, prefetch_each};
use wmta_core::semiring::Commutative;
use wmta_core::{Label, StateId, Wmta};

use super::state_table::States;
use crate::compose::moves::{Operand, Pick};
use crate::compose::product::Column;

/// Beyond these, a machine's states and its arcs do not stay in the processor's cache.
pub(super) const CACHED_STATES: usize = 1 << 12;
const CACHED_ARCS: usize = 1 << 18;
/// The arcs of a state with no more moves than this came with the state.
const FEW_MOVES: usize = 4;
/// How many states are worked on while a fetch takes. One that depends on another begins twice as early.
const STATES_AHEAD: usize = 16;
/// How many states are fetched at a time. Fewer cost more instructions, and more wait for each other.
const GROUP: usize = 8;

pub(super) struct Prefetcher<'a, W> {
    with_many_states: Vec<Columns<'a, W>>,
    /// The largest operand, in which a look-up is likeliest to land far from the last.
    with_many_arcs: Option<Columns<'a, W>>,
    row: usize,
    /// Room for some arcs of an operand.
    places: Vec<u32>,
}

/// What the engine reads of a stored operand.
struct Columns<'a, W> {
    operand: usize,
    offsets: &'a [u32],
    finals: &'a [W],
    /// The second operand's joined tape, of which a whole window is compared. Others have none.
    windows: &'a [Label],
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
                offsets: machine.offsets(),
                finals: machine.final_weights(),
                windows: if at == 1 { arcs.labels(operand.factor.joined[0]) } else { &[] },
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
            places: Vec::new(),
        })
    }

    /// Fetches what the states will need that come a little after this one.
    #[inline(always)]
    pub fn before(&self, state: usize, states: &States) {
        if state.is_multiple_of(GROUP) {
            self.with_many_states.iter().for_each(|columns| columns.prefetch_after(state, states));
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
            self.places.extend(picks.map(|pick| pick.position().map_or(0, |arc| arc as u32)));
            columns.prefetch(&self.places);
        }
    }
}

impl<W: Commutative> Columns<'_, W> {
    #[inline(never)]
    fn prefetch_after(&self, state: usize, states: &States) {
        if let Some(far) = states.of_operand::<GROUP>(self.operand, state + 2 * STATES_AHEAD) {
            prefetch_each(self.offsets, far.map(|it| it as usize));
            prefetch_each(self.finals, far.map(|it| it as usize));
        }
        if let Some(mut arcs) = states.of_operand::<GROUP>(self.operand, state + STATES_AHEAD) {
            arcs.iter_mut().for_each(|near| *near = self.offsets[*near as usize]);
            self.prefetch(&arcs);
            if !self.windows.is_empty() {
                prefetch_each(self.windows, arcs.map(|arc| arc as usize + LANES / 2));
                prefetch_each(self.windows, arcs.map(|arc| arc as usize + LANES - 1));
            }
        }
    }

    #[inline(always)]
    fn prefetch(&self, arcs: &[u32]) {
        let arcs = arcs.iter().map(|&arc| arc as usize);
        self.labels.iter().for_each(|labels| prefetch_each(labels, arcs.clone()));
        if !self.weights.is_empty() {
            prefetch_each(self.weights, arcs.clone());
        }
        if !self.targets.is_empty() {
            prefetch_each(self.targets, arcs);
        }
    }
}
