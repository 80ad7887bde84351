//! A machine without its weights and outputs, with each state's arcs in the order of their letters.

use wmta_core::internal::{Budget, Graph, checkpoint};
use wmta_core::semiring::Semiring;
use wmta_core::{Limits, Result, StateId};

use crate::support::interner::TupleTable;
use crate::support::real_time::RealTime;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Step {
    pub letter: u32,
    pub target: u32,
    /// Its position in the machine.
    pub arc: u32,
}

pub(crate) struct Skeleton {
    pub starts: Vec<u32>,
    pub is_final: Vec<bool>,
    offsets: Vec<u32>,
    steps: Vec<Step>,
}

/// The parts of a [`RealTime`] that a skeleton is made of.
struct Parts<'a> {
    graph: Graph<'a>,
    letter: &'a dyn Fn(usize) -> u32,
    is_final: &'a dyn Fn(StateId) -> bool,
}

impl Skeleton {
    pub fn new<W: Semiring>(source: &RealTime<W>) -> Self {
        let (machine, letters) = (&source.machine, source.letters());
        let steps = machine.arc_list().targets().iter().zip(0..);
        let steps = steps.map(|(target, arc)| Step {
            letter: letters.at(arc as usize),
            target: target.number(),
            arc,
        });
        Self {
            starts: machine.initial_states().iter().map(|start| start.0.number()).collect(),
            is_final: machine.final_weights().iter().map(|weight| !weight.is_zero()).collect(),
            offsets: machine.offsets().into(),
            steps: steps.collect(),
        }
        .sorted()
    }

    /// The paths that read the letters of some arcs: those of `prefix` to an end, or if there is a `cycle`, those and
    /// then its own again and again. Its states are new ones.
    pub fn along<W: Semiring>(
        source: &RealTime<W>,
        prefix: &[usize],
        cycle: &[usize],
        limits: Limits,
    ) -> Result<Self> {
        let (machine, letters) = (&source.machine, source.letters());
        let parts = Parts {
            graph: machine.graph(),
            letter: &|arc| letters.at(arc),
            is_final: &|state| !machine.final_weight(state).is_zero(),
        };
        let starts = Vec::from_iter(machine.initial_states().iter().map(|start| start.0));
        parts.along(&starts, prefix, cycle, Budget::new(limits, 64, 32))
    }

    /// The arcs that lie on cycles, and a state of each strongly connected component that has some.
    pub fn cycles(&self) -> Self {
        let targets = self.targets();
        let components = Graph::borrowed(&self.offsets, &targets).components();
        let component = |state: u32| components.of(StateId::new(state));
        let mut inner = self.filtered(&|source, step| component(source) == component(step.target));
        let roots = components.iter().map(|members| members[0].number());
        inner.starts = roots.filter(|&root| !inner.steps(root).is_empty()).collect();
        inner
    }

    #[inline]
    pub fn steps(&self, state: u32) -> &[Step] {
        &self.steps
            [self.offsets[state as usize] as usize..self.offsets[state as usize + 1] as usize]
    }

    #[inline]
    pub fn steps_with(&self, state: u32, letter: u32) -> &[Step] {
        let all = self.steps(state);
        let rest = &all[all.partition_point(|step| step.letter < letter)..];
        &rest[..rest.partition_point(|step| step.letter == letter)]
    }

    fn targets(&self) -> Vec<StateId> {
        self.steps.iter().map(|step| StateId::new(step.target)).collect()
    }

    fn sorted(mut self) -> Self {
        for ends in self.offsets.windows(2) {
            self.steps[ends[0] as usize..ends[1] as usize].sort_unstable();
        }
        self
    }

    fn filtered(&self, keep: &dyn Fn(u32, &Step) -> bool) -> Self {
        let (mut offsets, mut steps) = (vec![0], Vec::new());
        for state in 0..self.is_final.len() as u32 {
            steps.extend(self.steps(state).iter().filter(|step| keep(state, step)));
            offsets.push(steps.len() as u32);
        }
        Self { starts: self.starts.clone(), is_final: self.is_final.clone(), offsets, steps }
    }

    /// Without the paths that lead to none of these states.
    fn leading_to(&self, goals: impl Iterator<Item = u32>) -> Self {
        let targets = self.targets();
        let is_useful =
            Graph::borrowed(&self.offsets, &targets).reversed().reachable(goals.map(StateId::new));
        let mut useful = self.filtered(&|_, step| is_useful[step.target as usize]);
        useful.starts.retain(|&start| is_useful[start as usize]);
        useful
    }
}

impl Parts<'_> {
    fn along(
        &self,
        starts: &[StateId],
        prefix: &[usize],
        cycle: &[usize],
        budget: Budget,
    ) -> Result<Skeleton> {
        let word = Vec::from_iter(prefix.iter().chain(cycle).map(|&arc| (self.letter)(arc)));
        let mut states = TupleTable::new(2);
        let starts = starts.iter().map(|start| states.intern(&[start.number(), 0])).collect();
        let mut own =
            Skeleton { starts, is_final: Vec::new(), offsets: vec![0], steps: Vec::new() };
        while own.is_final.len() < states.len() {
            let words = states.get(own.is_final.len() as u32);
            let (state, position) = (StateId::new(words[0]), words[1] as usize);
            let next = if position + 1 == word.len() && !cycle.is_empty() {
                prefix.len()
            } else {
                position + 1
            };
            for (arc, target) in self.graph.arc_range(state).zip(self.graph.successors(state)) {
                if let Some(&letter) = word.get(position).filter(|&&it| it == (self.letter)(arc)) {
                    let target = states.intern(&[target.number(), next as u32]);
                    own.steps.push(Step { letter, target, arc: arc as u32 });
                }
            }
            own.is_final.push(position == word.len() && (self.is_final)(state));
            own.offsets.push(own.steps.len() as u32);
            checkpoint(own.is_final.len())?;
            budget.check_states(states.len())?;
            budget.check_arcs(own.steps.len())?;
        }
        let goals = match cycle {
            [] => (0..states.len() as u32).filter(|&state| own.is_final[state as usize]).collect(),
            _ => own.cycles().starts,
        };
        Ok(own.leading_to(goals.into_iter()).sorted())
    }
}
