//! Partition refinement for machines with cycles, after Hopcroft, and Valmari and Franceschinis.
//!
//! A block splits the others by what their states' arcs into it add up to, letter by letter. Of
//! the parts of a block, all but the largest have to split others in their turn.

use std::ops::Range;

use wmta_core::internal::{check_weight, checkpoint, sort};
use wmta_core::semiring::Semiring;
use wmta_core::{Result, StateId, Wmta};

use crate::support::letters::Letters;
use crate::support::weights::Representatives;

/// The class of each state in the coarsest partition that no block splits.
pub(super) fn classes<W: Semiring>(machine: &Wmta<W>) -> Result<Vec<u32>> {
    let (letters, incoming, mut weights) =
        (Letters::of(machine), machine.graph().incoming(), Representatives::new());
    let mut blocks = Blocks::new(machine);
    let mut marks: Vec<Mark> = machine
        .final_states()
        .map(|(state, weight)| blocks.mark(state, weights.number(weight)))
        .collect();
    blocks.split(&mut marks);

    let (mut arcs, mut steps): (Vec<(u32, StateId, W)>, usize) = (Vec::new(), 0);
    // Sparing the largest part assumes that its sums follow from the others' by subtraction, which
    // an idempotent ⊕ or rounding can defeat. So rounds go on until one splits nothing.
    loop {
        let before = blocks.ranges.len();
        blocks.pending = (0..before as u32).collect();
        while let Some(splitter) = blocks.pending.pop() {
            steps += 1;
            checkpoint(steps)?;
            arcs.clear();
            for &state in blocks.members(splitter) {
                arcs.extend(incoming.of(state).map(|(source, arc)| {
                    (letters.at(arc), source, machine.arc_list().weights()[arc])
                }));
            }
            sort::sort_by_key(&mut arcs, |&(letter, source, _)| {
                u64::from(letter) << 32 | u64::from(source.number())
            });
            for alike in arcs.chunk_by(|a, b| a.0 == b.0) {
                for parallel in alike.chunk_by(|a, b| a.1 == b.1) {
                    let sum =
                        check_weight(parallel.iter().fold(W::zero(), |sum, arc| sum + arc.2))?;
                    marks.push(blocks.mark(parallel[0].1, weights.number(sum)));
                }
                blocks.split(&mut marks);
            }
        }
        if blocks.ranges.len() == before || machine.is_deterministic() {
            return Ok(blocks.block_of);
        }
    }
}

/// A state's block, a value that tells it from others in the block, and the state.
type Mark = (u32, u32, StateId);

struct Blocks {
    /// Each block's states lie together.
    states: Vec<StateId>,
    place_of: Vec<u32>,
    block_of: Vec<u32>,
    ranges: Vec<Range<u32>>,
    pending: Vec<u32>,
}

impl Blocks {
    fn new<W: Semiring>(machine: &Wmta<W>) -> Self {
        let all = 0..machine.state_count() as u32;
        Self {
            states: machine.states().collect(),
            place_of: all.clone().collect(),
            block_of: vec![0; all.len()],
            ranges: vec![all],
            pending: Vec::new(),
        }
    }

    fn members(&self, block: u32) -> &[StateId] {
        let Range { start, end } = self.ranges[block as usize];
        &self.states[start as usize..end as usize]
    }

    fn mark(&self, state: StateId, value: u32) -> Mark {
        (self.block_of[state.index()], value, state)
    }

    /// Parts the states of each block by their values, and those without a mark from all others.
    fn split(&mut self, marks: &mut Vec<Mark>) {
        marks.sort_unstable();
        for marked in marks.chunk_by(|a, b| a.0 == b.0) {
            let block = marked[0].0;
            let whole = self.ranges[block as usize].clone();
            for (place, &(_, _, state)) in whole.clone().zip(marked) {
                let (old_place, displaced) =
                    (self.place_of[state.index()], self.states[place as usize]);
                self.states.swap(place as usize, old_place as usize);
                (self.place_of[displaced.index()], self.place_of[state.index()]) =
                    (old_place, place);
            }
            // The largest part keeps the block's number, and with it its turn if it has one.
            let sizes = marked
                .chunk_by(|a, b| a.1 == b.1)
                .map(<[Mark]>::len)
                .chain([whole.len() - marked.len()]);
            let largest =
                sizes.clone().enumerate().max_by_key(|&(_, size)| size).map(|(part, _)| part);
            let mut start = whole.start;
            for (part, size) in sizes.enumerate().filter(|&(_, size)| size > 0) {
                let range = start..start + size as u32;
                start = range.end;
                if Some(part) == largest {
                    self.ranges[block as usize] = range;
                } else {
                    let new = self.ranges.len() as u32;
                    range
                        .clone()
                        .for_each(|place| self.block_of[self.states[place as usize].index()] = new);
                    self.ranges.push(range);
                    self.pending.push(new);
                }
            }
        }
        marks.clear();
    }
}
