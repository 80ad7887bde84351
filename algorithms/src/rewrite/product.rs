//! A rule's transducer, from left to right.
//!
//! It cannot see what is yet to be read, so each choice leaves a claim on the rest of the input: a state of the
//! [`Contexts`] that must accept it, after a rewrite; or one that must not, where a symbol was copied.

use wmta_core::internal::Budget;
use wmta_core::semiring::Commutative;
use wmta_core::{Alphabet, Label, Limits, Result, StateId, Wmta};

use super::contexts::{BOUNDS, Contexts, DEAD, Letters};
use super::{Direction, Rule};
use crate::construction::Construction;
use crate::support::interner::ListTable;

/// In place of a state of the change.
const COPYING: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct State {
    change: u32,
    /// Whether a match may end here.
    may_end: bool,
    /// The states for the left context, and for the whole output. A simultaneous rule has the input in its place.
    left: u32,
    output: u32,
    /// Sets of states that must accept the rest of the input, and that must not.
    required: u32,
    forbidden: u32,
}

impl State {
    fn packed(self) -> [u32; 6] {
        [self.change, self.may_end.into(), self.left, self.output, self.required, self.forbidden]
    }

    fn unpacked([change, may_end, left, output, required, forbidden]: [u32; 6]) -> Self {
        Self { change, may_end: may_end != 0, left, output, required, forbidden }
    }
}

struct Claims {
    contexts: Contexts,
    is_simultaneous: bool,
    sets: ListTable<u32>,
    members: Vec<u32>,
}

impl Claims {
    fn with(&mut self, set: u32, state: u32) -> u32 {
        self.members.splice(.., self.sets.get(set).iter().copied().chain([state]));
        self.sets.intern_set(&mut self.members)
    }

    /// The state after reading and writing a letter or ε, unless that refutes a claim.
    fn step(&mut self, mut state: State, [read, written]: [Label; 2]) -> Option<State> {
        let Self { contexts, sets, members, .. } = self;
        let seen = if self.is_simultaneous { read } else { written };
        state.output = Some(contexts.follow(state.output, seen)).filter(|&it| it != DEAD)?;
        state.left = contexts.follow(state.left, seen);
        if read.is_epsilon() {
            return Some(state);
        }
        members.clear();
        members.extend(sets.get(state.required).iter().map(|&it| contexts.follow(it, read)));
        state.required = (!members.contains(&DEAD)).then(|| sets.intern_set(members))?;
        members.clear();
        members.extend(sets.get(state.forbidden).iter().map(|&it| contexts.follow(it, read)));
        members.retain(|&it| it != DEAD);
        let is_possible = !members.iter().any(|it| sets.get(state.required).contains(it));
        state.forbidden = is_possible.then(|| sets.intern_set(members))?;
        Some(State { may_end: true, ..state })
    }

    fn hold_at_end(&self, state: State) -> bool {
        let accepts = |&it: &u32| self.contexts.accepts(it);
        accepts(&state.output)
            && self.sets.get(state.required).iter().all(accepts)
            && !self.sets.get(state.forbidden).iter().any(accepts)
    }
}

/// `parts` are the change, the two contexts and the alphabet's closure, with the same labels.
pub(super) fn build<W: Commutative>(
    parts: &[Wmta<W>],
    letters: Letters,
    alphabets: Vec<Alphabet>,
    rule: &Rule<'_, W>,
    limits: Limits,
) -> Result<Wmta<W>> {
    let [domain, left, right, strings] = [0, 1, 2, 3].map(|at| letters.language(&parts[at]));
    let (change, contexts) =
        (&parts[0], Contexts::new([domain?, left?, right?, strings?], limits)?);
    let Contexts { whole, before, after, at_match, matches_empty, .. } = contexts;
    let is_simultaneous = rule.direction == Direction::Simultaneous;
    let mut claims =
        Claims { contexts, is_simultaneous, sets: ListTable::default(), members: Vec::new() };
    let shown = |label| if BOUNDS.contains(&letters.of(label)) { Label::EPSILON } else { label };

    let mut result = Construction::new(alphabets, 6, limits)?;
    let (budget, required) = (Budget::new(limits, 0, 16), claims.with(0, whole));
    let start = State {
        change: COPYING,
        may_end: false,
        left: before,
        output: whole,
        required,
        forbidden: 0,
    };
    result.add_initial(&start.packed(), W::one())?;
    let (mut packed, mut readable) = ([0; 6], Vec::new());
    while result.next_state(&mut packed) {
        let mut state = State::unpacked(packed);
        if state.change != COPYING {
            for arc in change.arcs(StateId::new(state.change)) {
                let Some(next) = claims.step(state, [0, 1].map(|it| letters.of(arc.label(it))))
                else {
                    continue;
                };
                let next = State { change: arc.target().number(), ..next };
                result.add_arc(&next.packed(), arc.weight(), |tape| shown(arc.label(tape)))?;
            }
            let weight = change.final_weight(StateId::new(state.change));
            if state.may_end && !weight.is_zero() {
                let required = claims.with(state.required, after);
                let next = State { change: COPYING, may_end: false, required, ..state };
                result.add_arc(&next.packed(), weight, |_| Label::EPSILON)?;
            }
            result.end_state(W::zero())?;
            continue;
        }
        let is_final = claims.hold_at_end(state);
        if claims.contexts.accepts(state.left) && !claims.contexts.accepts(state.output) {
            for &(start, weight) in change.initial_states() {
                let next = State { change: start.number(), ..state };
                result.add_arc(&next.packed(), weight, |_| Label::EPSILON)?;
            }
            if !rule.is_optional {
                state.forbidden = claims.with(state.forbidden, at_match);
                if matches_empty && state.may_end {
                    state.forbidden = claims.with(state.forbidden, after);
                }
            }
        }
        readable.splice(.., claims.contexts.letters(state.output).iter().copied());
        for &letter in &readable {
            if let Some(next) = claims.step(state, [letter; 2]) {
                let label = if BOUNDS.contains(&letter) { Label::EPSILON } else { letter };
                result.add_arc(&next.packed(), W::one(), |_| label)?;
            }
        }
        budget.check_work(claims.sets.size(), "members in its sets of states")?;
        result.end_state(if is_final { W::one() } else { W::zero() })?;
    }
    result.finish()
}
