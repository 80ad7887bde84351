//! A machine joined with the values of its features.

use std::cell::RefCell;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use wmta_core::internal::{Budget, Graph, NARROW, check_tape};
use wmta_core::semiring::Semiring;
use wmta_core::{Alphabet, ArcList, Automaton, Error, Label, Limits, Result, StateId, Wmta};

use super::{Checks, Value};
use crate::support::interner::TupleTable;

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
    filter: Arc<FlagFilter>,
    built: RefCell<Built>,
    budget: Budget,
}

/// A machine's flags, and the features that can still be tested at each of its states.
pub(crate) struct FlagFilter {
    checks: Checks,
    /// For each state, the number of its set of such features, as bits.
    live: Vec<u32>,
    sets: TupleTable,
    /// Those of the states with many arcs that have any flag.
    wide: FxHashMap<StateId, WideState>,
}

/// A state's arcs, by their positions.
#[derive(Default)]
struct WideState {
    without_flags: Vec<u32>,
    /// Those that first require a value of a feature, in the order of those two; and the distinct features.
    requiring: Vec<([u32; 2], u32)>,
    features: Vec<u32>,
    others: Vec<u32>,
}

impl WideState {
    fn new(arcs: std::ops::Range<usize>, checks: &Checks) -> Self {
        let mut state = Self::default();
        for arc in arcs {
            match checks.checks(checks.list_of(arc)).first().map(|check| check.requirement()) {
                None => state.without_flags.push(arc as u32),
                Some(None) => state.others.push(arc as u32),
                Some(Some(requirement)) => state.requiring.push((requirement, arc as u32)),
            }
        }
        state.requiring.sort_unstable();
        state.features.extend(state.requiring.iter().map(|it| it.0[0]));
        state.features.dedup();
        state
    }

    /// The arcs with flags that may succeed with these values.
    fn with_flags<'a>(&'a self, values: &'a [Value]) -> impl Iterator<Item = u32> + 'a {
        let satisfied = |&feature: &u32| {
            let key = [feature, values[feature as usize]];
            let rest = &self.requiring[self.requiring.partition_point(|it| it.0 < key)..];
            rest.iter().take_while(move |it| it.0 == key).map(|it| it.1)
        };
        self.others.iter().copied().chain(self.features.iter().flat_map(satisfied))
    }
}

/// A state is a pair of one of the machine's and a setting of those features.
struct Built {
    pairs: TupleTable,
    settings: TupleTable,
    values: Vec<Value>,
}

impl<W: Semiring> Obeyed<W> {
    /// The limits bound its states.
    pub fn new(machine: &Wmta<W>, limits: Limits) -> Self {
        Self::by(machine, FlagFilter::of(machine, None), limits)
    }

    pub(crate) fn by(machine: &Wmta<W>, filter: Arc<FlagFilter>, limits: Limits) -> Self {
        let values = vec![0; filter.checks.features];
        let (budget, mut settings) =
            (Budget::new(limits, 48 + values.len(), 0), TupleTable::new(values.len()));
        settings.intern(&values);
        let built = Built { pairs: TupleTable::new(2), settings, values }.into();
        Self { machine: machine.clone(), filter, built, budget }
    }
}

impl FlagFilter {
    /// For the flags of one feature, or of all.
    pub fn of<W: Semiring>(machine: &Wmta<W>, feature: Option<&str>) -> Arc<Self> {
        let checks = Checks::new(machine.alphabets(), machine.arc_list().columns(), feature);
        Arc::new(Self::new(&machine.graph(), checks))
    }

    fn new(graph: &Graph<'_>, checks: Checks) -> Self {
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
        let mut sets = TupleTable::new(words);
        let is_wide = |&state: &StateId| {
            graph.arc_range(state).len() > NARROW
                && graph.arc_range(state).any(|arc| checks.list_of(arc) != 0)
        };
        let wide = graph
            .states()
            .filter(is_wide)
            .map(|it| (it, WideState::new(graph.arc_range(it), &checks)))
            .collect();
        Self { checks, live: bits.chunks(words).map(|set| sets.intern(set)).collect(), sets, wide }
    }
}

impl<W> Obeyed<W> {
    fn pair(&self, state: StateId) -> Result<(StateId, u32)> {
        let pairs = &self.built.borrow().pairs;
        match state.index() < pairs.len() {
            true => Ok((StateId::new(pairs.get(state.number())[0]), pairs.get(state.number())[1])),
            false => Err(Error::NoSuchState(state)),
        }
    }

    /// Where an arc leads from a pair, unless a flag fails.
    fn follow(
        &self,
        (source, mut setting): (StateId, u32),
        list: u32,
        target: StateId,
    ) -> Result<Option<StateId>> {
        let FlagFilter { checks, live, sets, .. } = &*self.filter;
        let Built { pairs, settings, values } = &mut *self.built.borrow_mut();
        if list != 0 || live[source.index()] != live[target.index()] {
            values.copy_from_slice(settings.get(setting));
            for check in checks.checks(list) {
                let Some(value) = check.outcome(values) else { return Ok(None) };
                values[check.feature as usize] = value;
            }
            let live = sets.get(live[target.index()]);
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

impl<W: Semiring> Obeyed<W> {
    /// The positions, in order, of the arcs of a pair that may succeed and have a label on a tape.
    fn candidates(
        &self,
        (state, setting): (StateId, u32),
        wanted: Option<(usize, Label)>,
    ) -> SmallVec<[u32; 16]> {
        let (FlagFilter { checks, wide, .. }, mut arcs) = (&*self.filter, SmallVec::new());
        let all = self.machine.arc_range(state);
        if all.len() <= NARROW {
            return all.map(|arc| arc as u32).collect();
        }
        let wide = wide.get(&state);
        match (wanted, wide) {
            (None, None) => arcs.extend(all.map(|arc| arc as u32)),
            (None, Some(wide)) => arcs.extend_from_slice(&wide.without_flags),
            (Some((tape, label)), _) => self.machine.for_each_arc_with(state, tape, label, |arc| {
                arcs.extend((checks.list_of(arc.position()) == 0).then_some(arc.position() as u32))
            }),
        }
        if let Some(wide) = wide {
            arcs.extend(wide.with_flags(self.built.borrow().settings.get(setting)));
        }
        arcs.sort_unstable();
        arcs
    }
}

impl<W: Semiring> Automaton for Obeyed<W> {
    type Weight = W;

    fn alphabets(&self) -> &[Alphabet] {
        self.machine.alphabets()
    }

    fn list_initial(&self) -> Result<Vec<(StateId, W)>> {
        let pairs = &mut self.built.borrow_mut().pairs;
        let start = |&(state, weight): &(StateId, W)| {
            (StateId::new(pairs.intern(&[state.number(), 0])), weight)
        };
        Ok(self.machine.initial_states().iter().map(start).collect())
    }

    fn weigh_final(&self, state: StateId) -> Result<W> {
        Ok(self.machine.final_weight(self.pair(state)?.0))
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
        wanted.iter().try_for_each(|&(tape, _)| check_tape(tape, self.machine.tapes()))?;
        let (pair, checks) = (self.pair(state)?, &self.filter.checks);
        for arc in self.candidates(pair, wanted.first().copied()) {
            let arc = self.machine.arc_list().get(arc as usize);
            let list = checks.list_of(arc.position());
            let label =
                |tape| if checks.is_on_tape(list, tape) { Label::EPSILON } else { arc.label(tape) };
            if wanted.iter().all(|&(tape, own)| label(tape) == own)
                && let Some(target) = self.follow(pair, list, arc.target())?
            {
                arcs.push(target, arc.weight(), label);
            }
        }
        Ok(())
    }

    fn searchable_width(&self, state: StateId) -> Option<usize> {
        self.pair(state).ok().map(|pair| self.machine.arc_range(pair.0).len())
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
