//! The weights of a machine that is learnt, and the step from counts to new ones.

use rustc_hash::FxHashMap;
use wmta_core::semiring::{Log, Zero};
use wmta_core::{Label, Result, StateId, Wmta};

use super::back_off;
use super::layout::Layout;
use crate::support::reweigh::{Part, reweigh};

/// A smaller probability could not be written as a real weight, so its arc is dropped.
const LEAST_PROBABILITY: f64 = 1e-300;

#[derive(Clone, Debug)]
pub(super) struct Parameters {
    /// Its shape never changes: an arc that is never used only comes to weigh zero in `weights`.
    pub machine: Wmta<Log>,
    pub weights: Vec<Log>,
    pub layout: Layout,
    /// Whether it has special arcs. What those match depends on the others, so none may be dropped.
    keeps_all_arcs: bool,
}

/// How counts become probabilities.
#[derive(Clone, Debug, Default)]
pub(super) struct Normalization {
    pub smoothing: f64,
    /// The tapes on whose labels the probabilities are conditioned.
    pub conditions: Vec<usize>,
}

impl Parameters {
    pub fn new(machine: Wmta<Log>, keeps_all_arcs: bool) -> Self {
        let layout = Layout::of(&machine);
        let mut weights = [machine.arc_list().weights(), machine.final_weights()].concat();
        weights.resize(layout.len(), Log::zero());
        for &(state, weight) in machine.initial_states() {
            weights[layout.place::<Log>(Part::Initial(state))] = weight;
        }
        Self { machine, weights, layout, keeps_all_arcs }
    }

    pub fn update(&mut self, counts: &[f64], how: &Normalization) {
        let (machine, layout) = (self.machine.clone(), self.layout);
        let is_useful = self.useful_places();
        let count =
            |place: usize| counts[place] + if is_useful[place] { how.smoothing } else { 0.0 };
        let starts =
            machine.initial_states().iter().map(|start| layout.initials().start + start.0.index());
        let all: f64 = starts.clone().map(count).sum();
        starts.for_each(|place| self.set(place, count(place) / all));
        for state in machine.states() {
            let end = (!machine.final_weight(state).is_zero())
                .then(|| layout.finals().start + state.index());
            let places = machine.arc_range(state).chain(end);
            let all: f64 = places.clone().map(count).sum();
            match how.conditions.is_empty() {
                true => places.for_each(|place| self.set(place, count(place) / all)),
                false => self.condition(state, end, &how.conditions, &count),
            }
        }
        if let Some(failure) = machine.failure_label()
            && self.keeps_all_arcs
            && how.conditions.is_empty()
        {
            back_off::rescale(&machine, failure, layout, &mut self.weights);
        }
    }

    /// Smoothing would lose what it gave to an arc or a start that leads to no final state.
    fn useful_places(&self) -> Vec<bool> {
        let machine = &self.machine;
        let finals = machine.states().filter(|&state| !machine.final_weight(state).is_zero());
        let ends = machine.graph().reversed().reachable(finals);
        let arcs = machine.arc_list().targets().iter().map(|target| ends[target.index()]);
        arcs.chain(ends.repeat(2)).collect()
    }

    /// The arcs that read nothing on the tapes get their share of the state's count. What they leave is shared again among
    /// the arcs of each string of labels there, and goes whole to the final weight.
    fn condition(
        &mut self,
        state: StateId,
        end: Option<usize>,
        tapes: &[usize],
        count: &dyn Fn(usize) -> f64,
    ) {
        let machine = self.machine.clone();
        let labels =
            |arc| Vec::from_iter(tapes.iter().map(|&tape| machine.arc_list().get(arc).label(tape)));
        let (mut sums, silent) =
            (FxHashMap::<Vec<Label>, f64>::default(), vec![Label::EPSILON; tapes.len()]);
        machine
            .arc_range(state)
            .for_each(|arc| *sums.entry(labels(arc)).or_default() += count(arc));
        let all: f64 = machine.arc_range(state).chain(end).map(count).sum();
        let rest = 1.0 - sums.get(&silent).map_or(0.0, |sum| sum / all);
        for (arc, own) in machine.arc_range(state).map(|arc| (arc, labels(arc))) {
            self.set(
                arc,
                if own == silent { count(arc) / all } else { rest * count(arc) / sums[&own] },
            );
        }
        end.into_iter()
            .for_each(|place| self.set(place, if count(place) > 0.0 { rest } else { 0.0 }));
    }

    /// Where nothing was counted, the probability is NaN.
    fn set(&mut self, place: usize, probability: f64) {
        self.weights[place] = match probability >= LEAST_PROBABILITY {
            true => Log::new(0.0 - probability.ln()),
            false if self.keeps_all_arcs => Log::new(-LEAST_PROBABILITY.ln()),
            false => Log::zero(),
        };
    }

    pub fn weighted(&self) -> Result<Wmta<Log>> {
        reweigh(&self.machine, &|part, _| self.weights[self.layout.place(part)])
    }

    pub fn model(&self) -> Result<Wmta<Log>> {
        self.weighted().map(|all| if self.keeps_all_arcs { all } else { all.trim() })
    }
}
