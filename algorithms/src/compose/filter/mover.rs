//! From the blocks at a state to the moves that the filter allows.

use std::ops::Range;

use wmta_core::{Error, Result};

use super::{Filter, Idle, Shape, sequence};
use crate::compose::blocks::{Blocks, STAY, Span, Window};

pub(in crate::compose) struct Mover {
    filter: Filter,
    /// More moves than this at one state are an error.
    most: usize,
    /// For each move, an arc or `STAY` for every operand; and the filter's next state.
    arcs: Vec<u32>,
    next_states: Vec<u64>,
    /// The blocks in order of span, and the stretch of that order that each span has.
    order: Vec<usize>,
    groups: Vec<(Span, Range<usize>)>,
    /// The groups and the arcs of the move under construction.
    chosen: Vec<usize>,
    picked: Vec<u32>,
    shapes_tried: usize,
}

impl Mover {
    pub fn new(filter: Filter, operands: usize, most: usize) -> Self {
        let (arcs, next_states, order, groups, chosen) = Default::default();
        Self {
            filter,
            most,
            arcs,
            next_states,
            order,
            groups,
            chosen,
            picked: vec![STAY; operands],
            shapes_tried: 0,
        }
    }

    /// The blocks worth finding. `must_give_epsilon` is the first operand that can go on only by
    /// giving ε, or else the last operand.
    #[inline]
    pub fn window(&self, state: u64, must_give_epsilon: usize) -> Window {
        match self.filter {
            // After a block that begins right of that operand, it could never move again.
            Filter::Sequence => {
                Window { greatest_first: must_give_epsilon, least_last: state as usize }
            }
            _ => Window { greatest_first: usize::MAX, least_last: 0 },
        }
    }

    /// The arcs of each move, and the filter's state after it.
    #[inline]
    pub fn moves(&mut self) -> (&mut [u32], &[u64]) {
        (&mut self.arcs, &self.next_states)
    }

    pub fn choose(&mut self, state: u64, blocks: &mut Blocks, idle: &[Idle]) -> Result<()> {
        self.check(blocks.spans.len())?;
        self.next_states.clear();
        if self.filter == Filter::Sequence {
            std::mem::swap(&mut self.arcs, &mut blocks.arcs);
            self.next_states.extend(
                blocks.spans.iter().map(|span| sequence::after_block_from(span.first, idle)),
            );
            return Ok(());
        }
        self.arcs.clear();
        self.shapes_tried = 0;
        self.chosen.clear();
        self.group_by_span(&blocks.spans);
        self.add_groups(
            0,
            Shape::default(),
            &|filter, shape| filter.step(state, shape, idle),
            blocks,
        )
    }

    fn group_by_span(&mut self, spans: &[Span]) {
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
        blocks: &Blocks,
    ) -> Result<()> {
        for group in first_group..self.groups.len() {
            let span = self.groups[group].0;
            let larger = shape.with(span);
            self.shapes_tried += 1;
            self.check(self.shapes_tried)?;
            self.chosen.push(group);
            if let Some(next) = step(self.filter, larger) {
                self.picked.fill(STAY);
                self.add_moves(0, next, blocks)?;
            }
            self.add_groups(
                self.groups.partition_point(|(later, _)| later.first <= span.last),
                larger,
                step,
                blocks,
            )?;
            self.chosen.pop();
        }
        Ok(())
    }

    /// Adds a move for each way to take a block from every chosen group, from `depth` on.
    fn add_moves(&mut self, depth: usize, next: u64, blocks: &Blocks) -> Result<()> {
        let Some(&group) = self.chosen.get(depth) else {
            self.arcs.extend_from_slice(&self.picked);
            self.next_states.push(next);
            return self.check(self.next_states.len());
        };
        let (Span { first, last }, members) = self.groups[group].clone();
        for member in members {
            let block = &blocks.arcs[self.order[member] * self.picked.len()..];
            self.picked[first..=last].copy_from_slice(&block[first..=last]);
            self.add_moves(depth + 1, next, blocks)?;
        }
        Ok(())
    }

    #[inline]
    fn check(&self, count: usize) -> Result<()> {
        if count > self.most { Err(Error::TooManyArcs(self.most)) } else { Ok(()) }
    }
}
