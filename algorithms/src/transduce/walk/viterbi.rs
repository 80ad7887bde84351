//! The one best path that reads a string, position by position. Viterbi (1967).
//!
//! Paths that meet in a state go on as one, so a sentence with countless readings takes time in proportion to
//! its length. On a text normalizer's tagger, that is a fraction of what the best-first search takes.

use std::collections::VecDeque;
use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;
use wmta_core::Wmta;
use wmta_core::semiring::Semiring;

use super::{END, Passage, STEPS_PER_SYMBOL, Step, Walker, bit};

/// The best way so far to a state at a position.
#[derive(Clone, Copy)]
struct Node<W> {
    state: u32,
    weight: W,
    /// The symbols that it has written.
    length: u32,
    /// The node before it and the arc from there, unless it is a start.
    came_by: Option<(u32, Passage)>,
    is_queued: bool,
}

/// The nodes, of which those from `first` on are at the present position.
struct Trellis<W> {
    nodes: Vec<Node<W>>,
    first: usize,
    of_state: FxHashMap<u32, u32>,
    /// Those whose ε-arcs are yet to be followed with their present weights.
    queue: VecDeque<u32>,
}

impl<W: Semiring> Trellis<W> {
    /// `None` after an overflow.
    #[inline]
    fn relax(
        &mut self,
        state: u32,
        (weight, length): (W, u32),
        came_by: Option<(u32, Passage)>,
    ) -> Option<()> {
        let node = Node { state, weight, length, came_by, is_queued: true };
        match self.of_state.entry(state) {
            Entry::Vacant(entry) => {
                self.queue.push_back(*entry.insert(self.nodes.len() as u32));
                self.nodes.push(node);
            }
            Entry::Occupied(entry) => {
                let known = &mut self.nodes[*entry.get() as usize];
                let order = weight.rank(known.weight)?.then(length.cmp(&known.length));
                if order.is_lt() && !std::mem::replace(known, node).is_queued {
                    self.queue.push_back(*entry.get());
                }
            }
        }
        weight.is_valid().then_some(())
    }
}

impl Walker {
    /// The best path with its weight, and of equal ones the shortest on the `outputs`; or no path. It
    /// gives up, with `None`, after too many steps, as on a cycle that makes every path better. The
    /// machine has no flags.
    pub fn best_path<W: Semiring>(
        &self,
        machine: &Wmta<W>,
        keys: &[u32],
        outputs: &[usize],
        most_steps: usize,
    ) -> Option<Option<(Vec<Passage>, W)>> {
        let mut steps_left =
            most_steps.min(STEPS_PER_SYMBOL * (keys.len() + 1)).min(u32::MAX as usize / 2);
        let (nodes, of_state, queue) = Default::default();
        let (mut trellis, weights) =
            (Trellis { nodes, first: 0, of_state, queue }, machine.arc_list().weights());
        for &(state, weight) in machine.initial_states() {
            trellis.relax(state.number(), (weight, 0), None)?;
        }
        let columns = machine.arc_list().columns();
        let written = |arc: u32| {
            outputs.iter().filter(|&&tape| !columns[tape][arc as usize].is_epsilon()).count() as u32
        };
        let mut follow = |trellis: &mut Trellis<W>,
                          node: u32,
                          steps: std::ops::Range<u32>,
                          from: usize,
                          to: usize| {
            steps_left = steps_left.checked_sub(steps.len())?;
            let Node { weight, length, .. } = trellis.nodes[node as usize];
            let wanted = keys.get(to).map_or(END, |&key| bit(key));
            for &Step { next, target, arc } in &self.steps[steps.start as usize..steps.end as usize]
            {
                if next & wanted != 0 {
                    trellis.relax(
                        target,
                        (weight * weights[arc as usize], length.saturating_add(written(arc))),
                        Some((node, (arc, from as u32))),
                    )?;
                }
            }
            Some(())
        };
        for position in 0..=keys.len() {
            while let Some(node) = trellis.queue.pop_front() {
                trellis.nodes[node as usize].is_queued = false;
                let state = self.states[trellis.nodes[node as usize].state as usize];
                follow(&mut trellis, node, state.first..state.first_reading, position, position)?;
            }
            let Some(&key) = keys.get(position) else { break };
            trellis.of_state.clear();
            for node in
                std::mem::replace(&mut trellis.first, trellis.nodes.len())..trellis.nodes.len()
            {
                let state = trellis.nodes[node].state as usize;
                if self.states[state].next & bit(key) != 0 {
                    let reading = self.with_key(
                        self.states[state].first_reading..self.states[state + 1].first,
                        key,
                    );
                    follow(&mut trellis, node as u32, reading, position, position + 1)?;
                }
            }
        }

        let mut best: Option<(&Node<W>, W)> = None;
        for node in &trellis.nodes[trellis.first..] {
            let weight = node.weight * machine.final_weight(wmta_core::StateId::new(node.state));
            if weight
                .rank(best.map_or(W::zero(), |best| best.1))
                .filter(|_| weight.is_valid())?
                .then(node.length.cmp(&best.map_or(0, |best| best.0.length)))
                .is_lt()
            {
                best = Some((node, weight));
            }
        }
        let Some((last, weight)) = best else { return Some(None) };
        let back =
            std::iter::successors(last.came_by, |&(node, _)| trellis.nodes[node as usize].came_by);
        // Rounding can close a cycle of ways back, which no path is as long as.
        let mut path: Vec<Passage> =
            back.map(|(_, passage)| passage).take(trellis.nodes.len()).collect();
        path.reverse();
        (path.len() < trellis.nodes.len()).then_some(Some((path, weight)))
    }
}
