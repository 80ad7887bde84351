//! Whether a machine is deterministic on some tapes.

use std::collections::VecDeque;

use smallvec::SmallVec;
use wmta_core::internal::{Graph, renumber};
use wmta_core::semiring::Semiring;
use wmta_core::{Alphabet, Label, StateId, Violation, Witness, Wmta};

/// A shortest input after which there is a choice. With no `inputs`, all tapes are. Useless states have no arcs.
pub(super) fn violation<W: Semiring>(machine: &Wmta<W>, inputs: &[usize]) -> Option<Witness> {
    let all = Vec::from_iter(0..machine.tapes());
    let arcs = Arcs {
        graph: machine.graph(),
        columns: machine.arc_list().columns(),
        alphabets: machine.alphabets(),
        inputs: if inputs.is_empty() { &all } else { inputs },
        is_final: machine.final_weights().iter().map(|weight| !weight.is_zero()).collect(),
    };
    match *machine.initial_states() {
        [] => None,
        [(start, _)] => arcs.first_choice(start),
        [(p, _), (q, _), ..] => Some(arcs.witness(Violation::TwoInitialStates, &[], vec![p, q])),
    }
}

struct Arcs<'a> {
    graph: Graph<'a>,
    columns: &'a [Vec<Label>],
    alphabets: &'a [Alphabet],
    inputs: &'a [usize],
    is_final: Vec<bool>,
}

type Letter = SmallVec<[Label; 4]>;

impl Arcs<'_> {
    fn letter(&self, arc: usize) -> Letter {
        let mut letter = Letter::from_iter(self.inputs.iter().map(|&tape| self.columns[tape][arc]));
        if self.alphabets[0].is_open() {
            renumber(&mut letter);
        }
        letter
    }

    fn is_silent(&self, arc: usize) -> bool {
        self.inputs.iter().all(|&tape| self.columns[tape][arc].is_epsilon())
    }

    /// Whether it writes an unknown symbol that it does not read, and so stands for many arcs.
    fn guesses(&self, arc: usize) -> bool {
        let is_read =
            |label: Label| self.inputs.iter().any(|&tape| self.columns[tape][arc] == label);
        self.alphabets[0].is_open()
            && self.columns.iter().any(|it| it[arc].is_unknown() && !is_read(it[arc]))
    }

    /// Marks the states from which the input must have ended.
    fn after_the_input(&self) -> Vec<bool> {
        let reads = |&state: &StateId| !self.graph.arc_range(state).all(|arc| self.is_silent(arc));
        self.graph
            .reversed()
            .reachable(self.graph.states().filter(reads))
            .into_iter()
            .map(|reads| !reads)
            .collect()
    }

    /// The kind of a state's choice, and an arc that has a rival.
    fn choice(
        &self,
        state: StateId,
        has_ended: &dyn Fn(StateId) -> bool,
    ) -> Option<(Violation, Option<usize>)> {
        let arcs = self.graph.arc_range(state);
        let mut silent =
            arcs.clone().zip(self.graph.successors(state)).filter(|it| self.is_silent(it.0));
        if let Some((arc, &target)) = silent.next() {
            let writes =
                self.columns.iter().any(|column| !column[arc].is_epsilon()) && !self.guesses(arc);
            let is_forced = silent.next().is_none()
                && !self.is_final[state.index()]
                && (arcs.len() == 1 || has_ended(target));
            if !(writes && is_forced) {
                return Some((Violation::EpsilonArc, None));
            }
        }
        let mut letters = SmallVec::<[(Letter, usize); 8]>::from_iter(
            arcs.clone().map(|arc| (self.letter(arc), arc)),
        );
        letters.sort_unstable();
        let twice = letters.windows(2).find(|pair| pair[0].0 == pair[1].0).map(|pair| pair[0].1);
        twice
            .or_else(|| arcs.clone().find(|&arc| self.guesses(arc)))
            .map(|arc| (Violation::TwoArcs, Some(arc)))
    }

    fn first_choice(&self, start: StateId) -> Option<Witness> {
        let ended = std::cell::OnceCell::new();
        let has_ended =
            |state: StateId| ended.get_or_init(|| self.after_the_input())[state.index()];
        // Breadth first by letters. For each state that has been left, the state and the arc before it.
        let mut came_by: Vec<Option<Option<(StateId, usize)>>> = vec![None; self.is_final.len()];
        let mut pending = VecDeque::from([(start, 0, None)]);
        let mut best: Option<(usize, Violation, StateId, Option<usize>)> = None;
        while let Some((state, length, before)) = pending.pop_front() {
            if best.is_some_and(|(least, ..)| least <= length) {
                break;
            } else if came_by[state.index()].is_some() {
                continue;
            }
            came_by[state.index()] = Some(before);
            if let Some((violation, arc)) = self.choice(state, &has_ended) {
                let own = length + usize::from(arc.is_some());
                best =
                    best.filter(|&(least, ..)| least <= own).or(Some((own, violation, state, arc)));
            }
            for (arc, &target) in self.graph.arc_range(state).zip(self.graph.successors(state)) {
                match self.is_silent(arc) {
                    _ if came_by[target.index()].is_some() => {}
                    true => pending.push_front((target, length, Some((state, arc)))),
                    false => pending.push_back((target, length + 1, Some((state, arc)))),
                }
            }
        }
        let (_, violation, state, last) = best?;
        let way = std::iter::successors(came_by[state.index()].flatten(), |it| {
            came_by[it.0.index()].flatten()
        });
        let mut arcs = Vec::from_iter(last.into_iter().chain(way.map(|it| it.1)));
        arcs.reverse();
        Some(self.witness(violation, &arcs, vec![state]))
    }

    fn witness(&self, violation: Violation, arcs: &[usize], states: Vec<StateId>) -> Witness {
        let string = |(&tape, place): (&usize, usize)| {
            self.alphabets[tape].spell(arcs.iter().map(|&arc| self.letter(arc)[place]))
        };
        Witness::new(
            violation,
            self.inputs.iter().zip(0..).map(string).collect(),
            states,
            self.alphabets[0].is_open(),
        )
    }
}
