//! Token passing (Young, Russell and Thornton 1989). A *token* is the best path to a state at the present frame.
//!
//! Unlike the [trellis](crate::operators::trellis), it drops a path before it looks for its state, and keeps nothing of
//! a frame but the steps that wrote something.

use wmta_core::internal::{Budget, prefetch, report_steps};
use wmta_core::{Limits, Result, StateId};

use super::graph::{Graph, Span, Step};
use super::lattice::{Edge, Lattice, Record};
use crate::compose::Work;
use crate::operators::{Attempt, Stop};
use crate::scores::Scores;
use crate::search::Beam;

const NONE: u32 = u32::MAX;
/// The steps that read no frame are followed at most this often for each token, on average. More is a sign of a cycle
/// that makes every path better.
const MOST_PASSES: usize = 64;
/// What a token needs of the graph is fetched this many tokens ahead.
const AHEAD: usize = 8;

type Expand<'a> = dyn FnMut(StateId, &mut Graph) -> Result<()> + 'a;

pub(super) enum Source<'a> {
    Whole(&'a Graph),
    /// With what adds a state to it.
    Growing(&'a mut Graph, &'a mut Expand<'a>),
}

impl Source<'_> {
    #[inline]
    pub fn graph(&self) -> &Graph {
        match self {
            Self::Whole(graph) => graph,
            Self::Growing(graph, _) => graph,
        }
    }

    #[inline]
    fn span(&mut self, state: u32) -> Result<Span> {
        if let Self::Growing(graph, expand) = self
            && graph.span(state).is_none()
        {
            expand(StateId::new(state), graph)?;
        }
        Ok(self.graph().spans[state as usize])
    }
}

#[derive(Clone, Copy)]
struct Token {
    cost: f64,
    state: u32,
    /// The symbols that its path has written. Of equal costs, the fewer win.
    length: u32,
    /// The last link of its path; and after that its last step, if that has written something.
    link: u32,
    step: u32,
    is_queued: bool,
    /// Whether the steps that read no frame have been taken from its state.
    was_followed: bool,
}

/// A token that goes on to the next frame.
#[derive(Clone, Copy)]
struct Active {
    cost: f64,
    steps: [u32; 2],
    length: u32,
    link: u32,
    node: u32,
}

pub(super) struct Decoder {
    beam: Beam,
    budget: Budget,
    tokens: Vec<Token>,
    /// A hash table of the tokens, each with its state.
    slots: Vec<[u32; 2]>,
    /// What a token may cost at most.
    ceiling: f64,
    /// Tokens that have improved since their steps were followed.
    again: Vec<u32>,
    active: Vec<Active>,
    /// A step that wrote something, after the link before it.
    links: Vec<[u32; 2]>,
    record: Option<Record>,
    work: Work,
}

impl Decoder {
    pub fn new(beam: Beam, wants_lattice: bool, limits: Limits) -> Self {
        let (tokens, slots, again, active, links, work) = Default::default();
        let (budget, record) = (Budget::new(limits, 64, 48), wants_lattice.then(Record::default));
        Self { beam, budget, tokens, slots, ceiling: f64::MAX, again, active, links, record, work }
    }

    pub fn work(&self) -> Work {
        self.work
    }

    pub fn pass(
        &mut self,
        source: &mut Source<'_>,
        (scores, columns): (&Scores, &[Option<usize>]),
    ) -> Attempt<()> {
        self.begin_frame();
        for &(state, cost) in &source.graph().starts {
            self.offer(Token {
                cost,
                state,
                length: 0,
                link: NONE,
                step: NONE,
                is_queued: true,
                was_followed: false,
            });
        }
        self.follow_silent_steps(source)?;
        let (mut row, mut costs) = (Vec::new(), Vec::new());
        for frame in 0..scores.frames() {
            row.splice(
                ..,
                columns
                    .iter()
                    .map(|column| column.map_or(f64::INFINITY, |it| scores.row(frame)[it])),
            );
            self.prune(source.graph(), &mut costs);
            self.begin_frame();
            self.read(source.graph(), &row)?;
            // After the last frame, the final costs have yet to be added.
            if frame + 1 < scores.frames() {
                self.ceiling = self.cutoff(&mut costs).0;
            }
            self.follow_silent_steps(source)?;
            report_steps(self.tokens.len() + 1)?;
        }
        Ok(())
    }

    fn begin_frame(&mut self) {
        let size = (4 * self.tokens.len()).next_power_of_two().max(64);
        self.slots.clear();
        self.slots.resize(size, [NONE; 2]);
        self.tokens.clear();
        self.ceiling = f64::MAX;
    }

    /// Lets the active tokens read a frame. The best goes first, so the ceiling is low from the beginning.
    fn read(&mut self, graph: &Graph, row: &[f64]) -> Result<()> {
        let (least, active) =
            (row.iter().copied().fold(f64::INFINITY, f64::min), std::mem::take(&mut self.active));
        for (at, from) in active.iter().enumerate() {
            active
                .get(at + AHEAD)
                .into_iter()
                .for_each(|it| prefetch(&graph.steps, it.steps[0] as usize));
            let steps = &graph.steps[from.steps[0] as usize..from.steps[1] as usize];
            for (&step, number) in steps.iter().zip(from.steps[0]..) {
                let before = from.cost + step.cost;
                if before + row[step.code()] <= self.ceiling {
                    let target = self.take(from, (step, number), before + row[step.code()]);
                    if let Some(record) = &mut self.record {
                        record.add(Edge { source: from.node, target, step: number });
                    }
                } else if before + least > self.ceiling {
                    break;
                }
            }
            self.work.arcs += steps.len() as u64;
            self.check_size()?;
        }
        self.active = active;
        self.record.iter_mut().for_each(Record::end_reading);
        Ok(())
    }

    fn follow_silent_steps(&mut self, source: &mut Source<'_>) -> Attempt<()> {
        let (mut next, mut again) = (0, 0);
        loop {
            let at = match self.again.get(again) {
                _ if next < self.tokens.len() => next,
                Some(&at) if again < MOST_PASSES * self.tokens.len() => at as usize,
                Some(_) => return Err(Stop::GaveUp),
                None => break,
            };
            *(if next < self.tokens.len() { &mut next } else { &mut again }) += 1;
            self.tokens
                .get(at + AHEAD)
                .into_iter()
                .for_each(|it| prefetch(&source.graph().spans, it.state as usize));
            self.tokens[at].is_queued = false;
            if self.tokens[at].cost > self.ceiling {
                continue;
            }
            let Span { first, first_reading, .. } = source.span(self.tokens[at].state)?;
            if first < first_reading {
                let from = self.leave(at, [first, first_reading]);
                self.tokens[at].was_followed = true;
                for number in first..first_reading {
                    let step = source.graph().steps[number as usize];
                    if from.cost + step.cost <= self.ceiling {
                        self.take(&from, (step, number), from.cost + step.cost);
                    }
                }
                self.check_size()?;
            }
        }
        self.again.clear();
        if self.record.is_some() {
            self.record_silent_steps(source.graph());
        }
        self.work.states += self.tokens.len() as u64;
        let is_valid = self.tokens.iter().all(|token| token.cost > f64::NEG_INFINITY);
        is_valid.then_some(()).ok_or(Stop::GaveUp)
    }

    /// A token may be followed several times, so its edges are listed once all are final.
    fn record_silent_steps(&mut self, graph: &Graph) {
        for (token, source) in self.tokens.iter().zip(0..).filter(|it| it.0.was_followed) {
            let Span { first, first_reading, .. } = graph.spans[token.state as usize];
            for step in first..first_reading {
                let [_, target] = self.slots[self.slot(graph.steps[step as usize].target)];
                if let Some(record) = self.record.as_mut().filter(|_| target != NONE) {
                    record.add(Edge { source, target, step });
                }
            }
        }
    }

    #[inline]
    fn check_size(&self) -> Result<()> {
        let [nodes, edges] = self.record.as_ref().map_or([0; 2], Record::size);
        self.budget.check_states(self.tokens.len() + nodes)?;
        self.budget.check_arcs(self.links.len() + edges)
    }

    /// Makes a token ready to take these steps.
    #[inline]
    fn leave(&mut self, at: usize, steps: [u32; 2]) -> Active {
        let token = &mut self.tokens[at];
        if token.step != NONE {
            self.links.push([token.link, std::mem::replace(&mut token.step, NONE)]);
            token.link = self.links.len() as u32 - 1;
        }
        Active { cost: token.cost, steps, length: token.length, link: token.link, node: at as u32 }
    }

    #[inline(always)]
    fn take(&mut self, from: &Active, (step, number): (Step, u32), cost: f64) -> u32 {
        let length = from.length.saturating_add(step.written());
        let last = if step.written() > 0 { number } else { NONE };
        self.offer(Token {
            cost,
            state: step.target,
            length,
            link: from.link,
            step: last,
            is_queued: true,
            was_followed: false,
        })
    }

    /// Keeps a token if it is the best of its state, and gives the number of that one.
    #[inline(always)]
    fn offer(&mut self, new: Token) -> u32 {
        if new.cost + self.beam.width < self.ceiling {
            self.ceiling = new.cost + self.beam.width;
        }
        let slot = self.slot(new.state);
        let [_, known] = self.slots[slot];
        let Some(token) = self.tokens.get_mut(known as usize) else {
            self.slots[slot] = [new.state, self.tokens.len() as u32];
            self.tokens.push(new);
            if 2 * self.tokens.len() > self.slots.len() {
                self.grow();
            }
            return self.tokens.len() as u32 - 1;
        };
        if new.cost < token.cost || new.cost == token.cost && new.length < token.length {
            self.again.extend((!token.is_queued).then_some(known));
            *token = Token { was_followed: token.was_followed, ..new };
        }
        known
    }

    #[inline(always)]
    fn slot(&self, state: u32) -> usize {
        let mask = self.slots.len() - 1;
        let mut slot = (u64::from(state).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as usize & mask;
        while ![state, NONE].contains(&self.slots[slot][0]) {
            slot = (slot + 1) & mask;
        }
        slot
    }

    #[cold]
    fn grow(&mut self) {
        self.slots = vec![[NONE; 2]; 4 * self.slots.len()];
        for at in 0..self.tokens.len() {
            let (state, slot) = (self.tokens[at].state, self.slot(self.tokens[at].state));
            self.slots[slot] = [state, at as u32];
        }
    }

    /// The most that an active token may cost, and how many may cost just that.
    fn cutoff(&self, costs: &mut Vec<f64>) -> (f64, usize) {
        costs.clear();
        if self.tokens.len() > self.beam.max_active {
            costs.extend(
                self.tokens.iter().map(|token| token.cost).filter(|&cost| cost <= self.ceiling),
            );
        }
        if costs.len() <= self.beam.max_active {
            return (self.ceiling, usize::MAX);
        }
        let (better, &mut last, _) =
            costs.select_nth_unstable_by(self.beam.max_active - 1, f64::total_cmp);
        (last, 1 + better.iter().filter(|&&cost| cost == last).count())
    }

    /// Makes the tokens active that are within the beam.
    fn prune(&mut self, graph: &Graph, costs: &mut Vec<f64>) {
        let (ceiling, mut ties) = self.cutoff(costs);
        self.active.clear();
        for at in 0..self.tokens.len() {
            let Token { cost, state, .. } = self.tokens[at];
            if cost < ceiling || cost == ceiling && ties > 0 {
                ties -= usize::from(cost == ceiling);
                let Span { first_reading, end, .. } = graph.spans[state as usize];
                let active = self.leave(at, [first_reading, end]);
                self.active.push(active);
                if cost < self.active[0].cost {
                    let last = self.active.len() - 1;
                    self.active.swap(0, last);
                }
            }
        }
        if let Some(record) = &mut self.record {
            record.end_frame(
                self.tokens.iter().map(|token| token.cost),
                self.active.iter_mut().map(|it| &mut it.node),
            );
        }
    }

    fn final_cost(&self, token: &Token, graph: &Graph) -> f64 {
        if token.cost <= self.ceiling { graph.finals[token.state as usize] } else { f64::INFINITY }
    }

    /// The steps of the best path that have written something, and its cost.
    pub fn best_path(&self, graph: &Graph) -> Option<(Vec<u32>, f64)> {
        let ends =
            self.tokens.iter().map(|token| (token.cost + self.final_cost(token, graph), token));
        let (cost, last) =
            ends.min_by(|a, b| a.0.total_cmp(&b.0).then(a.1.length.cmp(&b.1.length)))?;
        let earlier = |&[link, _]: &[u32; 2]| self.links.get(link as usize).copied();
        let steps =
            std::iter::successors(Some([last.link, last.step]), earlier).map(|[_, step]| step);
        let mut steps = Vec::from_iter(steps.filter(|&step| step != NONE));
        steps.reverse();
        (cost < f64::INFINITY).then_some((steps, cost))
    }

    pub fn into_lattice(
        mut self,
        graph: &Graph,
        (scores, columns): (&Scores, &[Option<usize>]),
    ) -> Lattice {
        let mut record = self.record.take().unwrap_or_default();
        let ends = Vec::from_iter(self.tokens.iter().map(|token| self.final_cost(token, graph)));
        record.end_last_frame(self.tokens.iter().map(|token| token.cost));
        let cost = |edge: &Edge, frame: Option<usize>| {
            let step = graph.steps[edge.step as usize];
            step.cost
                + frame
                    .and_then(|frame| Some(scores.row(frame)[columns[step.code()]?]))
                    .unwrap_or(0.0)
        };
        record.within(self.beam.width, &graph.starts, &ends, &cost)
    }
}
