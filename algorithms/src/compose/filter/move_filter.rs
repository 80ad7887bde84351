//! From the blocks at a state to the moves that the filter allows.

use std::ops::Range;

use wmta_core::{Error, Result};

use super::{EpsilonArcs, Filter, Shape};
use crate::compose::moves::Pick;
use crate::compose::moves::Span;

pub(in crate::compose) struct MoveFilter {
    filter: Filter,
    /// More moves than this at one state are an error.
    most: usize,
    /// The rows of picks of the blocks and of the moves, and the span of each block.
    blocks: Vec<Pick>,
    moves: Vec<Pick>,
    spans: Vec<Span>,
    /// The blocks in order of span, and the stretch of that order that each span has.
    order: Vec<usize>,
    groups: Vec<(Span, Range<usize>)>,
    /// The groups and the picks of the move under construction.
    chosen: Vec<usize>,
    picked: Vec<Pick>,
    shapes_tried: usize,
}

impl MoveFilter {
    pub fn new(filter: Filter, most: usize) -> Self {
        let (blocks, moves, spans, order, groups, chosen, picked) = Default::default();
        Self { filter, most, spans, blocks, moves, order, groups, chosen, picked, shapes_tried: 0 }
    }

    pub fn filter(&self) -> Filter {
        self.filter
    }

    /// Whether no block may begin right of an operand that can go on only by giving ε. The
    /// sequence filter would never let that operand move again.
    #[inline]
    pub fn goes_left_first(&self) -> bool {
        self.filter == Filter::Sequence
    }

    /// The least operand at which a block may end.
    #[inline]
    pub fn least_last(&self, state: u64) -> usize {
        if self.filter == Filter::Sequence { state as usize } else { 0 }
    }

    /// Replaces the blocks from `start` on by the moves that the filter allows. For the sequence
    /// filter they are those moves already.
    #[inline(always)]
    pub fn choose(
        &mut self,
        state: u64,
        (moves, start): (&mut Vec<Pick>, usize),
        operands: &[u32],
        epsilon_arcs: &[EpsilonArcs],
    ) -> Result<()> {
        if self.filter != Filter::Sequence {
            self.blocks.splice(.., moves.drain(start..));
            self.choose_sets(state, operands, epsilon_arcs)?;
            moves.extend_from_slice(&self.moves);
        }
        Ok(())
    }

    fn choose_sets(
        &mut self,
        state: u64,
        operands: &[u32],
        epsilon_arcs: &[EpsilonArcs],
    ) -> Result<()> {
        self.moves.clear();
        self.chosen.clear();
        self.shapes_tried = 0;
        let span = |row: &[Pick]| {
            let mut moved =
                (0..operands.len()).filter(|&operand| row[operand].position().is_some());
            let first = moved.next().unwrap_or(0);
            Span { first, last: moved.next_back().unwrap_or(first) }
        };
        self.spans.splice(.., self.blocks.chunks_exact(operands.len() + 1).map(span));
        self.group_by_span();
        let step = |filter: Filter, shape| filter.step(state, shape, epsilon_arcs);
        self.add_groups(0, Shape::default(), &step, operands)
    }

    fn group_by_span(&mut self) {
        let spans = &self.spans;
        self.order.clear();
        self.order.extend(0..spans.len());
        self.order.sort_unstable_by_key(|&block| (spans[block], block));
        self.groups.clear();
        let mut start = 0;
        for group in self.order.chunk_by(|&a, &b| spans[a] == spans[b]) {
            self.groups.push((spans[group[0]], start..start + group.len()));
            start += group.len();
        }
    }

    /// Tries every shape that adds disjoint groups, from `first_group` on, to `shape`.
    fn add_groups(
        &mut self,
        first_group: usize,
        shape: Shape,
        step: &impl Fn(Filter, Shape) -> Option<u64>,
        operands: &[u32],
    ) -> Result<()> {
        for group in first_group..self.groups.len() {
            let span = self.groups[group].0;
            let larger = shape.with(span);
            self.shapes_tried += 1;
            self.check(self.shapes_tried)?;
            self.chosen.push(group);
            if let Some(next) = step(self.filter, larger) {
                self.picked.splice(.., operands.iter().map(|&state| Pick::stay(state)));
                self.add_moves(0, next)?;
            }
            self.add_groups(
                self.groups.partition_point(|(later, _)| later.first <= span.last),
                larger,
                step,
                operands,
            )?;
            self.chosen.pop();
        }
        Ok(())
    }

    /// Adds a move for each way to take a block from every chosen group, from `depth` on.
    fn add_moves(&mut self, depth: usize, next: u64) -> Result<()> {
        let Some(&group) = self.chosen.get(depth) else {
            self.moves.extend_from_slice(&self.picked);
            self.moves.push(Pick::filter(next));
            return self.check(self.moves.len() / (self.picked.len() + 1));
        };
        let (Span { first, last }, members) = self.groups[group].clone();
        for member in members {
            let block = &self.blocks[self.order[member] * (self.picked.len() + 1)..];
            self.picked[first..=last].copy_from_slice(&block[first..=last]);
            self.add_moves(depth + 1, next)?;
        }
        Ok(())
    }

    #[inline]
    fn check(&self, count: usize) -> Result<()> {
        if count > self.most { Err(Error::TooManyArcs(self.most)) } else { Ok(()) }
    }
}
