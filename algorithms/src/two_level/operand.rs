//! The intersection of rules as a lazy machine.

use std::cell::RefCell;
use std::marker::PhantomData;

use wmta_core::internal::{Budget, check_tape};
use wmta_core::semiring::Semiring;
use wmta_core::{Alphabet, ArcList, Automaton, Error, Label, Limits, Result, StateId};

use super::RuleSet;
use super::states::States;

/// The tuples that all rules accept, as a machine whose states are built when they are asked for. An arc is a
/// feasible pair and weighs one, so a tuple has a path for each way to align its strings.
///
/// # Examples
/// ```
/// use wmta_algorithms::{search::total, compose::Composer, two_level::Intersection};
/// use wmta_core::{Automaton, Limits, semiring::Natural};
/// use wmta_grammar::{Options, expression::compile, twolc};
///
/// let (rules, _) = twolc::compile(r#"Alphabet a t ; Rules "flap" t:d => a _ a ;"#, &Options::new())?;
/// let word = compile::<Natural>("{atatat}", Limits::default())?;
/// let operands: [&dyn Automaton<Weight = Natural>; 2] = [&word, &Intersection::new(&rules, Limits::default())];
/// assert_eq!(total(&Composer::new().compose(&operands)?)?, Natural::new(4));
/// # Ok::<(), wmta_core::Error>(())
/// ```
pub struct Intersection<W> {
    set: RuleSet,
    alphabets: Vec<Alphabet>,
    states: RefCell<States>,
    budget: Budget,
    weight: PhantomData<W>,
}

impl<W: Semiring> Intersection<W> {
    /// The limits bound its states and moves.
    pub fn new(rules: &RuleSet, limits: Limits) -> Self {
        Self {
            set: rules.clone(),
            alphabets: rules.letters.alphabets(),
            states: States::new(rules).into(),
            budget: Budget::for_machine::<W>(limits, rules.tapes(), 0),
            weight: PhantomData,
        }
    }

    fn states_with(&self, state: StateId) -> Result<std::cell::RefMut<'_, States>> {
        let states = self.states.borrow_mut();
        match state.index() < states.count() {
            true => Ok(states),
            false => Err(Error::Invalid(format!("no arc has led to the state {state} yet"))),
        }
    }
}

impl<W: Semiring> Automaton for Intersection<W> {
    type Weight = W;

    fn alphabets(&self) -> &[Alphabet] {
        &self.alphabets
    }

    fn list_initial(&self) -> Result<Vec<(StateId, W)>> {
        let start = self.states.borrow_mut().start();
        Ok(Vec::from_iter(start.map(|state| (StateId::new(state), W::one()))))
    }

    fn weigh_final(&self, state: StateId) -> Result<W> {
        Ok(if self.states_with(state)?.is_final(state.number()) { W::one() } else { W::zero() })
    }

    fn list_arcs(&self, state: StateId, arcs: &mut ArcList<W>) -> Result<()> {
        self.list_arcs_with(state, &[], arcs)
    }

    fn list_arcs_with(
        &self,
        state: StateId,
        wanted: &[(usize, Label)],
        arcs: &mut ArcList<W>,
    ) -> Result<()> {
        let (letters, mut states) = (&*self.set.letters, self.states_with(state)?);
        wanted.iter().try_for_each(|&(tape, _)| check_tape(tape, letters.tapes()))?;
        let lists = wanted.iter().map(|&(tape, label)| letters.with(tape, label));
        for &letter in lists.min_by_key(|list| list.len()).unwrap_or(letters.of_operand()) {
            let fits = |&(tape, label): &(usize, Label)| letters.label(letter, tape) == label;
            if wanted.iter().all(fits)
                && !letters.has_flag(letter)
                && let Some(target) = states.next(state.number(), letter)
            {
                arcs.push(StateId::new(target), W::one(), |tape| letters.label(letter, tape));
            }
        }
        states.check(self.budget)
    }

    fn searchable_width(&self, _: StateId) -> Option<usize> {
        Some(self.set.letters.count())
    }

    fn never_improves(&self) -> bool {
        true
    }
}

impl<W> std::fmt::Debug for Intersection<W> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("Intersection").field(&self.set).finish()
    }
}
