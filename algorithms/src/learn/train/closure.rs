//! The arcs that read nothing on the given tapes. They may have cycles, so a row's trellis takes each run
//! of them as one *leap*, whose counts are afterwards shared out among the arcs.

use wmta_core::internal::Budget;
use wmta_core::semiring::{Log, One, Zero};
use wmta_core::{Limits, Result, StateId, Wmta};

use super::direct::Round;
use super::index::Index;
use crate::rational::reverse;
use crate::search::distance::Distances;

pub(super) struct Closure {
    silent: Wmta<Log>,
    /// The leaps of state `q` lie from `offsets[q]` to `offsets[q + 1]`. A state without silent arcs has none.
    offsets: Vec<usize>,
    /// A target, and the sum of all runs to it. The empty run is one.
    pub leaps: Vec<(StateId, Log)>,
}

impl Closure {
    pub fn new(machine: &Wmta<Log>, index: &Index, limits: Limits) -> Result<Self> {
        let silent = machine.filter_arcs(|arc| index.is_silent(arc))?;
        let (mut distances, budget) = (Distances::new(silent.clone()), Budget::new(limits, 0, 256));
        let (mut offsets, mut leaps) = (vec![0], Vec::new());
        for state in silent.states() {
            if silent.arcs(state).len() > 0 {
                distances.spread([(state, Log::one())])?;
                leaps.extend(distances.reached());
                budget.check_work(leaps.len(), "pairs of states that hidden arcs connect")?;
            }
            offsets.push(leaps.len());
        }
        Ok(Self { silent, offsets, leaps })
    }

    /// The places of a state's leaps.
    #[inline]
    pub fn from(&self, state: usize) -> std::ops::Range<usize> {
        self.offsets[state]..self.offsets[state + 1]
    }

    /// Adds to the counts of the silent arcs what those of the leaps imply: for the leaps of each state, one
    /// forward–backward pass whose ends weigh as much as makes each leap as likely as it was counted.
    pub fn share_out(&self, of_leaps: &[f64], round: Round<'_>, counts: &mut [f64]) -> Result<()> {
        if self.leaps.is_empty() {
            return Ok(());
        }
        let mut backwards = Distances::new(reverse(&self.silent)?);
        let mut onward = vec![Log::zero(); self.silent.state_count()];
        for places in self.silent.states().map(|state| self.from(state.index())) {
            let leaps = &self.leaps[places.clone()];
            let counted = leaps.iter().zip(&of_leaps[places]).filter(|(_, count)| **count > 0.0);
            backwards.spread(
                counted.map(|(&(end, sum), count)| (end, Log::new(-count.ln() - sum.value()))),
            )?;
            backwards.reached().for_each(|(state, sum)| onward[state.index()] = sum);
            for &(source, before) in leaps {
                for arc in round.machine.arcs(source).filter(|&arc| round.index.is_silent(arc)) {
                    let through =
                        before * round.weights[arc.position()] * onward[arc.target().index()];
                    counts[arc.position()] += (-through.value()).exp();
                }
            }
            backwards.reached().for_each(|(state, _)| onward[state.index()] = Log::zero());
        }
        Ok(())
    }
}
