//! A look-up on the trellis. Read from its end, the trellis is a machine whose best way to an end is
//! known exactly at each state, so the search for the best outputs looks at little else.
//!
//! In a model, the pass takes every failure arc, so its distances are only bounds. The way back knows the arc
//! that comes after a failure arc, and so takes only those that apply.

use smallvec::SmallVec;
use wmta_core::internal::Budget;
use wmta_core::semiring::Commutative;
use wmta_core::{Alphabet, ArcList, ArcRef, Automaton, Label, Result, StateId, Tuple};

use super::Reading;
use super::walker::{END, bit};
use crate::compose::Work;
use crate::failure;
use crate::operators::trellis::{Edge, Moves, Node, Trellis};
use crate::operators::{Attempt, BoundQuery, Goal, Stop, Tuples, optional};
use crate::rational::reverse;
use crate::search::{self, Beam, BestFirst, Ties};
use crate::support::weights::cost;

/// Costs that are summed in another order may differ by this share, also in single precision.
const ROUNDING: f64 = 1e-4;
/// Wide enough for most paths to back off in, and narrow enough to cost a part of the exact pass.
const FIRST_BEAM: Beam = Beam { width: 6.0, ..Beam::WIDEST };

/// The places are the machine's arcs, then its states for their final weights, and then its initial states.
pub(super) struct Steps<'a, W> {
    reading: &'a Reading<'a, W>,
    /// The key at the present position, and the bits of that and the next.
    key: Option<u32>,
    next: [u64; 2],
}

impl<'a, W> Steps<'a, W> {
    pub fn new(reading: &'a Reading<'a, W>) -> Self {
        Self { reading, key: None, next: [0; 2] }
    }
}

impl<W: Commutative> Moves<W> for Steps<'_, W> {
    fn positions(&self) -> usize {
        self.reading.keys.len() + 1
    }

    fn enter(&mut self, position: usize) {
        let keys = [position, position + 1].map(|at| self.reading.keys.get(at).copied());
        (self.key, self.next) = (keys[0], keys.map(|key| key.map_or(END, bit)));
    }

    fn starts(&self, mut visit: impl FnMut(u32, u32)) {
        let machine = self.reading.machine;
        let places = (machine.arc_count() + machine.state_count()) as u32..;
        machine
            .initial_states()
            .iter()
            .zip(places)
            .for_each(|(it, place)| visit(it.0.number(), place));
    }

    #[inline(always)]
    fn silent(&self, state: u32, visit: impl FnMut(u32, u32)) {
        self.reading.walker.for_each_step(state, None, self.next[0], visit);
    }

    #[inline(always)]
    fn reading(&self, state: u32, mut visit: impl FnMut(u32, u32, usize)) {
        let walker = self.reading.walker;
        walker.for_each_step(state, self.key, self.next[1], |target, arc| visit(target, arc, 1));
    }

    fn end(&self, state: u32) -> Option<u32> {
        let machine = self.reading.machine;
        (!machine.final_weight(StateId::new(state)).is_zero())
            .then(|| machine.arc_count() as u32 + state)
    }

    #[inline(always)]
    fn score(&self, place: u32) -> (W, u32) {
        let (Reading { machine, outputs, .. }, place) = (self.reading, place as usize);
        let arcs = machine.arc_list();
        let Some(&weight) = arcs.weights().get(place) else {
            let start = || machine.initial_states()[place - arcs.len() - machine.state_count()].1;
            return (
                machine.final_weights().get(place - arcs.len()).copied().unwrap_or_else(start),
                0,
            );
        };
        let written = outputs.iter().filter(|&&tape| !arcs.labels(tape)[place].is_epsilon());
        (weight, written.count() as u32)
    }
}

/// The trellis from its end to its start, with the outputs for tapes.
struct Backwards<'a, W> {
    steps: Steps<'a, W>,
    trellis: Trellis<W>,
    alphabets: Vec<Alphabet>,
}

impl<W: Commutative> Backwards<'_, W> {
    fn symbol(&self, edge: &Edge, tape: usize) -> Option<Label> {
        match (edge.place as usize) < self.steps.reading.machine.arc_count() {
            true => {
                self.steps.reading.symbol(edge.place, tape, || self.trellis.position(edge.source))
            }
            false => Some(Label::EPSILON),
        }
    }

    fn arc(&self, edge: &Edge) -> Option<ArcRef<'_, W>> {
        let arcs = self.steps.reading.machine.arc_list();
        ((edge.place as usize) < arcs.len()).then(|| arcs.get(edge.place as usize))
    }

    fn is_failure(&self, edge: &Edge) -> bool {
        let failure = self.steps.reading.failure;
        failure.is_some() && self.arc(edge).map(|arc| arc.label(0)) == failure
    }

    /// Whether a node has its own way to do what an edge does, and so does not back off for that.
    fn hides(&self, node: u32, edge: &Edge) -> bool {
        let (machine, node) = (self.steps.reading.machine, &self.trellis.nodes[node as usize]);
        match self.arc(edge) {
            Some(arc) => failure::hides(machine, StateId::new(node.state), arc),
            None => !machine.final_weight(StateId::new(node.state)).is_zero(),
        }
    }
}

impl<W: Commutative> Automaton for Backwards<'_, W> {
    type Weight = W;

    fn alphabets(&self) -> &[Alphabet] {
        &self.alphabets
    }

    fn list_initial(&self) -> Result<Vec<(StateId, W)>> {
        Ok(vec![(StateId::new(self.trellis.nodes.len() as u32 - 1), W::one())])
    }

    fn weigh_final(&self, node: StateId) -> Result<W> {
        Ok(if node.index() == 0 { W::one() } else { W::zero() })
    }

    fn list_arcs(&self, node: StateId, arcs: &mut ArcList<W>) -> Result<()> {
        let outputs = self.steps.reading.outputs;
        let mut pending = SmallVec::<[(u32, W); 32]>::new();
        for edge in self.trellis.edges_into(node.index()).filter(|it| !self.is_failure(it)) {
            let label = |at: usize| self.symbol(edge, outputs[at]).unwrap_or(Label::unknown(1));
            pending.push((edge.source, self.steps.score(edge.place).0));
            while let Some((source, weight)) = pending.pop() {
                arcs.push(StateId::new(source), weight, label);
                if self.steps.reading.failure.is_some() {
                    let failures =
                        self.trellis.edges_into(source as usize).filter(|it| self.is_failure(it));
                    let taken = failures.filter(|it| !self.hides(it.source, edge));
                    pending
                        .extend(taken.map(|it| (it.source, self.steps.score(it.place).0 * weight)));
                }
            }
        }
        Ok(())
    }
}

/// It gives up beyond so many edges, where the answer depends on an unknown symbol that the string does not
/// decide, and where a sum fails, since that error would name its own nodes.
pub(super) fn answer<W: Commutative>(
    reading: &Reading<'_, W>,
    query: &BoundQuery<'_, W>,
    most_edges: Option<usize>,
) -> Attempt<Tuples<W>> {
    let (Goal { count, beam, .. }, mut most) = (query.goal, f64::INFINITY);
    // Every symbol can be read after backing off, so no look-ahead narrows a model's trellis. The cost of an answer
    // in a beam does, since no part of a better path costs more.
    if reading.failure.is_some()
        && query.goal.is_by_best_path::<W>()
        && reading.machine.never_improves()
    {
        let first = within(reading, query, most_edges, (Some(FIRST_BEAM), most))?;
        most = first
            .get(count - 1)
            .map_or(most, |last| cost(last.weight()) * (1.0 + ROUNDING) + ROUNDING);
    }
    within(reading, query, most_edges, (beam, most))
}

fn within<W: Commutative>(
    reading: &Reading<'_, W>,
    query: &BoundQuery<'_, W>,
    most_edges: Option<usize>,
    bounds: (Option<Beam>, f64),
) -> Attempt<Tuples<W>> {
    let (goal @ Goal { count, distinct, limits, .. }, machine) = (query.goal, reading.machine);
    let mut budget = Budget::new(limits, 2 * size_of::<Node<W>>(), size_of::<Edge>());
    budget.arcs = budget.arcs.min(most_edges.unwrap_or(usize::MAX));
    let (mut steps, mut trellis) = (Steps::new(reading), Trellis::new());
    let filled = trellis.fill(&mut steps, bounds, budget);
    let [states, arcs] = [trellis.nodes.len(), trellis.edges.len()].map(|count| count as u64);
    query.add_work(Work { states, arcs, ..Work::default() });
    filled?;

    let alphabets = query.join.layout.kept_alphabets(query.strings);
    let backwards = Backwards { steps, trellis, alphabets };
    let Trellis { nodes, edges, .. } = &backwards.trellis;
    if !goal.is_by_best_path::<W>() {
        let is_decided = |edge| (0..machine.tapes()).all(|it| backwards.symbol(edge, it).is_some());
        return match machine.is_open() && !edges.iter().all(is_decided) {
            true => Err(Stop::GaveUp),
            false if goal.is_total() => optional(goal.answer(&backwards, None)),
            false => optional(
                search::store(&backwards, limits).and_then(|it| goal.answer(&reverse(&it)?, None)),
            ),
        };
    } else if goal.is_total() && reading.failure.is_none() {
        return Ok(Goal::of_total(nodes[nodes.len() - 1].distance));
    }
    let from_start = |node: StateId| (nodes[node.index()].distance, nodes[node.index()].length);
    let mut search = BestFirst::new(&backwards, &from_start, Ties::Newest, count, distinct, limits);
    let found = search.run()?;
    let tuples = search.spell(&found, <[_]>::reverse)?;
    if goal.is_total() {
        return Ok(Goal::of_total(Goal::total_of(tuples)));
    }
    let is_undecided = |tuple: &Tuple<W>| tuple.clone().of_open_machine().has_unknown_symbols();
    if machine.is_open() && tuples.iter().any(is_undecided) {
        Err(Stop::GaveUp)
    } else {
        Ok(tuples)
    }
}
