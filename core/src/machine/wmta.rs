use std::any::Any;
use std::fmt;
use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use super::facts::Facts;
use super::graph::Graph;
use super::index::{IndexCache, IndexUsage, TapeIndex};
use crate::semiring::Semiring;
use crate::{Alphabet, ArcList, ArcRef, Label, StateId, Tokens};

/// A weighted multi-tape automaton.
///
/// It gives each tuple of strings the ⊕, over the paths that read it, of initial weight ⊗ arc
/// weights ⊗ final weight. A machine never changes, so threads can share it and a clone costs
/// nothing. Make one with a [`Builder`](crate::Builder), or parse its text.
///
/// An [open](Self::is_open) machine also speaks of the infinitely many symbols that it does not know.
/// Every operation keeps that meaning, or returns an error or an inexact verdict.
///
/// # Examples
/// ```
/// use wmta_core::{Wmta, semiring::Tropical};
///
/// let machine: Wmta<Tropical> = "# wmta tapes=2\n0 1 a x 1.5\n1\n".parse()?;
/// assert_eq!((machine.tapes(), machine.state_count(), machine.arc_count()), (2, 2, 1));
/// # Ok::<(), wmta_core::Error>(())
/// ```
#[derive(Clone)]
pub struct Wmta<W> {
    pub(crate) storage: Arc<Storage<W>>,
    pub(crate) derived: Arc<Derived>,
    tape_names: Option<Arc<[String]>>,
}

/// The machine itself. Every weight is valid, and no arc or initial weight is zero.
#[derive(Clone)]
pub(crate) struct Storage<W> {
    pub alphabets: Vec<Alphabet>,
    /// In order of state, each state once.
    pub initial: Vec<(StateId, W)>,
    pub finals: Vec<W>,
    /// The arcs of state `q` lie from `offsets[q]` to `offsets[q + 1]`.
    pub offsets: Vec<u32>,
    pub arcs: ArcList<W>,
}

/// What is worked out on demand. It changes how long things take, never their results.
#[derive(Default)]
pub(crate) struct Derived {
    pub facts: Facts,
    indexes: IndexCache,
    kept: Mutex<Vec<(usize, Arc<dyn Any + Send + Sync>)>>,
}

impl<W: Semiring> Wmta<W> {
    pub(crate) fn from_storage(mut storage: Storage<W>) -> Self {
        if storage.alphabets.iter().any(Alphabet::is_open) {
            crate::open::normalize(&mut storage.alphabets, &mut storage.arcs.labels);
        }
        Self { storage: Arc::new(storage), derived: Arc::default(), tape_names: None }
    }

    /// The number of tapes.
    pub fn tapes(&self) -> usize {
        self.storage.alphabets.len()
    }

    /// What its tapes are called, such as the stages of a cascade; or nothing. wmta's own formats keep
    /// the names, and a machine that is built from this one has none.
    pub fn tape_names(&self) -> &[String] {
        self.tape_names.as_deref().unwrap_or_default()
    }

    /// The same machine with a name for each tape.
    ///
    /// # Errors
    /// If it has another number of tapes.
    pub fn with_tape_names(self, names: Vec<String>) -> crate::Result<Self> {
        crate::diagnostics::check_equal_tapes(self.tapes(), names.len())?;
        Ok(Self { tape_names: Some(names.into()), ..self })
    }

    /// The same machine with a [tokenization](Alphabet::tokens) for each tape, or none. No symbol changes.
    ///
    /// # Errors
    /// If it has another number of tapes.
    pub fn with_tokens(mut self, tokens: &[Option<Tokens>]) -> crate::Result<Self> {
        crate::diagnostics::check_equal_tapes(self.tapes(), tokens.len())?;
        if self.tokens() != tokens {
            let alphabets = Arc::make_mut(&mut self.storage).alphabets.iter_mut();
            alphabets.zip(tokens).for_each(|(alphabet, &tokens)| alphabet.set_tokens(tokens));
        }
        Ok(self)
    }

    /// The [tokenization](Alphabet::tokens) that each tape records.
    pub fn tokens(&self) -> Vec<Option<Tokens>> {
        self.alphabets().iter().map(Alphabet::tokens).collect()
    }

    /// The alphabet of each tape.
    pub fn alphabets(&self) -> &[Alphabet] {
        &self.storage.alphabets
    }

    /// Whether an arc has an [unknown symbol](Label::unknown). All tapes then have one open alphabet.
    pub fn is_open(&self) -> bool {
        self.storage.alphabets[0].is_open()
    }

    /// The symbols that an unknown symbol does not stand for. A closed machine has none.
    pub fn known_symbols(&self) -> impl Iterator<Item = &str> {
        let alphabet = self.alphabets().first().filter(|alphabet| alphabet.is_open());
        alphabet.into_iter().flat_map(Alphabet::known).map(|(_, name)| name)
    }

    /// The number of states.
    pub fn state_count(&self) -> usize {
        self.storage.finals.len()
    }

    /// The number of arcs.
    pub fn arc_count(&self) -> usize {
        self.storage.arcs.len()
    }

    /// All states, in order.
    pub fn states(
        &self,
    ) -> impl DoubleEndedIterator<Item = StateId> + ExactSizeIterator + Clone + use<W> {
        (0..self.state_count() as u32).map(StateId::new)
    }

    /// The initial states with their weights, in order.
    pub fn initial_states(&self) -> &[(StateId, W)] {
        &self.storage.initial
    }

    /// The final states with their weights, in order.
    pub fn final_states(&self) -> impl Iterator<Item = (StateId, W)> + Clone {
        self.states()
            .zip(self.storage.finals.iter().copied())
            .filter(|(_, weight)| !weight.is_zero())
    }

    /// The final weight of a state: zero unless it is a final state of this machine.
    #[inline]
    pub fn final_weight(&self, state: StateId) -> W {
        self.storage.finals.get(state.index()).copied().unwrap_or_else(W::zero)
    }

    /// The arcs that leave a state: none unless it is a state of this machine.
    #[inline]
    pub fn arcs(&self, state: StateId) -> impl ExactSizeIterator<Item = ArcRef<'_, W>> + Clone {
        self.storage.arcs.slice(self.arc_range(state))
    }

    /// What the indexes that this machine has built so far have cost.
    pub fn index_usage(&self) -> IndexUsage {
        self.derived.indexes.usage()
    }

    /// A place for what an algorithm derives from it, by type and key. That must not hold the machine itself.
    #[doc(hidden)]
    pub fn kept<T: Any + Default + Send + Sync>(&self, key: usize) -> Arc<T> {
        let mut kept = self.derived.kept.lock().unwrap_or_else(PoisonError::into_inner);
        let known =
            kept.iter().filter(|it| it.0 == key).find_map(|it| Arc::clone(&it.1).downcast().ok());
        known.unwrap_or_else(|| {
            let new = Arc::<T>::default();
            kept.push((key, Arc::clone(&new) as _));
            new
        })
    }

    /// The same machine with nothing derived yet, for timing a first use. No arc is copied.
    #[must_use]
    pub fn without_indexes(&self) -> Self {
        Self { derived: Arc::default(), ..self.clone() }
    }
}

/// Access to the storage, for the algorithms' inner loops.
#[doc(hidden)]
impl<W: Semiring> Wmta<W> {
    #[inline]
    pub fn arc_list(&self) -> &ArcList<W> {
        &self.storage.arcs
    }

    #[inline]
    pub fn arc_range(&self, state: StateId) -> Range<usize> {
        match self.storage.offsets.get(state.index()..) {
            Some(&[start, end, ..]) => start as usize..end as usize,
            _ => 0..0,
        }
    }

    /// Where the arcs of each state begin, and then where the last one's end.
    #[inline]
    pub fn offsets(&self) -> &[u32] {
        &self.storage.offsets
    }

    #[inline]
    pub fn final_weights(&self) -> &[W] {
        &self.storage.finals
    }

    /// Begins to fetch where a state's arcs lie, and its final weight.
    #[inline(always)]
    pub fn prefetch_state(&self, state: StateId) {
        super::prefetch(&self.storage.offsets, state.index());
        super::prefetch(&self.storage.finals, state.index());
    }

    pub fn graph(&self) -> Graph<'_> {
        Graph::borrowed(&self.storage.offsets, &self.storage.arcs.targets)
    }

    /// Visits the arcs of a state that have a label on one tape, through the index if it is wide.
    #[inline]
    pub fn for_each_arc_with<'a>(
        &'a self,
        state: StateId,
        tape: usize,
        label: Label,
        mut visit: impl FnMut(ArcRef<'a, W>),
    ) {
        let first = self.arc_range(state).start;
        match self.index(tape, tape).of(state) {
            Some(index) => {
                index.row(label).for_each(|arc| visit(self.arc_list().get(first + arc as usize)))
            }
            None => self.arcs(state).filter(|arc| arc.label(tape) == label).for_each(visit),
        }
    }

    /// The kept indexes of the wide states, by the label on tape `first` and then on `second`.
    pub fn index(&self, first: usize, second: usize) -> TapeIndex<'_> {
        self.derived.indexes.by_tapes(
            &self.storage.offsets,
            &self.storage.arcs.labels,
            first,
            second,
        )
    }
}

impl<W: Semiring> fmt::Debug for Wmta<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const SHOWN: usize = 100;
        let named = |arc: ArcRef<'_, W>| {
            let names: Vec<_> = arc
                .labels()
                .zip(self.alphabets())
                .map(|(label, alphabet)| alphabet.name(label))
                .collect();
            format!("{} {names:?} {:?}", arc.target(), arc.weight())
        };
        let arcs = self.states().flat_map(|state| self.arcs(state).map(move |arc| (state, arc)));
        writeln!(
            f,
            "Wmta of {} tapes, {} states and {} arcs",
            self.tapes(),
            self.state_count(),
            self.arc_count()
        )?;
        self.initial_states()
            .iter()
            .take(SHOWN)
            .try_for_each(|(state, weight)| writeln!(f, "  start {state} {weight:?}"))?;
        arcs.take(SHOWN).try_for_each(|(state, arc)| writeln!(f, "  {state} → {}", named(arc)))?;
        self.final_states()
            .take(SHOWN)
            .try_for_each(|(state, weight)| writeln!(f, "  final {state} {weight:?}"))
    }
}
