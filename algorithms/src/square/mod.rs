//! The square of a machine: the pairs of its paths that read the same input.
//!
//! Functionality, ambiguity and the twins property are decided on it. Béal, Carton, Prieur and Sakarovitch,
//! *Squaring transducers* (2003); Allauzen and Mohri, *Efficient algorithms for testing the twins property* (2003).

mod search;
mod skeleton;
mod twins;

use wmta_core::internal::{Budget, Graph, report_steps};
use wmta_core::semiring::Semiring;
use wmta_core::{Limits, Result, StateId, Violation, Witness, Wmta};

pub(crate) use skeleton::{Skeleton, Step};
pub(crate) use twins::Lasso;

use crate::support::interner::TupleTable;
use crate::support::outputs::Outputs;
use crate::support::real_time::{NO_ARC, RealTime, output_at};

/// What one of two paths has written beyond what both have.
type Delay = [u32; 2];

pub(crate) struct Square {
    /// The two states of each of its own, which are numbered breadth first.
    pub pairs: TupleTable,
    pub starts: Vec<StateId>,
    pub is_final: Vec<bool>,
    offsets: Vec<u32>,
    targets: Vec<StateId>,
    /// The two arcs of the machine behind each edge.
    pub arcs: Vec<[u32; 2]>,
    budget: Budget,
}

impl Square {
    /// All pairs that one input reaches.
    pub fn new(skeleton: &Skeleton, limits: Limits) -> Result<Self> {
        let starts =
            skeleton.starts.iter().flat_map(|&p| skeleton.starts.iter().map(move |&q| [p, q]));
        Self::from_pairs(skeleton, &mut { starts }, limits)
    }

    pub fn from_pairs(
        skeleton: &Skeleton,
        starts: &mut dyn Iterator<Item = [u32; 2]>,
        limits: Limits,
    ) -> Result<Self> {
        let mut square = Self::empty(limits);
        for pair in starts {
            square.starts.push(StateId::new(square.pairs.intern(&pair)));
            square.budget.check_states(square.pairs.len())?;
        }
        while square.is_final.len() < square.pairs.len() {
            let [p, q] = square.pair(square.is_final.len());
            for left in skeleton.steps(p).chunk_by(|a, b| a.letter == b.letter) {
                let right = skeleton.steps_with(q, left[0].letter);
                square.budget.check_arcs(square.arcs.len() + left.len() * right.len())?;
                for a in left {
                    for b in right {
                        square
                            .targets
                            .push(StateId::new(square.pairs.intern(&[a.target, b.target])));
                        square.arcs.push([a.arc, b.arc]);
                    }
                    square.budget.check_states(square.pairs.len())?;
                }
            }
            square.is_final.push(skeleton.is_final[p as usize] && skeleton.is_final[q as usize]);
            square.offsets.push(square.arcs.len() as u32);
            if square.is_final.len().is_multiple_of(1 << 10) {
                report_steps(1 << 10)?;
            }
        }
        Ok(square)
    }

    /// A square that a join has built. Each of its two tapes has the position of an arc plus one, or ε.
    pub fn of_join<W: Semiring>(join: &Wmta<W>, limits: Limits) -> Self {
        let arcs = join
            .arc_list()
            .iter()
            .map(|arc| [0, 1].map(|side| arc.label(side).id().checked_sub(1).unwrap_or(NO_ARC)));
        Self {
            starts: join.initial_states().iter().map(|start| start.0).collect(),
            is_final: join.final_weights().iter().map(|weight| !weight.is_zero()).collect(),
            offsets: join.offsets().into(),
            targets: join.arc_list().targets().into(),
            arcs: arcs.collect(),
            ..Self::empty(limits)
        }
    }

    fn empty(limits: Limits) -> Self {
        // The searches keep up to two visits for each pair.
        let (budget, (starts, is_final, targets, arcs)) =
            (Budget::new(limits, 256, 32), Default::default());
        Self {
            pairs: TupleTable::new(2),
            starts,
            is_final,
            offsets: vec![0],
            targets,
            arcs,
            budget,
        }
    }

    pub fn pair(&self, number: usize) -> [u32; 2] {
        std::array::from_fn(|side| self.pairs.get(number as u32)[side])
    }

    pub fn graph(&self) -> Graph<'_> {
        Graph::borrowed(&self.offsets, &self.targets)
    }

    /// Marks the pairs from which one input leads both paths to an end.
    pub fn have_common_future(&self) -> Vec<bool> {
        let graph = self.graph();
        graph.reversed().reachable(graph.states().filter(|pair| self.is_final[pair.index()]))
    }

    /// Whether two paths that read the same input come to one state.
    pub fn has_meeting(&self) -> bool {
        let is_one_state = |pair: &StateId| matches!(self.pair(pair.index()), [p, q] if p == q);
        self.arcs.iter().zip(&self.targets).any(|([a, b], target)| a != b && is_one_state(target))
    }

    /// A shortest input with [two outputs](Violation::TwoOutputs), or else with two paths.
    pub fn find<W: Semiring>(
        &self,
        violation: Violation,
        source: &mut RealTime<W>,
    ) -> Result<Option<Witness>> {
        let pairs = if violation == Violation::TwoOutputs {
            let column = source.output_column().to_vec();
            self.unequal_outputs(&mut source.outputs, &|_, arc| output_at(&column, arc as usize))?
        } else {
            // Two paths differ if they would write different outputs, were each arc to write its number.
            let number = |outputs: &mut Outputs, arc: u32| match arc {
                NO_ARC => Outputs::NONE,
                _ => outputs.push(Outputs::NONE, |_| wmta_core::Label::new(arc + 1)),
            };
            self.unequal_outputs(&mut Outputs::new(1), &number)?
        };
        Ok(pairs.map(|pairs| source.witness(violation, &pairs, &[])))
    }

    fn unequal_outputs(
        &self,
        outputs: &mut Outputs,
        output_of: &dyn Fn(&mut Outputs, u32) -> u32,
    ) -> Result<Option<Vec<[u32; 2]>>> {
        let starts = self.starts.iter().map(|&pair| (pair, [Outputs::NONE; 2]));
        let mut follow = |delay: Delay, edge: usize| {
            let written = self.arcs[edge].map(|arc| output_of(outputs, arc));
            Ok(Some(delay_after(outputs, delay, written)))
        };
        let is_goal =
            |pair: StateId, delay: &Delay| self.is_final[pair.index()] && delay[0] != delay[1];
        let found = self.search(starts, usize::MAX, &mut follow, (&PartialEq::eq, &is_goal))?;
        Ok(found.path.map(|edges| self.arcs_of(&edges)))
    }

    fn arcs_of(&self, edges: &[usize]) -> Vec<[u32; 2]> {
        edges.iter().map(|&edge| self.arcs[edge]).collect()
    }
}

fn delay_after(outputs: &mut Outputs, delay: Delay, written: [u32; 2]) -> Delay {
    let mut delay = [0, 1].map(|side| outputs.concat(delay[side], written[side]));
    outputs.take_common_prefix(&mut delay);
    delay
}
