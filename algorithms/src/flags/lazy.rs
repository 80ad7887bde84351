//! A machine joined with the values of its features.

use std::cell::RefCell;

use wmta_core::internal::{Budget, Graph};
use wmta_core::semiring::Semiring;
use wmta_core::{Alphabet, ArcList, Automaton, Error, Label, Limits, Result, StateId, Wmta};

use super::{Checks, Value};
use crate::support::tuple_table::TupleTable;

/// A machine with its flags obeyed and erased, whose states are built when they are asked for. As an
/// operand of a composition, it costs only what the others let through.
///
/// # Examples
/// ```
/// use wmta_algorithms::{flags::Obeyed, search::total};
/// use wmta_core::{Limits, Wmta, semiring::Natural};
///
/// let text = "# wmta tapes=1 semiring=natural\n0 1 @U.F.A@\n0 1 @U.F.B@\n1 2 @U.F.A@\n1 2 @U.F.B@\n2";
/// let machine: Wmta<Natural> = text.parse()?;
/// assert_eq!(total(&Obeyed::new(&machine, Limits::default()))?, Natural::new(2));
/// # Ok::<(), wmta_core::Error>(())
/// ```
pub struct Obeyed<W> {
    machine: Wmta<W>,
    states: States,
}

/// A state is one of the machine's and the values of the features that can still be tested.
struct States {
    checks: Checks,
    /// For each of the machine's states, the number of its set of such features, as bits.
    live: Vec<u32>,
    sets: TupleTable,
    built: RefCell<Built>,
    budget: Budget,
}

struct Built {
    pairs: TupleTable,
    settings: TupleTable,
    values: Vec<Value>,
}

impl<W: Semiring> Obeyed<W> {
    /// The limits bound its states.
    pub fn new(machine: &Wmta<W>, limits: Limits) -> Self {
        Self::of_feature(machine, None, limits)
    }

    pub(super) fn of_feature(machine: &Wmta<W>, feature: Option<&str>, limits: Limits) -> Self {
        let checks = Checks::new(machine.alphabets(), machine.arc_list().columns(), feature);
        Self { machine: machine.clone(), states: States::new(&machine.graph(), checks, limits) }
    }
}

impl States {
    fn new(graph: &Graph<'_>, checks: Checks, limits: Limits) -> Self {
        let (words, incoming) = (checks.features.div_ceil(32).max(1), graph.incoming());
        let mut bits = vec![0_u32; words * graph.state_count()];
        let (mut pending, mut is_pending) =
            (Vec::from_iter(graph.states()), vec![true; graph.state_count()]);
        let mut before = Vec::new();
        while let Some(state) = pending.pop() {
            is_pending[state.index()] = false;
            for (source, arc) in incoming.of(state) {
                bits[words * state.index()..][..words].clone_into(&mut before);
                for check in checks.checks(checks.list_of(arc)) {
                    before[check.feature as usize / 32] &= !(1 << (check.feature % 32));
                    check
                        .reads()
                        .for_each(|feature| before[feature as usize / 32] |= 1 << (feature % 32));
                }
                let own = bits[words * source.index()..].iter_mut().zip(&before);
                let has_grown = own.fold(false, |grown, (own, more)| {
                    grown | (std::mem::replace(own, *own | more) != *own)
                });
                pending.extend(
                    (has_grown && !std::mem::replace(&mut is_pending[source.index()], true))
                        .then_some(source),
                );
            }
        }
        let (mut sets, values) = (TupleTable::new(words), vec![0; checks.features]);
        let live = bits.chunks(words).map(|set| sets.intern(set)).collect();
        let mut settings = TupleTable::new(checks.features);
        settings.intern(&values);
        let budget = Budget::new(limits, 48 + checks.features, 0);
        Self {
            checks,
            live,
            sets,
            built: Built { pairs: TupleTable::new(2), settings, values }.into(),
            budget,
        }
    }

    fn pair(&self, state: StateId) -> Result<(StateId, u32)> {
        let pairs = &self.built.borrow().pairs;
        match state.index() < pairs.len() {
            true => Ok((StateId::new(pairs.get(state.number())[0]), pairs.get(state.number())[1])),
            false => Err(Error::Invalid(format!("the machine has not reached a state {state}"))),
        }
    }

    /// Where an arc leads from a pair, unless a flag fails.
    fn follow(
        &self,
        (source, mut setting): (StateId, u32),
        list: u32,
        target: StateId,
    ) -> Result<Option<StateId>> {
        let Built { pairs, settings, values } = &mut *self.built.borrow_mut();
        if list != 0 || self.live[source.index()] != self.live[target.index()] {
            values.copy_from_slice(settings.get(setting));
            for check in self.checks.checks(list) {
                let Some(value) = check.outcome(values) else { return Ok(None) };
                values[check.feature as usize] = value;
            }
            let live = self.sets.get(self.live[target.index()]);
            values
                .iter_mut()
                .zip(0..)
                .for_each(|(value, at): (_, usize)| *value *= live[at / 32] >> (at % 32) & 1);
            setting = settings.intern(values);
        }
        let state = StateId::new(pairs.intern(&[target.number(), setting]));
        self.budget.check_states(pairs.len()).map(|()| Some(state))
    }
}

impl<W: Semiring> Automaton for Obeyed<W> {
    type Weight = W;

    fn alphabets(&self) -> &[Alphabet] {
        self.machine.alphabets()
    }

    fn list_initial(&self) -> Result<Vec<(StateId, W)>> {
        let pairs = &mut self.states.built.borrow_mut().pairs;
        let start = |&(state, weight): &(StateId, W)| {
            (StateId::new(pairs.intern(&[state.number(), 0])), weight)
        };
        Ok(self.machine.initial_states().iter().map(start).collect())
    }

    fn weigh_final(&self, state: StateId) -> Result<W> {
        Ok(self.machine.final_weight(self.states.pair(state)?.0))
    }

    fn list_arcs(&self, state: StateId, arcs: &mut ArcList<W>) -> Result<()> {
        let (pair, checks) = (self.states.pair(state)?, &self.states.checks);
        for arc in self.machine.arcs(pair.0) {
            let list = checks.list_of(arc.position());
            if let Some(target) = self.states.follow(pair, list, arc.target())? {
                arcs.push(target, arc.weight(), |tape| {
                    if checks.is_on_tape(list, tape) { Label::EPSILON } else { arc.label(tape) }
                });
            }
        }
        Ok(())
    }

    fn never_improves(&self) -> bool {
        self.machine.never_improves()
    }
}

impl<W: Semiring> std::fmt::Debug for Obeyed<W> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Obeyed").field("machine", &self.machine).finish_non_exhaustive()
    }
}
