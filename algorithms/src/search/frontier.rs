//! The best tuples of a lazy machine, which is built only as far as they need.
//!
//! A* settles each state once, by weight and then by length, and spells no string. Now and then the
//! best tuples of the settled part are read off backwards, with each state's distance from the start as
//! an exact heuristic. They are the answer once no unsettled state is better than the last of them.
//!
//! Most states near the frontier are left only by their arcs of weight one. The others are asked for
//! when the search has come to the best of their weights, so most of their targets are never numbered.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use wmta_core::internal::{Budget, checkpoint, sort};
use wmta_core::semiring::Semiring;
use wmta_core::{Alphabet, ArcList, Automaton, Limits, Result, StateId, Tuple};

use super::best_first::{BestFirst, Bound, Distinct, Found, Ties, check_rank};
use super::score::Score;
use crate::support::state_map::StateMap;
use crate::support::weights::{Ranked, better};

/// Before the next reading, the search takes this many steps for each that the last one took; and at
/// least this share of its steps so far. Both the readings and the steps too many are then a few percent.
const STEPS_PER_READING_STEP: usize = 8;
const SHARE_BETWEEN_READINGS: usize = 16;

const NO_ARC: u32 = u32::MAX;

/// Without a bound, no weight is better than one.
pub(super) fn search<W: Semiring>(
    machine: &dyn Automaton<Weight = W>,
    bound: Option<Bound<'_, W>>,
    count: usize,
    distinct: Distinct,
    limits: Limits,
) -> Result<Vec<Tuple<W>>> {
    let tapes = machine.alphabets().len();
    let mut initial = machine.list_initial()?;
    sort::sort_by_key(&mut initial, |(state, _)| state.number().into());
    let settled = Settled {
        alphabets: machine.alphabets(),
        initial,
        finals: Vec::new(),
        nodes: StateMap::new(Node {
            distance: W::zero(),
            length: 0,
            last_arc: NO_ARC,
            is_settled: false,
        }),
        arcs: ArcList::new(tapes),
        links: Vec::new(),
    };
    let budget = Budget::for_machine::<W>(limits, tapes + 2, 18);
    let (queue, ties) = Default::default();
    let mut search = Search {
        machine,
        bound,
        distinct,
        budget,
        settled,
        queue,
        ties,
        now: None,
        best_end: (Ranked(W::zero()), 0),
        states: 0,
        steps: 0,
    };
    for (state, weight) in search.settled.initial.clone() {
        search.reach(state, (Ranked(weight), 0), None)?;
    }

    let (mut found, mut next_reading): (Vec<Found<W>>, _) = (Vec::new(), 0);
    loop {
        // The weights of a path round differently forwards and backwards.
        let next = search.next_priority();
        let is_sure = |(Ranked(weight), length): Score<W>| {
            next.is_none_or(|(Ranked(next), next_length)| match weight.approx_eq(next) {
                true => length <= next_length || Ranked(weight) < Ranked(next),
                false => Ranked(weight) < Ranked(next),
            })
        };
        let is_answer = |found: &[Found<W>]| {
            found.len() == count && found.last().is_none_or(|last| is_sure(last.1))
        };
        // An earlier reading only tells when to stop: better tuples may have been settled since.
        if next.is_none()
            || is_answer(&found)
            || (search.steps >= next_reading && is_sure(search.best_end))
        {
            let from_start = |state: StateId| {
                let node = search.settled.nodes[state];
                (node.distance, node.length)
            };
            let mut reading =
                BestFirst::new(&search.settled, &from_start, Ties::Newest, count, distinct, limits);
            found = reading.run()?;
            if next.is_none() || is_answer(&found) {
                return reading.spell(&found, <[_]>::reverse);
            }
            next_reading = search.steps
                + (STEPS_PER_READING_STEP * reading.steps())
                    .max(search.steps / SHARE_BETWEEN_READINGS);
        }
        search.step()?;
    }
}

#[derive(Clone, Copy)]
struct Node<W> {
    /// The weight of the best path to it so far, and the fewest symbols on such a path.
    distance: W,
    length: u32,
    /// The newest arc that leads to it.
    last_arc: u32,
    is_settled: bool,
}

/// The settled states and the arcs that have been listed. As a machine, it is their reversal.
struct Settled<'a, W> {
    alphabets: &'a [Alphabet],
    /// In order of state.
    initial: Vec<(StateId, W)>,
    finals: Vec<(StateId, W)>,
    nodes: StateMap<Node<W>>,
    arcs: ArcList<W>,
    /// For each arc, its source, and the arc before it that has its target.
    links: Vec<(StateId, u32)>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Task {
    Settle(StateId),
    /// List the arcs of a settled state that do not weigh one.
    Finish(StateId),
}

struct Search<'a, W> {
    machine: &'a dyn Automaton<Weight = W>,
    bound: Option<Bound<'a, W>>,
    distinct: Distinct,
    budget: Budget,
    settled: Settled<'a, W>,
    /// Of equal priorities the newest goes first, which reaches an end before all ties are built.
    queue: BinaryHeap<(Reverse<Score<W>>, u32, Task)>,
    /// The states whose priority is that of `now`. They need no heap.
    ties: Vec<StateId>,
    now: Option<Score<W>>,
    best_end: Score<W>,
    states: usize,
    steps: usize,
}

impl<W: Semiring> Search<'_, W> {
    fn next_priority(&self) -> Option<Score<W>> {
        if self.ties.is_empty() { self.queue.peek().map(|entry| entry.0.0) } else { self.now }
    }

    fn step(&mut self) -> Result<()> {
        self.now = self.next_priority();
        self.steps += 1;
        checkpoint(self.steps)?;
        let task = self.ties.pop().map(Task::Settle).or_else(|| Some(self.queue.pop()?.2));
        let first = self.settled.arcs.len();
        let state = match task {
            Some(Task::Settle(state)) if !self.settled.nodes[state].is_settled => {
                self.settle(state)?;
                state
            }
            Some(Task::Finish(state)) => {
                self.machine.list_part_of_arcs(state, false, &mut self.settled.arcs)?;
                state
            }
            _ => return Ok(()),
        };
        self.budget.check_arcs(self.settled.arcs.len())?;
        let Node { distance, length, .. } = self.settled.nodes[state];
        let own_bound = self.bound.map(|bound| bound(state));
        for position in first..self.settled.arcs.len() {
            let arc = self.settled.arcs.get(position);
            let (target, weight) = (arc.target(), arc.weight());
            let score =
                (Ranked(distance * weight), length.saturating_add(self.distinct.length(arc)));
            let before =
                std::mem::replace(&mut self.settled.nodes[target].last_arc, position as u32);
            self.settled.links.push((state, before));
            self.reach(target, score, own_bound.map(|bound| (weight, bound)))?;
        }
        Ok(())
    }

    fn settle(&mut self, state: StateId) -> Result<()> {
        let node = &mut self.settled.nodes[state];
        node.is_settled = true;
        let (distance, length) = (node.distance, node.length);
        let final_weight = self.machine.weigh_final(state)?;
        self.states += 1;
        self.budget.check_states(self.states)?;
        if !final_weight.is_zero() {
            self.settled.finals.push((state, final_weight));
            self.best_end = self.best_end.min((Ranked(distance * final_weight), length));
        }
        if self.bound.is_some() {
            return self.machine.list_arcs(state, &mut self.settled.arcs);
        }
        let best_of_others = self.machine.list_part_of_arcs(state, true, &mut self.settled.arcs)?;
        self.enqueue((Ranked(distance * best_of_others), length), Task::Finish(state))
    }

    /// `came_by` is the weight of the arc that leads there, and the bound of its source.
    #[inline]
    fn reach(&mut self, state: StateId, score: Score<W>, came_by: Option<(W, W)>) -> Result<()> {
        let (Ranked(distance), length) = score;
        check_rank(distance)?;
        let node = &mut self.settled.nodes[state];
        if node.is_settled || score >= (Ranked(node.distance), node.length) {
            return Ok(());
        }
        (node.distance, node.length) = (distance, length);
        let bound = self.bound.map(|bound| bound(state));
        let mut priority = (Ranked(bound.map_or(distance, |bound| distance * bound)), length);
        check_rank(priority.0.0)?;
        if let Some(now) = self.now {
            // Rounding must not break a tie.
            let keeps_bound =
                came_by.zip(bound).is_some_and(|((arc, before), own)| arc * own == before);
            priority.0 = if keeps_bound { now.0 } else { priority.0.max(now.0) };
            if priority <= now {
                self.ties.push(state);
                return Ok(());
            }
        }
        self.enqueue(priority, Task::Settle(state))
    }

    #[inline]
    fn enqueue(&mut self, priority: Score<W>, task: Task) -> Result<()> {
        check_rank(priority.0.0)?;
        if !priority.0.0.is_zero() {
            self.queue.push((Reverse(priority), self.steps as u32, task));
        }
        Ok(())
    }
}

impl<W: Semiring> Automaton for Settled<'_, W> {
    type Weight = W;

    fn alphabets(&self) -> &[Alphabet] {
        self.alphabets
    }

    fn list_initial(&self) -> Result<Vec<(StateId, W)>> {
        Ok(self.finals.clone())
    }

    fn weigh_final(&self, state: StateId) -> Result<W> {
        let later = &self.initial[self.initial.partition_point(|&(start, _)| start < state)..];
        let own = later.iter().take_while(|&&(start, _)| start == state);
        Ok(own.fold(W::zero(), |best, &(_, weight)| better(best, weight)))
    }

    fn list_arcs(&self, state: StateId, arcs: &mut ArcList<W>) -> Result<()> {
        let mut position = self.nodes[state].last_arc as usize;
        while let Some(&(source, before)) = self.links.get(position) {
            let arc = self.arcs.get(position);
            arcs.push(source, arc.weight(), |tape| arc.label(tape));
            position = before as usize;
        }
        Ok(())
    }
}
