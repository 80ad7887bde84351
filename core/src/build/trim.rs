//! Removing the states that lie on no path from an initial to a final state.

use crate::machine::Graph;
use crate::machine::Storage;
use crate::semiring::Semiring;
use crate::{StateId, Wmta};

/// How many states or arcs are worked on while they are in the processor's cache.
const STRETCH: usize = 1024;

impl<W: Semiring> Wmta<W> {
    /// The machine without the states that lie on no path from an initial to a final state.
    ///
    /// The others keep their order. Time is linear, and a machine that is trim is not copied.
    #[must_use]
    pub fn trim(&self) -> Self {
        let Some(useful) = self.useful_states_unless_all() else { return self.clone() };
        let mut storage = Storage::clone(&self.storage);
        // No arc of a state that goes may lead to one that stays.
        for state in self.states().filter(|state| !useful[state.index()]) {
            storage.arcs.targets[self.arc_range(state)].fill(state);
        }
        storage.retain_states(&useful);
        Self::from_storage(storage).known_trim()
    }

    pub(crate) fn known_trim(self) -> Self {
        self.derived.facts.trim.get_or_init(|| true);
        self
    }

    /// Marks the states that lie on a path from an initial to a final state, unless all do.
    pub(crate) fn useful_states_unless_all(&self) -> Option<Vec<bool>> {
        let trim = &self.derived.facts.trim;
        if trim.get().is_none() && self.is_plainly_trim() {
            trim.get_or_init(|| true);
        }
        if trim.get() == Some(&true) {
            return None;
        }
        let mut useful = self.storage.coaccessible();
        let accessible =
            self.graph().reachable(self.initial_states().iter().map(|&(state, _)| state));
        useful.iter_mut().zip(accessible).for_each(|(useful, accessible)| *useful &= accessible);
        (!trim.get_or_init(|| !useful.contains(&false))).then_some(useful)
    }

    /// Without a cycle, it is enough that each state has a way in and a way out.
    fn is_plainly_trim(&self) -> bool {
        let states = self.final_weights().iter().zip(self.offsets().windows(2));
        // No early exit, so that the compiler can vectorise.
        states.fold(true, |all, (weight, ends)| all & (!weight.is_zero() | (ends[0] < ends[1])))
            && self.is_in_order()
            && !self.ways_in().contains(&0)
    }
}

/// Whether a final state can be reached. The best of several is their bitwise or.
type Liveness = u8;
const DEAD: Liveness = 0b00;
const UNSETTLED: Liveness = 0b01;
const LIVE: Liveness = 0b11;

impl<W: Semiring> Storage<W> {
    pub(crate) fn coaccessible(&self) -> Vec<bool> {
        let own = |weight: &W| if weight.is_zero() { UNSETTLED } else { LIVE };
        settle(
            &Graph::borrowed(&self.offsets, &self.arcs.targets),
            self.finals.iter().map(own).collect(),
        )
    }

    /// Keeps the marked states and the arcs that lead to them, in place. The caller sees to it that no
    /// other state has such an arc.
    ///
    /// What stays cannot be predicted, so everything is written down, and only counted if it does.
    pub(crate) fn retain_states(&mut self, keep: &[bool]) {
        if !keep.contains(&false) {
            return;
        }
        let mut count = 0;
        let renumber = |&kept: &bool| {
            count += u32::from(kept);
            StateId::new(count.wrapping_sub(1))
        };
        let renumbered: Vec<StateId> = keep.iter().map(renumber).collect();

        // The arcs move in stretches, a column at a time.
        let room = STRETCH.min(self.arcs.len());
        let (mut staying, mut ranks) = (vec![0; room], vec![0; room + 1]);
        let (mut moved, mut old, mut new) = (0, 0, 0);
        for start in (0..=self.arcs.len()).step_by(STRETCH) {
            let targets = &self.arcs.targets[start..self.arcs.len().min(start + STRETCH)];
            let mut found = 0;
            for (at, (target, rank)) in targets.iter().zip(&mut ranks).enumerate() {
                (staying[found], *rank) = ((start + at) as u32, found as u32);
                found += usize::from(keep[target.index()]);
            }
            ranks[targets.len()] = found as u32;
            let (offsets, finals) =
                (&mut self.offsets[..keep.len()], &mut self.finals[..keep.len()]);
            while old < keep.len() && (offsets[old] as usize) < start + STRETCH {
                offsets[new] = moved as u32 + ranks[offsets[old] as usize - start];
                finals[new] = finals[old];
                (old, new) = (old + 1, new + usize::from(keep[old]));
            }
            if moved + found < start + targets.len() {
                self.arcs.gather(&staying[..found], moved);
            }
            moved += found;
        }
        self.arcs.truncate(moved);
        self.finals.truncate(count as usize);
        self.offsets.truncate(count as usize);
        self.offsets.push(moved as u32);
        self.initial.retain(|(state, _)| keep[state.index()]);
        let states = self.initial.iter_mut().map(|(state, _)| state).chain(&mut self.arcs.targets);
        states.for_each(|state| *state = renumbered[state.index()]);
    }
}

/// Marks the states that lead to a live one. A few sweeps, back and forth, usually settle every
/// state of a freshly built machine, and spare building the reversed graph.
fn settle(graph: &Graph<'_>, mut liveness: Vec<Liveness>) -> Vec<bool> {
    const MOST_SWEEPS: usize = 32;
    /// How often the sweeps may visit a state on average.
    const MEAN_VISITS: usize = 8;
    let (mut unsettled, mut has_grown) = (Vec::new(), false);
    // The first sweep takes a stretch at a time, so that only what it leaves is listed.
    for first in (0..liveness.len()).step_by(STRETCH).rev() {
        let (start, end) = (unsettled.len(), liveness.len().min(first + STRETCH));
        unsettled.extend((first as u32..end as u32).rev().map(StateId::new));
        has_grown |= sweep(graph, &mut unsettled, start, &mut liveness);
    }
    let mut visits = liveness.len();
    for _ in 1..MOST_SWEEPS {
        visits += unsettled.len();
        if !(has_grown && sweep(graph, &mut unsettled, 0, &mut liveness)) {
            return liveness.into_iter().map(|own| own == LIVE).collect();
        } else if visits > MEAN_VISITS * liveness.len() {
            break;
        }
        unsettled.reverse();
    }
    graph.reversed().reachable(graph.states().filter(|state| liveness[state.index()] == LIVE))
}

/// Gives each of the states from `start` on the best liveness of its successors, and keeps those that
/// are still unsettled. Tells whether any turned out live.
fn sweep(
    graph: &Graph<'_>,
    states: &mut Vec<StateId>,
    start: usize,
    liveness: &mut [Liveness],
) -> bool {
    let (list, mut kept, mut best_of_all) = (&mut states[start..], 0, DEAD);
    for at in 0..list.len() {
        let (state, of) = (list[at], |target: &StateId| liveness[target.index()]);
        if of(&state) == LIVE {
            continue;
        }
        let (targets, mut best) = (graph.successors(state), DEAD);
        // Where a loop over a few would end cannot be predicted, so four are always read.
        if let Some(last) = targets.len().checked_sub(1) {
            best = [0, 1, 2, last].iter().fold(DEAD, |best, &at| best | of(&targets[last.min(at)]));
            if (best != LIVE) & (last > 3) {
                best = targets[3..last].iter().fold(best, |best, target| best | of(target));
            }
        }
        (liveness[state.index()], list[kept]) = (best, state);
        kept += usize::from(best == UNSETTLED);
        best_of_all |= best;
    }
    states.truncate(start + kept);
    best_of_all == LIVE
}

#[cfg(test)]
mod tests {
    use wmta_testing::Check;

    use super::STRETCH;
    use crate::semiring::{Natural, One};
    use crate::{Alphabet, Builder, Label, StateId, Wmta};

    /// Marks what leads to or from the marked states, by trying every arc until nothing changes.
    fn close(mut marks: Vec<bool>, arcs: &[[usize; 2]], [from, to]: [usize; 2]) -> Vec<bool> {
        while arcs.iter().any(|arc| marks[arc[from]] && !marks[arc[to]]) {
            arcs.iter().for_each(|arc| marks[arc[to]] |= marks[arc[from]]);
        }
        marks
    }

    /// Each arc has its number as its label, and each final state its number as its weight.
    fn machine(arcs: &[[usize; 2]], is_final: &[bool], keep: &[bool]) -> Wmta<Natural> {
        let mut builder = Builder::with_alphabets([Alphabet::ids()]);
        let states: Vec<Option<StateId>> =
            keep.iter().map(|kept| kept.then(|| builder.add_state())).collect();
        states[0].into_iter().for_each(|start| builder.set_initial(start, Natural::one()));
        for (state, at) in states.iter().zip(0..).filter(|&(_, at)| is_final[at as usize]) {
            state.iter().for_each(|&state| builder.set_final(state, Natural::new(at + 1)));
        }
        for (&[source, target], id) in arcs.iter().zip(1..) {
            if let (Some(source), Some(target)) = (states[source], states[target]) {
                builder.add_labelled_arc(source, target, &[Label::new(id)], Natural::one());
            }
        }
        builder.build().unwrap()
    }

    #[test]
    fn just_the_states_on_a_path_stay_also_across_stretches() {
        fn property((seed, states, arcs): (u64, u16, u8)) {
            let mut seed = seed | 1;
            let mut below = |bound: usize| {
                seed = seed.wrapping_mul(0x5851_f42d_4c95_7f2d).wrapping_add(1);
                (seed >> 33) as usize % bound
            };
            let states = 1 + usize::from(states) % (3 * STRETCH);
            let count = usize::from(arcs % 16) * STRETCH / 2;
            let arcs = Vec::from_iter((0..count).map(|at| [below(states).min(at), below(states)]));
            let is_final = Vec::from_iter((0..states).map(|_| below(200) == 0));
            let accessible = close(Vec::from_iter((0..states).map(|at| at == 0)), &arcs, [0, 1]);
            let coaccessible = close(is_final.clone(), &arcs, [1, 0]);
            let useful = Vec::from_iter(accessible.iter().zip(coaccessible).map(|(a, b)| a & b));
            let trimmed = machine(&arcs, &is_final, &vec![true; states]).trim();
            assert_eq!(trimmed.to_string(), machine(&arcs, &is_final, &useful).to_string());
        }
        Check::new(60).size(5000).run(property);
    }

    #[test]
    fn a_way_in_and_a_way_out_of_each_state_are_enough_only_without_a_cycle() {
        for (arcs, kept) in [
            (&[[0, 1], [1, 2]][..], 3),
            (&[[0, 1], [0, 2]], 2),
            (&[[0, 2], [1, 2]], 2),
            (&[[0, 2], [0, 1], [1, 1]], 2),
            (&[[0, 2], [1, 1], [1, 2]], 2),
        ] {
            assert_eq!(machine(arcs, &[false, false, true], &[true; 3]).trim().state_count(), kept);
        }
    }
}
