//! Looking at a transducer's states, and changing them one by one.

use std::sync::{Arc, OnceLock};

use wmta_core::internal::{Assembler, Budget};
use wmta_core::semiring::{One, Tropical};
use wmta_core::{ArcRef, Error, Label, Limits, Result, StateId};

use crate::fst::{Costs, Form, Fst, invalid, two_tapes};

/// The cost of what is not final.
pub(crate) const NEVER: f64 = f64::INFINITY;

/// An arc.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Transition {
    /// Its input and its output, with 0 for ε.
    pub labels: [u32; 2],
    /// Its weight.
    pub cost: f64,
    /// The state that it leads to.
    pub target: u32,
}

impl Transition {
    pub(crate) fn of(arc: ArcRef<'_, Tropical>) -> Self {
        let labels = [0, 1].map(|tape| arc.label(tape).id());
        Self { labels, cost: arc.weight().value(), target: arc.target().number() }
    }

    pub(crate) fn epsilon(cost: f64, target: u32) -> Self {
        Self { labels: [0; 2], cost, target }
    }
}

#[derive(Clone)]
pub(crate) struct State {
    pub arcs: Vec<Transition>,
    pub final_cost: f64,
}

impl State {
    const NEW: Self = Self { arcs: Vec::new(), final_cost: NEVER };
}

#[derive(Clone, Default)]
pub(crate) struct Draft {
    pub start: Option<u32>,
    pub states: Vec<State>,
    /// Its machine, until the next edit.
    built: OnceLock<Costs>,
}

impl Draft {
    /// Initial weights and several initial states become ε-arcs from a new start.
    pub fn of(costs: &Costs) -> Self {
        let state = |state| State {
            arcs: costs.arcs(state).map(Transition::of).collect(),
            final_cost: costs.final_weight(state).value(),
        };
        let mut draft = Self { states: costs.states().map(state).collect(), ..Self::default() };
        match *costs.initial_states() {
            [] => {}
            [(start, weight)] if weight.is_one() || costs.ways_in()[start.index()] == 1 => {
                let State { arcs, final_cost } = &mut draft.states[start.index()];
                let own = arcs.iter_mut().map(|arc| &mut arc.cost).chain([final_cost]);
                own.for_each(|cost| *cost += weight.value());
                draft.start = Some(start.number());
            }
            ref starts => {
                let start = draft.add_state();
                for (state, weight) in starts {
                    draft.add_arc(start, Transition::epsilon(weight.value(), state.number()));
                }
                draft.start = Some(start);
            }
        }
        draft
    }

    /// One with a start, which is state 0.
    pub fn started() -> Self {
        Self { start: Some(0), states: vec![State::NEW], ..Self::default() }
    }

    pub fn add_state(&mut self) -> u32 {
        self.states.push(State::NEW);
        self.states.len() as u32 - 1
    }

    pub fn add_arc(&mut self, source: u32, arc: Transition) {
        self.states[source as usize].arcs.push(arc);
    }

    /// Adds a path from the start to a new final state. It begins with an ε-arc, so that its states are its own.
    pub fn add_path(&mut self, arcs: impl Iterator<Item = ([u32; 2], f64)>, final_cost: f64) {
        let mut state = 0;
        for (labels, cost) in [([0; 2], 0.0)].into_iter().chain(arcs) {
            let target = self.add_state();
            self.add_arc(
                std::mem::replace(&mut state, target),
                Transition { labels, cost, target },
            );
        }
        self.states[state as usize].final_cost = final_cost;
    }

    /// Keeps these states, in this order.
    pub fn keep(&mut self, kept: &[u32]) {
        let mut numbers = vec![None; self.states.len()];
        kept.iter().zip(0..).for_each(|(&old, new)| numbers[old as usize] = Some(new));
        let number = |old: u32| numbers.get(old as usize).copied().flatten();
        let renumbered = |&old: &u32| {
            let mut state = std::mem::replace(&mut self.states[old as usize], State::NEW);
            state.arcs.retain_mut(|arc| number(arc.target).map(|new| arc.target = new).is_some());
            state
        };
        self.states = kept.iter().map(renumbered).collect();
        self.start = self.start.and_then(number);
    }

    pub fn built(&self) -> Result<Costs> {
        match self.built.get() {
            Some(costs) => Ok(costs.clone()),
            None => self.build().map(|costs| self.built.get_or_init(|| costs).clone()),
        }
    }

    pub fn build(&self) -> Result<Costs> {
        let mut result = Assembler::new(two_tapes(), Budget::unlimited())?;
        self.start.into_iter().for_each(|it| result.add_initial(StateId::new(it), Tropical::one()));
        for state in &self.states {
            for &Transition { labels, cost, target } in &state.arcs {
                if target as usize >= self.states.len() {
                    return invalid(format!(
                        "an arc leads to state {target}, which was never added"
                    ));
                }
                let label = |tape: usize| Label::new(labels[tape]);
                result.arcs().push(StateId::new(target), Tropical::new(cost), label);
            }
            result.end_state(Tropical::new(state.final_cost))?;
        }
        result.finish()
    }

    fn state(&mut self, state: u32) -> Result<&mut State> {
        self.states.get_mut(state as usize).ok_or(Error::NoSuchState(StateId::new(state)))
    }
}

fn checked(costs: &Costs, state: u32) -> Result<StateId> {
    let state = StateId::new(state);
    (state.index() < costs.state_count()).then_some(state).ok_or(Error::NoSuchState(state))
}

/// Each of these fails with [`Error::NoSuchState`] if a state does not exist, and otherwise only if building fails.
impl Fst {
    /// The number of states.
    pub fn state_count(&self) -> Result<usize> {
        self.look(|draft| Ok(draft.states.len()), |costs| Ok(costs.state_count()))
    }

    /// The start, if there is one.
    pub fn start(&self) -> Result<Option<u32>> {
        let start = |costs: &Costs| Ok(costs.initial_states().first().map(|it| it.0.number()));
        self.look(|draft| Ok(draft.start), start)
    }

    /// The final cost of a state, which is infinite if it is not final.
    pub fn final_cost(&self, state: u32) -> Result<f64> {
        let cost = |costs: &Costs| Ok(costs.final_weight(checked(costs, state)?).value());
        self.look(|draft| Ok(draft.state(state)?.final_cost), cost)
    }

    /// The arcs of a state.
    pub fn arcs(&self, state: u32) -> Result<Vec<Transition>> {
        let arcs = |it: &Costs| Ok(it.arcs(checked(it, state)?).map(Transition::of).collect());
        self.look(|draft| Ok(draft.state(state)?.arcs.clone()), arcs)
    }

    /// How many there are.
    pub fn arc_count(&self, state: u32) -> Result<usize> {
        let count = |costs: &Costs| Ok(costs.arcs(checked(costs, state)?).len());
        self.look(|draft| Ok(draft.state(state)?.arcs.len()), count)
    }

    /// Adds states, and gives the number of the first.
    pub fn add_states(&mut self, count: usize) -> Result<u32> {
        self.edit(|draft| {
            let first = draft.states.len();
            Budget::new(Limits::default(), size_of::<State>(), 0)
                .check_states(first.saturating_add(count))?;
            draft.states.resize(first + count, State::NEW);
            Ok(first as u32)
        })
    }

    /// Makes a state the start, or none.
    pub fn set_start(&mut self, state: Option<u32>) -> Result<()> {
        self.edit(|draft| {
            state.into_iter().try_for_each(|state| draft.state(state).map(drop))?;
            draft.start = state;
            Ok(())
        })
    }

    /// Sets the final cost of a state.
    pub fn set_final(&mut self, state: u32, cost: f64) -> Result<()> {
        self.edit(|draft| draft.state(state).map(|state| state.final_cost = cost))
    }

    /// Puts an arc at a place among those of a state, or with none after them. Its target may be added later.
    pub fn set_arc(&mut self, state: u32, place: Option<usize>, arc: Transition) -> Result<()> {
        self.edit(|draft| {
            let arcs = &mut draft.state(state)?.arcs;
            match place.map(|place| arcs.get_mut(place)) {
                None => arcs.push(arc),
                Some(Some(old)) => *old = arc,
                Some(None) => return invalid(format!("state {state} has no arc there")),
            }
            Ok(())
        })
    }

    /// Removes the last arcs of a state, or with a count of 0 all.
    pub fn delete_arcs(&mut self, state: u32, count: usize) -> Result<()> {
        self.edit(|draft| {
            let arcs = &mut draft.state(state)?.arcs;
            arcs.truncate(if count == 0 { 0 } else { arcs.len().saturating_sub(count) });
            Ok(())
        })
    }

    /// Removes some states, and the arcs to them.
    pub fn delete_states(&mut self, states: &[u32]) -> Result<()> {
        self.edit(|draft| {
            let mut stays = vec![true; draft.states.len()];
            for &state in states {
                draft.state(state)?;
                stays[state as usize] = false;
            }
            draft.keep(&Vec::from_iter((0..stays.len() as u32).filter(|&it| stays[it as usize])));
            Ok(())
        })
    }

    fn look<T>(
        &self,
        at_draft: impl FnOnce(&mut Draft) -> Result<T>,
        at_machine: impl FnOnce(&Costs) -> Result<T>,
    ) -> Result<T> {
        if let Form::Draft(draft) = &mut *self.form() {
            return at_draft(draft);
        }
        at_machine(&self.costs()?)
    }

    /// Whether an edit copies nothing.
    pub fn is_own_draft(&self) -> bool {
        Arc::strong_count(&self.form) == 1 && matches!(*self.form(), Form::Draft(_))
    }

    fn edit<T>(&mut self, change: impl FnOnce(&mut Draft) -> Result<T>) -> Result<T> {
        if !self.is_own_draft() {
            let draft = self.look(|draft| Ok(draft.clone()), |costs| Ok(Draft::of(costs)))?;
            *self = Self::in_form(self.arc_type, Form::Draft(draft));
        }
        let Form::Draft(draft) = &mut *self.form() else {
            unreachable!("it has been made a draft")
        };
        draft.built.take();
        change(draft)
    }

    /// A copy with some changes to its states.
    pub(crate) fn edited(&self, change: impl FnOnce(&mut Draft) -> Result<()>) -> Result<Self> {
        let mut draft = Draft::of(&self.costs()?);
        change(&mut draft)?;
        self.with(draft.build()?)
    }
}
