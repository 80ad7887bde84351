//! Putting a machine in [real time](RealTime): what the arcs that read no input write goes onto the arc before them.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use wmta_core::internal::{Assembler, Budget, Components, checkpoint};
use wmta_core::semiring::Semiring;
use wmta_core::{Alphabet, ArcRef, Cycle, Error, Label, Limits, Result, StateId, Wmta};

use super::Input;
use crate::optimize::remove_epsilons_in_place;
use crate::search::distance::Distances;
use crate::subsets::{Meeting, Member};
use crate::support::outputs::Outputs;
use crate::support::real_time::{RealTime, Tapes, label_of};
use crate::support::weights::{Ranked, noise_of_gains};

impl<W: Semiring> Input<W> {
    /// With the same states and arcs, so that some may read no input.
    pub fn arc_for_arc(&self) -> Result<RealTime<W>> {
        encode(&self.machine, &self.tapes, None, Budget::unlimited())
    }

    /// Paths that read nothing more and come to one state are treated as the `meeting` says. Of those that clash,
    /// two are kept to show it. It also tells whether none was dropped.
    pub fn in_real_time(&self, meeting: Meeting, limits: Limits) -> Result<(RealTime<W>, bool)> {
        let is_silent =
            |arc: ArcRef<'_, W>| self.tapes.inputs.iter().all(|&tape| arc.label(tape).is_epsilon());
        let (mut machine, budget) = (
            self.machine.clone(),
            Budget::for_machine::<W>(limits.max_states(usize::MAX), self.tapes.inputs.len() + 1, 0),
        );
        if !machine.arc_list().iter().any(is_silent) {
            return Ok((self.arc_for_arc()?, true));
        }
        let mut silent = machine.filter_arcs(is_silent)?;
        if !silent.is_acyclic() && meeting != Meeting::Clash {
            machine = remove_epsilons_in_place(&machine, limits)?;
            silent = machine.filter_arcs(is_silent)?;
        }
        // Each cycle that remains gives an input infinitely many outputs.
        if meeting == Meeting::KeepBest
            && let Some(cycle) = silent.graph().cycle_through(&|_| true)
        {
            if !W::IDEMPOTENT {
                let problem = format!(
                    "an input has infinitely many outputs, because of the cycle {}; in the tropical semiring, one is best",
                    Cycle::along(&silent, &cycle)
                );
                return Err(Error::UnfitSemiring(problem));
            }
            Distances::new(silent.clone())
                .spread(silent.states().map(|state| (state, W::one())))?;
        }
        let (ways, of_state) = Default::default();
        let components = silent.graph().components();
        let mut closures = Closures {
            machine: &machine,
            silent,
            components,
            meeting,
            budget,
            ways,
            of_state,
            steps: 0,
            is_whole: true,
        };
        let encoded = encode(&machine, &self.tapes, Some(&mut closures), budget)?;
        Ok((RealTime { noise: noise_of_gains(&self.machine), ..encoded }, closures.is_whole))
    }
}

fn encode<W: Semiring>(
    machine: &Wmta<W>,
    tapes: &Tapes,
    mut closures: Option<&mut Closures<'_, W>>,
    budget: Budget,
) -> Result<RealTime<W>> {
    let (Tapes { inputs, outputs: others, .. }, mut outputs) =
        (tapes, Outputs::new(tapes.outputs.len()));
    let mut result = Assembler::new(vec![Alphabet::ids(); inputs.len() + 1], budget)?;
    result.reserve(machine.state_count() + 2, machine.arc_count() + 2);
    let [start, end] = [0, 1].map(|more| StateId::new(machine.state_count() as u32 + more));
    result.add_initial(start, W::one());
    let mut add = |result: &mut Assembler<W>,
                   arc: Option<ArcRef<'_, W>>,
                   target: StateId,
                   weight: W| {
        let read = |place: usize| arc.map_or(Label::EPSILON, |arc| arc.label(inputs[place]));
        let written = arc.map_or(Outputs::NONE, |arc| {
            outputs.push(Outputs::NONE, |place| arc.label(others[place]))
        });
        let mut push = |target: StateId, weight: W, output: u32| {
            result.arcs().push(target, weight, |place| {
                if place < inputs.len() { read(place) } else { label_of(output) }
            })
        };
        match &mut closures {
            Some(_) if arc.is_some() && (0..inputs.len()).all(|place| read(place).is_epsilon()) => {
            }
            Some(closures) if target != end && !closures.silent.arc_range(target).is_empty() => {
                for at in closures.of(target, others, &mut outputs)? {
                    let Member { state, delayed, residual } = closures.ways[at];
                    push(state, weight * residual, outputs.concat(written, delayed));
                }
            }
            _ => push(target, weight, written),
        }
        budget.check_arcs(result.arcs().len())
    };
    for state in machine.states() {
        machine
            .arcs(state)
            .try_for_each(|arc| add(&mut result, Some(arc), arc.target(), arc.weight()))?;
        if !machine.final_weight(state).is_zero() {
            add(&mut result, None, end, machine.final_weight(state))?;
        }
        result.end_state(W::zero())?;
    }
    machine
        .initial_states()
        .iter()
        .try_for_each(|&(state, weight)| add(&mut result, None, state, weight))?;
    result.end_state(W::zero())?;
    result.end_state(W::one())?;
    Ok(RealTime {
        machine: result.finish()?,
        tapes: tapes.clone(),
        outputs,
        noise: noise_of_gains(machine),
    })
}

/// Where the arcs that read no input lead from each state.
struct Closures<'a, W> {
    machine: &'a Wmta<W>,
    /// It has just those arcs.
    silent: Wmta<W>,
    components: Components,
    meeting: Meeting,
    budget: Budget,
    /// The states that read on or are final, each with the output and the weight of the way there.
    ways: Vec<Member<W>>,
    of_state: FxHashMap<StateId, Range<usize>>,
    steps: usize,
    is_whole: bool,
}

impl<W: Semiring> Closures<'_, W> {
    /// The places of a state's ways.
    fn of(
        &mut self,
        state: StateId,
        tapes: &[usize],
        outputs: &mut Outputs,
    ) -> Result<Range<usize>> {
        if let Some(known) = self.of_state.get(&state) {
            return Ok(known.clone());
        }
        let mut ways = vec![Member { state, delayed: Outputs::NONE, residual: W::one() }];
        let mut at_state =
            FxHashMap::from_iter([(state, SmallVec::<[usize; 2]>::from_slice(&[0]))]);
        // In the order of the components, a way is left only when all that add to it have come.
        let mut pending = BinaryHeap::from([Reverse((0, 0))]);
        while let Some(Reverse((_, before))) = pending.pop() {
            let before = ways[before];
            for arc in self.silent.arcs(before.state) {
                let delayed = outputs.push(before.delayed, |place| arc.label(tapes[place]));
                let new = Member {
                    state: arc.target(),
                    delayed,
                    residual: before.residual * arc.weight(),
                };
                let rivals = at_state.entry(new.state).or_default();
                let same = rivals
                    .iter()
                    .copied()
                    .find(|&it| ways[it].delayed == delayed && self.meeting != Meeting::Clash);
                let place = match (self.meeting, &rivals[..], same) {
                    (Meeting::KeepBest, &[only], _) if W::IDEMPOTENT => {
                        is_better(&new, &ways[only], outputs)
                            .then(|| ways[only] = new)
                            .map(|()| only)
                    }
                    (_, _, Some(same)) => {
                        ways[same].residual = ways[same].residual + new.residual;
                        None
                    }
                    (Meeting::Add | Meeting::Clash, [_, _], _) => {
                        self.is_whole = false;
                        None
                    }
                    _ => {
                        rivals.push(ways.len());
                        ways.push(new);
                        Some(ways.len() - 1)
                    }
                };
                pending.extend(place.map(|place| Reverse((self.components.of(new.state), place))));
                self.steps += rivals.len();
            }
            checkpoint(ways.len())?;
            self.budget.check_work(
                self.steps / 4 + ways.len() + outputs.work() / 4,
                "steps along paths that read no input",
            )?;
        }
        let goes_on = |way: &Member<W>| {
            self.machine.arc_range(way.state).len() > self.silent.arc_range(way.state).len()
                || !self.machine.final_weight(way.state).is_zero()
        };
        let first = self.ways.len();
        self.ways.extend(ways.into_iter().filter(goes_on));
        Ok(self.of_state.entry(state).or_insert(first..self.ways.len()).clone())
    }
}

fn is_better<W: Semiring>(new: &Member<W>, old: &Member<W>, outputs: &mut Outputs) -> bool {
    match new.residual.approx_eq(old.residual) {
        true => outputs.compare(new.delayed, old.delayed).is_lt(),
        false => {
            Ranked(new.residual) < Ranked(old.residual)
                || (old.residual.is_valid() && !new.residual.is_valid())
        }
    }
}
