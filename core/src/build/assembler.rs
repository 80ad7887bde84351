use std::sync::Arc;

use crate::control::{Budget, checkpoint, checkpoint_between};
use crate::diagnostics::{check_tape_count, check_weight};
use crate::machine::{Storage, reserve_ahead};
use crate::open::KnownFrom;
use crate::semiring::Semiring;
use crate::{Alphabet, ArcList, Error, Label, Result, StateId, Wmta};

/// Builds a machine state by state, in order, straight into its final storage.
///
/// Push the arcs of state 0 and end it, then those of state 1, and so on. Unlike a
/// [`Builder`](crate::Builder), it trusts that every target and every label will exist.
pub struct Assembler<W> {
    storage: Storage<W>,
    budget: Budget,
    /// Whether the columns keep their room for growth, since they will serve again.
    is_reused: bool,
}

/// The columns of a machine that is no longer needed.
pub struct SpareColumns<W>(Storage<W>);

impl<W: Semiring> SpareColumns<W> {
    /// `None` if a clone of the machine still needs them.
    pub fn of(machine: Wmta<W>) -> Option<Self> {
        Arc::into_inner(machine.storage).map(Self)
    }
}

impl<W: Semiring> Assembler<W> {
    /// Starts a machine with a tape for each alphabet.
    pub fn new(alphabets: Vec<Alphabet>, budget: Budget) -> Result<Self> {
        check_tape_count(alphabets.len())?;
        let arcs = ArcList::new(alphabets.len());
        Ok(Self {
            storage: Storage {
                alphabets,
                initial: Vec::new(),
                finals: Vec::new(),
                offsets: vec![0],
                arcs,
            },
            budget,
            is_reused: false,
        })
    }

    /// The same, in memory that has been written before, and so costs no page faults.
    pub fn reusing(
        SpareColumns(mut storage): SpareColumns<W>,
        alphabets: Vec<Alphabet>,
        budget: Budget,
    ) -> Result<Self> {
        check_tape_count(alphabets.len())?;
        storage.arcs.labels.resize(alphabets.len(), Vec::new());
        storage.arcs.clear();
        storage.initial.clear();
        storage.finals.clear();
        storage.offsets.truncate(1);
        Ok(Self { storage: Storage { alphabets, ..storage }, budget, is_reused: true })
    }

    /// The state that is being assembled, which is also the number of finished ones.
    #[inline]
    pub fn current(&self) -> StateId {
        StateId::new(self.storage.finals.len() as u32)
    }

    /// The list that takes the arcs of the current state.
    #[inline]
    pub fn arcs(&mut self) -> &mut ArcList<W> {
        &mut self.storage.arcs
    }

    /// Makes room for more states and arcs.
    #[inline]
    pub fn reserve(&mut self, states: usize, arcs: usize) {
        reserve_ahead(&mut self.storage.finals, states);
        reserve_ahead(&mut self.storage.offsets, states);
        self.storage.arcs.reserve_ahead(arcs);
    }

    /// Makes room for a machine whose size is known.
    pub(crate) fn reserve_exact(&mut self, states: usize, arcs: usize) {
        let Storage { finals, offsets, arcs: list, .. } = &mut self.storage;
        finals.reserve_exact(states);
        offsets.reserve_exact(states);
        list.reserve(arcs);
    }

    /// The memory that the states and arcs so far take.
    pub fn bytes(&self) -> usize {
        let Storage { finals, arcs, .. } = &self.storage;
        finals.len() * (size_of::<W>() + 4) + arcs.len() * (size_of::<W>() + 4 + 4 * arcs.tapes())
    }

    /// Makes a state initial. The weights of repeated calls add up.
    pub fn add_initial(&mut self, state: StateId, weight: W) {
        self.storage.initial.push((state, weight));
    }

    /// Ends the current state.
    #[inline]
    pub fn end_state(&mut self, final_weight: W) -> Result<()> {
        let end = self.storage.arcs.len();
        self.storage.finals.push(final_weight);
        self.storage.offsets.push(end as u32);
        checkpoint(self.storage.finals.len())?;
        self.budget.check_states(self.storage.finals.len())?;
        self.budget.check_arcs(end)
    }

    /// Ends several states before the caller pushes their arcs. Each has the number of arcs to come
    /// until its last, and its final weight.
    pub fn end_states_ahead(&mut self, states: &[(usize, W)]) -> Result<()> {
        let Storage { finals, offsets, arcs, .. } = &mut self.storage;
        let before = finals.len();
        finals.extend(states.iter().map(|&(_, final_weight)| final_weight));
        offsets.extend(states.iter().map(|&(to_come, _)| (arcs.len() + to_come) as u32));
        checkpoint_between(before, finals.len())?;
        self.budget.check_states(finals.len())?;
        self.budget.check_arcs(arcs.len() + states.last().map_or(0, |&(to_come, _)| to_come))
    }

    /// Adds all states of a machine, as the first ones. None is final: each pays its final weight on
    /// an ε-arc to the state that comes next, which this returns.
    pub fn add_leading_to_next(&mut self, machine: &Wmta<W>) -> Result<StateId> {
        let next = StateId::new(machine.state_count() as u32);
        for state in machine.states() {
            self.arcs().extend_from(machine.arc_list(), machine.arc_range(state));
            if !machine.final_weight(state).is_zero() {
                self.arcs().push(next, machine.final_weight(state), |_| Label::EPSILON);
            }
            self.end_state(W::zero())?;
        }
        Ok(next)
    }

    /// Adds all states of a machine after those so far, with `arcs` in place of its own.
    pub fn add_copy(&mut self, machine: &Wmta<W>, arcs: &ArcList<W>) -> Result<()> {
        let first = self.current().number();
        for state in machine.states() {
            for arc in arcs.slice(machine.arc_range(state)) {
                let target = StateId::new(first.wrapping_add(arc.target().number()));
                self.arcs().push(target, arc.weight(), |tape| arc.label(tape));
            }
            self.end_state(machine.final_weight(state))?;
        }
        Ok(())
    }

    /// Fails if an arc has a target or a label that does not exist, once all states are ended.
    pub fn check_references(&self) -> Result<(), &'static str> {
        self.storage.check_references()
    }

    /// Marks the states from which a final state can be reached, once all states are ended.
    pub fn coaccessible(&self) -> Vec<bool> {
        self.storage.coaccessible()
    }

    /// The machine, unless a weight overflowed.
    pub fn finish(self) -> Result<Wmta<W>> {
        self.storage.seal_keeping_room(self.is_reused)
    }

    /// The same, but foma's and HFST's names for any other symbol are unknown symbols, as they are to a [`Builder`](crate::Builder).
    pub(crate) fn finish_adopting_names(mut self) -> Result<Wmta<W>> {
        KnownFrom::Arcs.adopt_names(&mut self.storage.alphabets, &mut self.storage.arcs.labels);
        self.finish()
    }

    /// The trimmed machine, given that every state can be reached. An overflow on a dead end is
    /// no error.
    pub fn finish_trimmed(self) -> Result<Wmta<W>> {
        let live = self.coaccessible();
        self.finish_keeping(&live)
    }

    /// The same for a caller that knows the [coaccessible](Self::coaccessible) states.
    pub fn finish_keeping(mut self, live: &[bool]) -> Result<Wmta<W>> {
        self.storage.retain_states(live);
        let size = |arcs: &ArcList<W>, initial: &[(StateId, W)]| (arcs.len(), initial.len());
        let before = size(&self.storage.arcs, &self.storage.initial);
        let machine = self.storage.seal_keeping_room(self.is_reused)?;
        // Sealing drops what weighs zero, which can strand more states.
        let is_trim = before == size(machine.arc_list(), machine.initial_states());
        Ok(if is_trim { machine.known_trim() } else { machine.trim() })
    }
}

impl<W: Semiring> Storage<W> {
    /// Checks that every state, arc and label that is referred to exists, as a file may not.
    pub(crate) fn check_references(&self) -> Result<(), &'static str> {
        let states = self
            .arcs
            .targets
            .iter()
            .copied()
            .max()
            .max(self.initial.iter().map(|&(state, _)| state).max());
        if states.is_some_and(|state| state.index() >= self.finals.len()) {
            Err("it refers to a state that it does not have")
        } else if !self.offsets.is_sorted()
            || self.offsets.last().map(|&end| end as usize) != Some(self.arcs.len())
        {
            Err("its states and its arcs do not fit together")
        } else if self
            .alphabets
            .iter()
            .zip(&self.arcs.labels)
            .any(|(alphabet, labels)| alphabet.first_missing(labels).is_some())
        {
            Err("a label is not in its symbol table")
        } else {
            Ok(())
        }
    }

    /// Establishes the invariants on weights, and gives back the room that was kept for growth.
    pub(crate) fn seal(self) -> Result<Wmta<W>> {
        self.seal_keeping_room(false)
    }

    fn seal_keeping_room(mut self, keeps_room: bool) -> Result<Wmta<W>> {
        super::sort::sort_by_key(&mut self.initial, |(state, _)| state.number().into());
        self.initial.dedup_by(|(state, weight), (kept, sum)| {
            if state == kept {
                *sum = *sum + *weight;
            }
            state == kept
        });
        self.initial.retain(|(_, weight)| !weight.is_zero());
        self.initial.iter().try_for_each(|&(_, weight)| check_weight(weight).map(drop))?;
        // No early exits, so that the compiler can vectorise the usual case.
        if !self.finals.iter().fold(true, |valid, weight| valid & weight.is_valid()) {
            return Err(Error::Overflow { semiring: W::NAME });
        }
        if !self
            .arcs
            .weights
            .iter()
            .fold(true, |plain, weight| plain & weight.is_valid() & !weight.is_zero())
        {
            self.drop_zero_arcs()?;
        }
        if !keeps_room {
            self.finals.shrink_to_fit();
            self.offsets.shrink_to_fit();
            self.arcs.shrink_to_fit();
        }
        Ok(Wmta::from_storage(self))
    }

    fn drop_zero_arcs(&mut self) -> Result<()> {
        let (mut start, mut kept) = (0, 0);
        for end in &mut self.offsets[1..] {
            for arc in start..*end as usize {
                if !check_weight(self.arcs.weights[arc])?.is_zero() {
                    self.arcs.copy_within(arc, kept);
                    kept += 1;
                }
            }
            start = std::mem::replace(end, kept as u32) as usize;
        }
        self.arcs.truncate(kept);
        Ok(())
    }
}
