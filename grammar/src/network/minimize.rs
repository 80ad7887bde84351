//! Minimization of a trim deterministic graph.
//!
//! The states that no cycle leads to, which are most of a lexicon's, are merged from the end by hashing
//! their arcs. The others are partitioned as in Hopcroft's algorithm, but by all letters at once: a
//! state has a hash of its letters and its targets' blocks, which is a sum, and so cheap to update.

use std::hash::BuildHasher;
use std::ops::Range;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use wmta_core::Result;
use wmta_core::internal::report_steps;

use super::{Arc, Graph};

const NONE: u32 = u32::MAX;

pub(super) fn minimize(mut graph: Graph) -> Result<Graph> {
    let (acyclic, mut cyclic) = split_at_cycles(&graph);
    let mut representative: Vec<u32> = graph.states().collect();
    // Equal hashes prove nothing, so the partition is checked, and made again if two collided.
    for seed in (0..).take_while(|_| cyclic.len() > 1) {
        Partition::new(&graph, &cyclic, seed).refine(&mut representative)?;
        let is_same = |a: &Arc, b: &Arc| {
            a.letter() == b.letter()
                && representative[a.target() as usize] == representative[b.target() as usize]
        };
        let agrees = |&state: &u32| {
            let other = representative[state as usize];
            let (own, others) = (graph.arcs(state), graph.arcs(other));
            other == state
                || graph.is_final(state) == graph.is_final(other)
                    && own.len() == others.len()
                    && own.iter().zip(others).all(|(a, b)| is_same(a, b))
        };
        if cyclic.iter().all(agrees) {
            break;
        }
    }
    cyclic.retain(|&state| representative[state as usize] == state);

    let mut size = [0, 0];
    let mut register = HashTable::with_capacity(if acyclic.is_empty() {
        0
    } else {
        cyclic.len() + acyclic.len() / 2
    });
    for &state in cyclic.iter().chain(acyclic.iter().rev()) {
        for arc in graph.arcs_mut(state) {
            *arc = Arc::new(arc.letter(), representative[arc.target() as usize]);
        }
        let key = |state: &u32| (graph.is_final(*state), graph.arcs(*state));
        let hash = |state: &u32| FxBuildHasher.hash_one(key(state));
        if !acyclic.is_empty() {
            let entry = register.entry(hash(&state), |other| key(other) == key(&state), hash);
            representative[state as usize] = *entry.or_insert(state).get();
        }
        if representative[state as usize] == state {
            size = [size[0] + 1, size[1] + graph.arcs(state).len()];
        }
    }
    drop(register);
    Ok(renumbered(&graph, representative[0], size))
}

/// The states that no cycle leads to, in topological order; and the others.
fn split_at_cycles(graph: &Graph) -> (Vec<u32>, Vec<u32>) {
    let mut incoming = vec![0_u32; graph.state_count()];
    graph.all_arcs().iter().for_each(|arc| incoming[arc.target() as usize] += 1);
    let mut order: Vec<u32> =
        graph.states().filter(|&state| incoming[state as usize] == 0).collect();
    let mut next = 0;
    while let Some(&state) = order.get(next) {
        next += 1;
        for arc in graph.arcs(state) {
            incoming[arc.target() as usize] -= 1;
            order.extend((incoming[arc.target() as usize] == 0).then_some(arc.target()));
        }
    }
    (order, graph.states().filter(|&state| incoming[state as usize] > 0).collect())
}

/// What can be reached from `start`, breadth first. It has at most this many states and arcs.
pub(super) fn renumbered(graph: &Graph, start: u32, [states, arcs]: [usize; 2]) -> Graph {
    let (mut result, mut order) = (Graph::with_capacity(states, arcs), Vec::with_capacity(states));
    let mut numbers = vec![NONE; graph.state_count()];
    order.push(start);
    numbers[start as usize] = 0;
    while let Some(&state) = order.get(result.state_count()) {
        for arc in graph.arcs(state) {
            let number = &mut numbers[arc.target() as usize];
            if *number == NONE {
                *number = order.len() as u32;
                order.push(arc.target());
            }
            result.push(arc.letter(), *number);
        }
        result.end_state(graph.is_final(state));
    }
    result
}

/// SplitMix64's finalizer.
#[inline]
fn mix(number: u32, seed: u64) -> u64 {
    let mut bits = (u64::from(number) | seed << 32).wrapping_add(0x9e37_79b9_7f4a_7c15);
    bits = (bits ^ bits >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ bits >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ bits >> 31
}

#[derive(Clone, Copy, Default)]
struct Member {
    /// The sum, over its arcs, of the letter's hash times that of the target's block.
    hash: u64,
    block: u32,
    /// Its place in `members`.
    place: u32,
}

#[derive(Clone, Copy)]
struct Block {
    start: u32,
    /// The members before this place have a hash that has changed.
    changed: u32,
    end: u32,
}

struct Partition {
    states: Vec<Member>,
    /// The states of each block lie together.
    members: Vec<u32>,
    blocks: Vec<Block>,
    /// For each state, the range of its predecessors in `sources`, and in `letters` the sum of the
    /// hashes of each one's letters.
    offsets: Vec<u32>,
    sources: Vec<u32>,
    letters: Vec<u64>,
    block_seed: u64,
}

impl Partition {
    /// One block of some states, whose arcs lead only to each other.
    fn new(graph: &Graph, members: &[u32], seed: u64) -> Self {
        let (letter_seed, block_seed) = (2 * seed, 2 * seed + 1);
        let (mut offsets, mut last_source) =
            (vec![0; graph.state_count() + 2], vec![NONE; graph.state_count()]);
        for &state in members {
            for target in graph.arcs(state).iter().map(|arc| arc.target() as usize) {
                offsets[target + 2] +=
                    u32::from(std::mem::replace(&mut last_source[target], state) != state);
            }
        }
        (1..offsets.len()).for_each(|at| offsets[at] += offsets[at - 1]);
        let count = offsets[offsets.len() - 1] as usize;
        let (mut sources, mut letters) = (vec![0; count], vec![0_u64; count]);
        let mut states = vec![Member::default(); graph.state_count()];
        last_source.fill(NONE);
        for (&state, place) in members.iter().zip(0..) {
            let mut sum = 0_u64;
            for arc in graph.arcs(state) {
                let (target, hash) = (arc.target() as usize, mix(arc.letter().bits(), letter_seed));
                offsets[target + 1] +=
                    u32::from(std::mem::replace(&mut last_source[target], state) != state);
                let at = offsets[target + 1] as usize - 1;
                (sources[at], letters[at]) = (state, letters[at].wrapping_add(hash));
                sum = sum.wrapping_add(hash);
            }
            let hash =
                sum.wrapping_mul(mix(0, block_seed) | 1).wrapping_add(graph.is_final(state).into());
            states[state as usize] = Member { hash, block: 0, place };
        }
        let end = members.len() as u32;
        let blocks = vec![Block { start: 0, changed: end, end }];
        Self { states, members: members.into(), blocks, offsets, sources, letters, block_seed }
    }

    /// Splits blocks until none changes, and gives each state the first of its block.
    fn refine(mut self, representative: &mut [u32]) -> Result<()> {
        let (mut touched, mut moved, mut sorted, mut parts) =
            (vec![0], Vec::new(), Vec::new(), Vec::new());
        while !touched.is_empty() {
            touched
                .drain(..)
                .for_each(|block| self.split(block, &mut sorted, &mut parts, &mut moved));
            report_steps(moved.len())?;
            for (state, difference) in moved.drain(..) {
                for at in
                    self.offsets[state as usize] as usize..self.offsets[state as usize + 1] as usize
                {
                    self.change(
                        self.sources[at],
                        self.letters[at].wrapping_mul(difference),
                        &mut touched,
                    );
                }
            }
        }
        for &state in &self.members {
            let block = self.blocks[self.states[state as usize].block as usize];
            representative[state as usize] = self.members[block.start as usize];
        }
        Ok(())
    }

    #[inline]
    fn change(&mut self, state: u32, difference: u64, touched: &mut Vec<u32>) {
        let member = &mut self.states[state as usize];
        member.hash = member.hash.wrapping_add(difference);
        let block = &mut self.blocks[member.block as usize];
        if member.place >= block.changed && block.end - block.start > 1 {
            touched.extend((block.changed == block.start).then_some(member.block));
            let place = std::mem::replace(&mut member.place, block.changed);
            let other = std::mem::replace(&mut self.members[block.changed as usize], state);
            block.changed += 1;
            self.members[place as usize] = other;
            self.states[other as usize].place = place;
        }
    }

    /// The largest part keeps the block's number, so a state moves at most log n times. `moved` gains
    /// each other state, with the change in the hash of its block.
    fn split(
        &mut self,
        block: u32,
        sorted: &mut Vec<(u64, u32)>,
        parts: &mut Vec<Range<u32>>,
        moved: &mut Vec<(u32, u64)>,
    ) {
        let Block { start, changed, end } = self.blocks[block as usize];
        let members = &self.members[start as usize..changed as usize];
        sorted.clear();
        sorted.extend(members.iter().map(|&state| (self.states[state as usize].hash, state)));
        sorted.sort_unstable_by_key(|&(hash, _)| hash);
        for (&(_, state), place) in sorted.iter().zip(start..) {
            (self.members[place as usize], self.states[state as usize].place) = (state, place);
        }
        let mut next = start;
        parts.extend(sorted.chunk_by(|a, b| a.0 == b.0).map(|alike| {
            next += alike.len() as u32;
            next - alike.len() as u32..next
        }));
        parts.extend((changed < end).then_some(changed..end));

        let largest = parts.iter().max_by_key(|part| part.len()).map_or(start, |part| part.start);
        let hash = |block: u32| mix(block, self.block_seed) | 1;
        for Range { start, end } in parts.drain(..) {
            let part = Block { start, changed: start, end };
            if start == largest {
                self.blocks[block as usize] = part;
                continue;
            }
            let number = self.blocks.len() as u32;
            let difference = hash(number).wrapping_sub(hash(block));
            self.blocks.push(part);
            for &state in &self.members[start as usize..end as usize] {
                self.states[state as usize].block = number;
                moved.push((state, difference));
            }
        }
    }
}
