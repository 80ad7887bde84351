//! Moves as weighted arcs between numbered states.

use std::cell::RefCell;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;
use wmta_core::internal::{Assembler, Budget, TracedState, check_weight};
use wmta_core::semiring::Commutative;
use wmta_core::{Alphabet, ArcList, Automaton, Error, Label, Limits, Result, StateId, Wmta};

use super::layout::{Layout, Strings};
use super::moves::{Move, Pick, Scratch, for_each_move};
use super::operand::{Columns, Sources};
use super::schedule::Situation;
use crate::compose::Work;
use crate::construction::{ENDED, unless_ended};
use crate::query::{Operand, Role, describe};
use crate::support::interner::TupleTable;
use crate::support::leftovers::Leftovers;
use crate::support::tracer::{Tracer, check_size};
use crate::support::weights::better;

/// A join that builds a state when it is asked for one. Made by [`Join::lazy`](crate::join::Join::lazy),
/// and used through [`Automaton`]. It is not trimmed, and keeps no arcs.
pub struct LazyJoin<W> {
    layout: Arc<Layout>,
    sources: Vec<Source<W>>,
    strings: Strings,
    alphabets: Vec<Alphabet>,
    initial: Vec<(StateId, W)>,
    budget: Budget,
    built: RefCell<Built>,
}

/// An operand in one run.
struct Source<W> {
    machine: AssertUnwindSafe<Box<dyn Automaton<Weight = W> + Send>>,
    stored: Option<Wmta<W>>,
    /// The arcs that a lazy one has listed last.
    listed: RefCell<ArcList<W>>,
}

impl<W: Commutative> Source<W> {
    fn new(operand: &Operand<W>, limits: Limits) -> Self {
        let (machine, stored) = (AssertUnwindSafe(operand.start(limits)), operand.as_stored());
        Self {
            machine,
            stored: stored.cloned(),
            listed: ArcList::new(operand.machine.tapes()).into(),
        }
    }

    /// An operand fails only at a state that it has not given out.
    fn final_weight(&self, state: u32) -> W {
        self.machine.weigh_final(StateId::new(state)).unwrap_or_else(|_| W::zero())
    }
}

impl<W: Commutative> Sources for Vec<Source<W>> {
    fn is_final(&self, operand: usize, state: u32) -> bool {
        !self[operand].final_weight(state).is_zero()
    }

    fn list(
        &self,
        operand: usize,
        state: u32,
        wanted: Option<(usize, &[Label])>,
        visit: &mut dyn FnMut(Columns<'_>) -> Result<()>,
    ) -> Result<()> {
        let (Source { machine, listed, .. }, state) = (&self[operand], StateId::new(state));
        listed.borrow_mut().clear();
        match wanted {
            None => machine.list_arcs(state, &mut listed.borrow_mut())?,
            Some((tape, labels)) => labels.iter().try_for_each(|&label| {
                machine.list_arcs_with(state, &[(tape, label)], &mut listed.borrow_mut())
            })?,
        }
        let arcs = listed.borrow();
        visit((arcs.columns(), arcs.targets()))
    }
}

struct Built {
    states: TupleTable,
    scratch: Scratch,
    arcs: u64,
    /// States from which no final one can be reached.
    dead: FxHashSet<u32>,
}

/// An operand's part in a move: its number, its state before, and its weight.
pub(crate) type Part<W> = (usize, StateId, W);
/// Takes a move's target, its parts, its labels, and whether it has an unknown symbol that is on none of those.
type VisitParts<'a, W> = dyn FnMut(StateId, &[Part<W>], &[Label], bool) -> Result<()> + 'a;

type Words = SmallVec<[u32; 16]>;

impl<W: Commutative> LazyJoin<W> {
    /// `strings` is `None` if one has a symbol that its tapes lack, which leaves no path.
    pub(crate) fn new(
        layout: &Arc<Layout>,
        operands: &[Operand<W>],
        strings: Option<Strings>,
        limits: Limits,
    ) -> Result<Self> {
        let kept = &layout.tree.query.kept;
        let leftovers = layout.tree.roles.iter().filter(|&&role| role == Role::Led).count();
        let budget = Budget::for_machine::<W>(
            limits,
            kept.len(),
            layout.width + leftovers * Leftovers::WORDS,
        );
        let sources = Vec::from_iter(operands.iter().map(|operand| Source::new(operand, limits)));
        let starts =
            sources.iter().map(|it| it.machine.list_initial()).collect::<Result<Vec<_>>>()?;
        let count =
            starts.iter().map(Vec::len).fold(strings.is_some().into(), usize::saturating_mul);
        budget.check_states(count)?;
        let (mut states, mut words) = (TupleTable::new(layout.width), vec![0; layout.width]);
        let start = |mut choice: usize| {
            let mut weight = W::one();
            for (starts, word) in starts.iter().zip(&mut words) {
                let (state, own) = starts[choice % starts.len()];
                (*word, weight, choice) = (state.number(), weight * own, choice / starts.len());
            }
            (StateId::new(states.intern(&words)), weight)
        };
        let (initial, strings) = ((0..count).map(start).collect(), strings.unwrap_or_default());
        let scratch = Scratch::new(layout, &strings);
        Ok(Self {
            alphabets: layout.kept_alphabets(&strings),
            built: Built { states, scratch, arcs: 0, dead: FxHashSet::default() }.into(),
            layout: Arc::clone(layout),
            sources,
            strings,
            initial,
            budget,
        })
    }

    pub(crate) fn times(mut self, weight: W) -> Self {
        self.initial.iter_mut().for_each(|(_, own)| *own = weight * *own);
        self
    }

    /// How much has been built so far.
    pub fn work(&self) -> Work {
        let Built { states, scratch, arcs, .. } = &*self.built.borrow();
        Work {
            states: states.len() as u64,
            arcs: *arcs,
            lookups: scratch.tried as u64,
            bytes: states.bytes() as u64,
            ..Work::default()
        }
    }

    /// Looks at the words of a state, as the [`Layout`] has them.
    #[inline]
    pub(crate) fn with_words<T>(&self, state: StateId, look: impl FnOnce(&[u32]) -> T) -> T {
        look(self.built.borrow().states.get(state.number()))
    }

    pub(crate) fn origin(&self, state: StateId) -> String {
        let Built { states, scratch, .. } = &*self.built.borrow();
        self.layout.origin(states.get(state.number()), &scratch.leftovers)
    }

    /// Builds every state that can be reached, and trims the result.
    pub(crate) fn build(&self, tracer: &mut Tracer<W>) -> Result<Wmta<W>> {
        let mut result = Assembler::new(self.alphabets.clone(), self.budget)?;
        self.initial.iter().for_each(|&(state, weight)| result.add_initial(state, weight));
        while result.current().index() < self.built.borrow().states.len() {
            let state = result.current();
            self.list_arcs(state, result.arcs())?;
            result.end_state(self.final_weight(state.number()))?;
            if tracer.is_on() {
                check_size(state.index(), result.arcs().len()).map_err(|error| {
                    let plan = describe::engine(&self.layout.tree).plan.join("\n");
                    wmta_core::Error::Invalid(format!("{error}\n{plan}"))
                })?;
            }
        }
        if !tracer.is_on() {
            return result.finish_trimmed();
        }
        let machine = result.finish()?;
        let traced = |state| TracedState {
            operand_states: self.operand_states(state),
            ..self.origin(state).into()
        };
        describe::engine(&self.layout.tree).record(&machine, traced, tracer)?;
        tracer.set_operands(|| self.stored_operands());
        Ok(machine.trim())
    }

    pub(crate) fn operand_states(&self, state: StateId) -> Vec<Option<StateId>> {
        self.with_words(state, |words| {
            words[..self.sources.len()].iter().copied().map(unless_ended).collect()
        })
    }

    /// The operands with their names, unless one is lazy.
    pub(crate) fn stored_operands(&self) -> Vec<(String, Wmta<W>)> {
        let named = |(number, source): (usize, &Source<W>)| {
            Some((describe::operands([number]), source.stored.clone()?))
        };
        self.sources.iter().enumerate().map(named).collect::<Option<_>>().unwrap_or_default()
    }

    fn final_weight(&self, state: u32) -> W {
        let mut weight = W::one();
        if self.visit_ends(state, |(.., own)| weight = weight * own) { weight } else { W::zero() }
    }

    /// Visits the final weight of each operand that has not ended, and tells whether all may end.
    #[inline]
    fn visit_ends(&self, state: u32, mut visit: impl FnMut(Part<W>)) -> bool {
        let Built { states, scratch, .. } = &*self.built.borrow();
        let (state, leftovers) = (states.get(state), &scratch.leftovers);
        let situation = Situation {
            layout: &self.layout,
            strings: &self.strings,
            sources: &self.sources,
            leftovers,
            state,
        };
        for (operand, source) in self.sources.iter().enumerate() {
            match state[operand] {
                ENDED => {}
                own if situation.may_end(operand) => {
                    visit((operand, StateId::new(own), source.final_weight(own)))
                }
                _ => return false,
            }
        }
        true
    }

    pub(crate) fn final_parts(&self, state: StateId) -> Option<Vec<Part<W>>> {
        let mut parts = Vec::new();
        self.visit_ends(state.number(), |part| parts.push(part)).then_some(parts)
    }

    pub(crate) fn initial_parts(&self, state: StateId) -> Result<Vec<Part<W>>> {
        let part = |(operand, source): (usize, &Source<W>)| {
            let own = StateId::new(self.with_words(state, |words| words[operand]));
            let start = source.machine.list_initial()?.into_iter().find(|start| start.0 == own);
            Ok((operand, own, start.ok_or(Error::NoSuchState(own))?.1))
        };
        self.sources.iter().enumerate().map(part).collect()
    }

    /// Visits each move of a state without multiplying its weights.
    pub(crate) fn for_each_move_in_parts(
        &self,
        state: StateId,
        visit: &mut VisitParts<'_, W>,
    ) -> Result<()> {
        let (source, mut visited) = (self.with_words(state, Words::from_slice), Ok(()));
        self.expand(state.number(), |Move { picks, target, labels, drops_unknown }, states| {
            let part = |pick: &Pick| match *pick {
                Pick::Arc { operand, .. } => {
                    (operand, StateId::new(source[operand]), self.factor(pick))
                }
                Pick::End { operand, state } => (operand, StateId::new(state), self.factor(pick)),
            };
            if visited.is_ok() {
                let parts = SmallVec::<[Part<W>; 8]>::from_iter(picks.iter().map(part));
                visited = visit(StateId::new(states.intern(target)), &parts, labels, drops_unknown);
            }
        })?;
        visited
    }

    #[inline]
    fn factor(&self, pick: &Pick) -> W {
        match *pick {
            Pick::Arc { operand, position } => match &self.sources[operand] {
                Source { stored: Some(machine), .. } => machine.arc_list().weights()[position],
                Source { listed, .. } => listed.borrow().weights()[position],
            },
            Pick::End { operand, state } => self.sources[operand].final_weight(state),
        }
    }

    /// Visits each move of a state, with the table in which to number its target.
    fn expand(&self, state: u32, mut visit: impl FnMut(Move<'_>, &mut TupleTable)) -> Result<()> {
        let Built { states, scratch, .. } = &mut *self.built.borrow_mut();
        let source = Words::from_slice(states.get(state));
        for_each_move(
            (&self.layout, &self.strings, &self.sources),
            &source,
            (scratch, self.budget),
            &mut |found| {
                visit(found, states);
                self.budget.check_states(states.len())
            },
        )
    }

    /// Lists all arcs, or [a part](Automaton::list_part_of_arcs).
    fn list(&self, state: StateId, weighing_one: Option<bool>, arcs: &mut ArcList<W>) -> Result<W> {
        self.check_state(state)?;
        if arcs.tapes() != self.alphabets.len() {
            return Err(Error::UnequalTapes { left: self.alphabets.len(), right: arcs.tapes() });
        }
        let factor = |pick: &Pick| self.factor(pick);
        let (start, mut best_of_others, mut after_infinite_sum) =
            (arcs.len(), W::zero(), Vec::new());
        self.expand(state.number(), |Move { picks, target, labels, drops_unknown }, states| {
            let weight = picks[1..].iter().fold(factor(&picks[0]), |all, pick| all * factor(pick));
            if weighing_one.is_some_and(|wanted| weight.is_one() != wanted) {
                best_of_others = better(best_of_others, weight);
                return;
            }
            let target = states.intern(target);
            arcs.push(StateId::new(target), weight, |tape| labels[tape]);
            after_infinite_sum.extend((drops_unknown && !W::IDEMPOTENT).then_some(target));
        })?;
        self.built.borrow_mut().arcs += (arcs.len() - start) as u64;
        self.check_dead(after_infinite_sum).map(|()| best_of_others)
    }

    /// A sum that diverges is harmless on a dead end, so this looks for a way on from each state.
    fn check_dead(&self, mut pending: Vec<u32>) -> Result<()> {
        let mut seen = FxHashSet::default();
        while let Some(state) = pending.pop() {
            if self.built.borrow().dead.contains(&state) || !seen.insert(state) {
                continue;
            } else if !self.final_weight(state).is_zero() {
                return Err(Error::DivergesOverUnknown { semiring: W::NAME });
            }
            self.expand(state, |found, states| pending.push(states.intern(found.target)))?;
        }
        self.built.borrow_mut().dead.extend(seen);
        Ok(())
    }

    fn check_state(&self, state: StateId) -> Result<()> {
        match state.index() < self.built.borrow().states.len() {
            true => Ok(()),
            false => Err(Error::NoSuchState(state)),
        }
    }
}

impl<W: Commutative> Automaton for LazyJoin<W> {
    type Weight = W;

    fn alphabets(&self) -> &[Alphabet] {
        &self.alphabets
    }

    fn list_initial(&self) -> Result<Vec<(StateId, W)>> {
        Ok(self.initial.clone())
    }

    fn weigh_final(&self, state: StateId) -> Result<W> {
        self.check_state(state)?;
        check_weight(self.final_weight(state.number()))
    }

    fn list_arcs(&self, state: StateId, arcs: &mut ArcList<W>) -> Result<()> {
        self.list(state, None, arcs).map(drop)
    }

    fn list_part_of_arcs(
        &self,
        state: StateId,
        weighing_one: bool,
        arcs: &mut ArcList<W>,
    ) -> Result<W> {
        self.list(state, Some(weighing_one), arcs)
    }

    fn never_improves(&self) -> bool {
        self.sources.iter().all(|source| source.machine.never_improves())
    }
}

impl<W: Commutative> std::fmt::Debug for LazyJoin<W> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("LazyJoin").field("work", &self.work()).finish_non_exhaustive()
    }
}
