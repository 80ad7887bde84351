//! A decoding graph in plain costs, whole or as far as it has been reached.

use std::ops::Range;

use wmta_core::semiring::Semiring;
use wmta_core::{ArcList, Label, StateId, Wmta};

use crate::scores::COLUMN_BITS;
use crate::support::weights::cost;

/// An arc of the graph.
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub cost: f64,
    pub target: u32,
    /// The number of symbols that it writes, above the code of the symbol that it reads.
    packed: u32,
}

impl Step {
    #[inline]
    pub fn code(self) -> usize {
        (self.packed & ((1 << COLUMN_BITS) - 1)) as usize
    }

    #[inline]
    pub fn written(self) -> u32 {
        self.packed >> COLUMN_BITS
    }
}

/// Where a state's steps lie. Those that read no frame come first, and then the others, the cheapest first.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Span {
    pub first: u32,
    pub first_reading: u32,
    pub end: u32,
}

const UNEXPANDED: Span = Span { first: u32::MAX, first_reading: 0, end: 0 };

pub(super) struct Graph {
    pub starts: Vec<(u32, f64)>,
    pub spans: Vec<Span>,
    pub finals: Vec<f64>,
    pub steps: Vec<Step>,
    /// The position of each step's arc.
    arcs: Vec<u32>,
    sorted: Vec<(bool, Step, u32)>,
}

impl Graph {
    pub fn new<W: Semiring>(initial: &[(StateId, W)]) -> Self {
        let starts =
            initial.iter().map(|&(state, weight)| (state.number(), cost(weight))).collect();
        let (spans, finals, steps, arcs, sorted) = Default::default();
        Self { starts, spans, finals, steps, arcs, sorted }
    }

    /// The code of a symbol is its place among those of the tape.
    pub fn of_machine<W: Semiring>(machine: &Wmta<W>, tape: usize, outputs: &[usize]) -> Self {
        let mut graph = Self::new(machine.initial_states());
        for state in machine.states() {
            let (end, arcs) =
                (cost(machine.final_weight(state)), (machine.arc_list(), machine.arc_range(state)));
            graph.add(state, end, arcs, (tape, outputs), &mut |label| {
                machine.labels_on(tape).binary_search(&label).ok()
            });
        }
        graph
    }

    /// Gives a state its final cost and its arcs, but for those whose symbol on `tape` has no code.
    pub fn add<W: Semiring>(
        &mut self,
        state: StateId,
        final_cost: f64,
        (arcs, positions): (&ArcList<W>, Range<usize>),
        (tape, outputs): (usize, &[usize]),
        code: &mut dyn FnMut(Label) -> Option<usize>,
    ) {
        for arc in arcs.slice(positions) {
            let reads = !arc.label(tape).is_epsilon();
            let Some(code) = (if reads { code(arc.label(tape)) } else { Some(0) }) else {
                continue;
            };
            let written = outputs.iter().filter(|&&tape| !arc.label(tape).is_epsilon()).count();
            let packed = (written.min(u8::MAX.into()) as u32) << COLUMN_BITS | code as u32;
            let step = Step { cost: cost(arc.weight()), target: arc.target().number(), packed };
            self.sorted.push((reads, step, arc.position() as u32));
        }
        self.finish_state(state.index(), final_cost);
    }

    fn finish_state(&mut self, state: usize, final_cost: f64) {
        self.sorted.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.cost.total_cmp(&b.1.cost)));
        let first = self.steps.len() as u32;
        let first_reading = first + self.sorted.partition_point(|it| !it.0) as u32;
        for (_, step, arc) in self.sorted.drain(..) {
            self.steps.push(step);
            self.arcs.push(arc);
        }
        let states = self.spans.len().max(state + 1);
        self.spans.resize(states, UNEXPANDED);
        self.finals.resize(states, f64::INFINITY);
        self.spans[state] = Span { first, first_reading, end: self.steps.len() as u32 };
        self.finals[state] = final_cost;
    }

    #[inline]
    pub fn span(&self, state: u32) -> Option<Span> {
        self.spans.get(state as usize).copied().filter(|span| span.first != UNEXPANDED.first)
    }

    pub fn arc(&self, step: u32) -> usize {
        self.arcs[step as usize] as usize
    }
}
