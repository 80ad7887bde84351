use wmta_core::internal::{Assembler, Budget};
use wmta_core::semiring::Semiring;
use wmta_core::{Alphabet, Label, Limits, Result, StateId, Wmta};

use crate::support::tracer::Tracer;
use crate::support::tuple_table::TupleTable;

/// The report's ⊥: the state of a path that has ended while something else goes on.
pub(crate) const ENDED: u32 = u32::MAX;

/// A state's number, or the report's ⊥ for an operand whose path has ended.
pub(crate) fn state_or_end(state: u32) -> String {
    if state == ENDED { "⊥".into() } else { state.to_string() }
}

/// Builds the reachable part of a machine whose states are tuples of numbers.
///
/// Name the initial states. Then, while [`next`](Self::next) gives a state, add its arcs and end it.
pub(crate) struct Construction<W> {
    states: TupleTable,
    result: Assembler<W>,
    budget: Budget,
}

impl<W: Semiring> Construction<W> {
    /// A state is `width` numbers. `extra_words` is what the caller keeps for each, at most.
    pub fn new(
        alphabets: Vec<Alphabet>,
        width: usize,
        extra_words: usize,
        limits: Limits,
    ) -> Result<Self> {
        let budget = Budget::for_machine::<W>(limits, alphabets.len(), width + extra_words);
        Ok(Self {
            states: TupleTable::new(width),
            result: Assembler::new(alphabets, budget)?,
            budget,
        })
    }

    pub fn add_initial(&mut self, state: &[u32], weight: W) -> Result<()> {
        self.result.add_initial(StateId::new(self.states.intern(state)), weight);
        self.budget.check_states(self.states.len())
    }

    /// Writes the next state that has no arcs yet, if there is one.
    #[inline]
    pub fn next(&self, state: &mut [u32]) -> bool {
        let current = self.result.current();
        let exists = current.index() < self.states.len();
        if exists {
            state.copy_from_slice(self.states.get(current.number()));
        }
        exists
    }

    #[inline]
    pub fn add_arc(
        &mut self,
        target: &[u32],
        weight: W,
        label: impl FnMut(usize) -> Label,
    ) -> Result<()> {
        self.result.arcs().push(StateId::new(self.states.intern(target)), weight, label);
        self.budget.check_states(self.states.len())?;
        self.budget.check_arcs(self.result.arcs().len())
    }

    /// Fails if this many more arcs would be too many.
    pub fn check_room_for(&mut self, arcs: usize) -> Result<()> {
        self.budget.check_arcs(self.result.arcs().len().saturating_add(arcs))
    }

    #[inline]
    pub fn end_state(&mut self, final_weight: W) -> Result<()> {
        self.result.end_state(final_weight)
    }

    pub fn finish_trimmed(self) -> Result<Wmta<W>> {
        drop(self.states);
        self.result.finish_trimmed()
    }

    /// [`finish_trimmed`](Self::finish_trimmed), which first gives the tracer all that was built,
    /// with a title, a legend and the `origin` of each tuple.
    pub fn finish_traced(
        self,
        tracer: &mut Tracer<W>,
        [title, legend]: [&str; 2],
        mut origin: impl FnMut(&[u32]) -> String,
    ) -> Result<Wmta<W>> {
        if !tracer.is_on() {
            return self.finish_trimmed();
        }
        let (machine, tuples) = self.finish()?;
        tracer.record_machine([title, legend], &machine, |state| {
            origin(tuples.get(state.number()))
        })?;
        Ok(machine.trim())
    }

    /// The machine, and the tuple that each of its states stands for.
    pub fn finish(self) -> Result<(Wmta<W>, TupleTable)> {
        Ok((self.result.finish()?, self.states))
    }
}
