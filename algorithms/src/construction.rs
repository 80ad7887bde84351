//! Writing an algorithm that builds a machine.

use wmta_core::internal::{Assembler, Budget, TracedState, agree};
use wmta_core::semiring::Semiring;
use wmta_core::{Alphabet, Error, Label, Limits, Result, StateId, Wmta};

use crate::support::interner::TupleTable;
use crate::support::tracer::Tracer;

/// The report's ⊥: the state of a path that has ended while something else goes on.
pub(crate) const ENDED: u32 = u32::MAX;

/// A state's number, or the report's ⊥ for an operand whose path has ended.
pub(crate) fn state_or_end(state: u32) -> String {
    if state == ENDED { "⊥".into() } else { state.to_string() }
}

/// An operand's state, unless its path has ended.
pub(crate) fn unless_ended(state: u32) -> Option<StateId> {
    (state != ENDED).then(|| StateId::new(state))
}

/// The same machines with one symbol table for all their tapes, so that equal labels are equal symbols.
///
/// States and arcs keep their numbers, unless a machine is open: that gains arcs for the symbols that only
/// the others know. Two unknown labels of different arcs may still be the same symbol or not.
///
/// # Errors
/// If names meet bare ids, or an open machine outgrows the limits.
pub fn share_symbols<W: Semiring>(machines: &[&Wmta<W>], limits: Limits) -> Result<Vec<Wmta<W>>> {
    let machines = agree(machines, limits)?;
    if machines.iter().any(Wmta::is_open) {
        return Ok(machines);
    }
    let mut shared = Alphabet::default();
    for machine in &machines {
        for (tape, own) in machine.alphabets().iter().enumerate() {
            shared.absorb(own, machine.labels_on(tape))?;
        }
    }
    machines.iter().map(|machine| machine.with_alphabet(&shared)).collect()
}

/// Builds the reachable part of a machine whose states are tuples of numbers.
///
/// Name the initial states. Then, while [`next_state`](Self::next_state) gives a state, add its arcs and end
/// it. It numbers the tuples, keeps to the limits, and reports to a [`Monitor`](wmta_core::Monitor).
///
/// # Examples
/// ```
/// use wmta_algorithms::construction::Construction;
/// use wmta_core::{Limits, StateId, Wmta, semiring::{Natural, Zero}};
///
/// // The paths of at most two arcs. A state is one of the machine's, and a number of arcs.
/// let machine: Wmta<Natural> = "# wmta tapes=1 semiring=natural\n0 0 a\n0 0 b\n0".parse()?;
/// let mut result = Construction::new(machine.alphabets().to_vec(), 2, Limits::default())?;
/// for &(state, weight) in machine.initial_states() {
///     result.add_initial(&[state.number(), 0], weight)?;
/// }
/// let mut tuple = [0; 2];
/// while result.next_state(&mut tuple) {
///     let (state, length) = (StateId::new(tuple[0]), tuple[1]);
///     for arc in machine.arcs(state).filter(|_| length < 2) {
///         result.add_arc(&[arc.target().number(), length + 1], arc.weight(), |tape| arc.label(tape))?;
///     }
///     result.end_state(machine.final_weight(state))?;
/// }
/// assert_eq!(wmta_algorithms::search::total(&result.finish()?)?, Natural::new(7));
/// # Ok::<(), wmta_core::Error>(())
/// ```
pub struct Construction<W> {
    states: TupleTable,
    width: usize,
    result: Assembler<W>,
    budget: Budget,
    /// Whether a state has been given and not yet ended.
    is_in_state: bool,
    /// Why `next_state` gave none, where there was one.
    misuse: Option<Error>,
}

impl<W: Semiring> Construction<W> {
    /// Begins a machine with a tape for each alphabet. A state is `width` numbers.
    ///
    /// # Errors
    /// If there is no alphabet, or too many.
    pub fn new(alphabets: Vec<Alphabet>, width: usize, limits: Limits) -> Result<Self> {
        Self::beside(alphabets, width, 0, limits)
    }

    /// The same, for a caller that keeps up to `words` more numbers for each state.
    pub(crate) fn beside(
        alphabets: Vec<Alphabet>,
        width: usize,
        words: usize,
        limits: Limits,
    ) -> Result<Self> {
        let budget = Budget::for_machine::<W>(limits, alphabets.len(), width + words);
        let (states, result) = (TupleTable::new(width), Assembler::new(alphabets, budget)?);
        Ok(Self { states, width, result, budget, is_in_state: false, misuse: None })
    }

    /// Makes a state initial. The weights of repeated calls add up.
    ///
    /// # Errors
    /// If the tuple has another width, or the states outgrow the limits.
    pub fn add_initial(&mut self, state: &[u32], weight: W) -> Result<()> {
        let state = self.number(state)?;
        self.result.add_initial(state, weight);
        Ok(())
    }

    /// Writes the next state that has no arcs yet, if there is one. States come in the order that they
    /// were first named, which gives them their numbers.
    ///
    /// If the last state was not ended, or the tuple has another width, there is none, and finishing fails.
    #[inline]
    pub fn next_state(&mut self, state: &mut [u32]) -> bool {
        if let Err(misuse) = self.check_turn(false).and_then(|()| self.check_width(state)) {
            self.misuse = Some(misuse);
            return false;
        }
        let current = self.result.current();
        self.is_in_state = current.index() < self.states.len();
        if self.is_in_state {
            state.copy_from_slice(self.states.get(current.number()));
        }
        self.is_in_state
    }

    /// Adds an arc from the present state. `label` gives the label on each tape, in that tape's alphabet.
    ///
    /// # Errors
    /// If there is no present state, the target has another width, or the machine outgrows the limits.
    #[inline]
    pub fn add_arc(
        &mut self,
        target: &[u32],
        weight: W,
        label: impl FnMut(usize) -> Label,
    ) -> Result<()> {
        self.check_turn(true)?;
        let target = self.number(target)?;
        self.result.arcs().push(target, weight, label);
        self.budget.check_arcs(self.result.arcs().len())
    }

    /// Fails if this many more arcs would be too many.
    pub(crate) fn check_room_for(&mut self, arcs: usize) -> Result<()> {
        self.budget.check_arcs(self.result.arcs().len().saturating_add(arcs))
    }

    /// Ends the present state. One that is not final has the weight zero.
    ///
    /// # Errors
    /// If there is no present state, or the work is cancelled.
    #[inline]
    pub fn end_state(&mut self, final_weight: W) -> Result<()> {
        self.check_turn(true)?;
        self.is_in_state = false;
        self.result.end_state(final_weight)
    }

    /// The machine, without the states that lead to no final one.
    ///
    /// # Errors
    /// If a state was not ended, a label is not in its tape's alphabet, or a weight overflowed.
    pub fn finish(mut self) -> Result<Wmta<W>> {
        self.check_complete()?;
        drop(self.states);
        self.result.finish_trimmed()
    }

    /// The machine with all its states, each under the number of its turn.
    ///
    /// # Errors
    /// As for [`finish`](Self::finish).
    pub fn finish_untrimmed(mut self) -> Result<Wmta<W>> {
        self.check_complete()?;
        self.result.finish()
    }

    /// [`finish`](Self::finish), which first gives the tracer all that was built, with a title, a legend and
    /// the `origin` of each tuple.
    pub(crate) fn finish_traced(
        self,
        tracer: &mut Tracer<W>,
        [title, legend]: [&str; 2],
        mut origin: impl FnMut(&[u32]) -> TracedState,
    ) -> Result<Wmta<W>> {
        if !tracer.is_on() {
            return self.finish();
        }
        let machine = self.result.finish()?;
        tracer.record_machine([title, legend], &machine, |state| {
            origin(self.states.get(state.number()))
        })?;
        Ok(machine.trim())
    }

    #[inline]
    fn number(&mut self, state: &[u32]) -> Result<StateId> {
        self.check_width(state)?;
        let number = self.states.intern(state);
        self.budget.check_states(self.states.len()).map(|()| StateId::new(number))
    }

    #[inline]
    fn check_width(&self, state: &[u32]) -> Result<()> {
        match state.len() == self.width {
            true => Ok(()),
            false => {
                Err(misuse(&format!("a state is {} numbers, not {}", self.width, state.len())))
            }
        }
    }

    #[inline]
    fn check_turn(&self, is_in_state: bool) -> Result<()> {
        match self.is_in_state == is_in_state {
            true => Ok(()),
            false => Err(misuse(
                "a state begins with next_state, gets its arcs, and ends with end_state",
            )),
        }
    }

    fn check_complete(&mut self) -> Result<()> {
        self.misuse.take().map_or(self.check_turn(false), Err)?;
        if self.result.current().index() < self.states.len() {
            return Err(misuse("some states were named, and never taken with next_state"));
        }
        self.result.check_references().map_err(misuse)
    }
}

#[cold]
fn misuse(problem: &str) -> Error {
    Error::Invalid(format!("a construction was misused: {problem}"))
}
