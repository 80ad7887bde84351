//! Determinization as far as it is asked for.

use std::cell::RefCell;
use std::ops::Range;

use wmta_core::semiring::Semiring;
use wmta_core::{Alphabet, ArcList, Automaton, Error, Limits, Result, StateId, Wmta};

use super::decode::Places;
use super::{Input, Keep, Purpose};
use crate::subsets::{Determinizer, Transition};
use crate::support::interner::TupleTable;
use crate::support::outputs::Outputs;

/// The machine of [`determinize`](super::determinize), whose states are built when they are asked for.
///
/// It can be an operand of a composition, and serves also where the whole would be huge or infinite. An input with
/// two outputs is an error only once it is reached. It writes each output as soon as that is certain, on a chain if need be.
///
/// # Examples
/// ```
/// use wmta_algorithms::{compose::Composer, search::tuples, sequential::{Determinized, Keep}};
/// use wmta_core::{Automaton, Limits, semiring::Tropical};
/// use wmta_grammar::expression::compile;
///
/// // No finite machine is deterministic on the first tape of this one.
/// let limits = Limits::default();
/// let lazy = Determinized::new(&compile::<Tropical>("[a:x]* b | [a:y]* c", limits)?, &[0], Keep::All, limits)?;
/// let operands: [&dyn Automaton<Weight = Tropical>; 2] = [&compile("{aac}", limits)?, &lazy];
/// let output = Composer::new().compose(&operands)?;
/// assert_eq!(tuples(&output, limits)?[0].to_string(), "⟨aac, yyc⟩ 0");
/// # Ok::<(), wmta_core::Error>(())
/// ```
pub struct Determinized<W> {
    alphabets: Vec<Alphabet>,
    places: Places,
    limits: Limits,
    built: RefCell<Built<W>>,
}

struct Built<W> {
    determinizer: Determinizer<W>,
    /// A state is an output that a chain has yet to write, and the subset after that.
    states: TupleTable,
    /// Where the transitions of each subset lie, once it has been expanded.
    of_subset: Vec<Option<Range<usize>>>,
    transitions: Vec<Transition<W>>,
}

impl<W: Semiring> Determinized<W> {
    /// It takes time linear in the machine, unless several input tapes must be put in step. The limits bound the
    /// states that it builds later.
    ///
    /// # Errors
    /// If a tape does not exist, the input tapes run apart, or they are named and the machine is open.
    pub fn new(machine: &Wmta<W>, inputs: &[usize], keep: Keep, limits: Limits) -> Result<Self> {
        let input = Input::new(machine, inputs, Purpose::Build, limits)?;
        if input.was_open() {
            let problem = "only the whole result shows whether an unknown symbol must be delayed, so an open machine cannot be determinized lazily";
            return Err(Error::Invalid(problem.into()));
        }
        input.check_in_step()?;
        let meeting = keep.meeting(&input)?;
        let mut determinizer =
            Determinizer::new(input.in_real_time(meeting, limits)?.0, meeting, limits);
        determinizer.start()?;
        let built = Built {
            determinizer,
            states: TupleTable::new(2),
            of_subset: Vec::new(),
            transitions: Vec::new(),
        };
        Ok(Self {
            places: Places::new(&input.tapes),
            alphabets: input.tapes.alphabets,
            limits,
            built: built.into(),
        })
    }
}

impl<W: Semiring> Built<W> {
    fn expand(&mut self, subset: u32, limits: Limits) -> Result<Range<usize>> {
        self.of_subset.resize(self.determinizer.subsets.len(), None);
        if self.of_subset[subset as usize].is_none() {
            let first = self.transitions.len();
            self.determinizer.expand(subset, |transition| self.transitions.push(transition))?;
            self.determinizer.budget.check_arcs(self.transitions.len())?;
            self.of_subset[subset as usize] = Some(first..self.transitions.len());
        }
        self.determinizer.check_function(limits)?;
        Ok(self.of_subset[subset as usize].clone().unwrap_or_default())
    }

    fn number(&mut self, output: u32, subset: StateId) -> StateId {
        StateId::new(self.states.intern(&[output, subset.number()]))
    }

    fn parts(&self, state: StateId) -> Result<(u32, StateId)> {
        let words = (state.index() < self.states.len()).then(|| self.states.get(state.number()));
        words.map(|words| (words[0], StateId::new(words[1]))).ok_or(Error::NoSuchState(state))
    }
}

/// Whether a transition ends the input and writes nothing, so that it is a final weight.
fn only_ends<W>(transition: &Transition<W>) -> bool {
    transition.letter.is_epsilon() && transition.output == Outputs::NONE
}

impl<W: Semiring> Automaton for Determinized<W> {
    type Weight = W;

    fn alphabets(&self) -> &[Alphabet] {
        &self.alphabets
    }

    fn list_initial(&self) -> Result<Vec<(StateId, W)>> {
        let built = &mut *self.built.borrow_mut();
        let first = built.expand(0, self.limits)?.next().map(|at| built.transitions[at]);
        Ok(Vec::from_iter(first.map(|it| (built.number(it.output, it.target), it.weight))))
    }

    fn weigh_final(&self, state: StateId) -> Result<W> {
        let built = &mut *self.built.borrow_mut();
        let (Outputs::NONE, subset) = built.parts(state)? else { return Ok(W::zero()) };
        // Only the subset after the end has no transition.
        Ok(built.expand(subset.number(), self.limits)?.next().map_or(W::one(), |at| {
            if only_ends(&built.transitions[at]) { built.transitions[at].weight } else { W::zero() }
        }))
    }

    fn list_arcs(&self, state: StateId, arcs: &mut ArcList<W>) -> Result<()> {
        if arcs.tapes() != self.alphabets.len() {
            return Err(Error::UnequalTapes { left: self.alphabets.len(), right: arcs.tapes() });
        }
        let built = &mut *self.built.borrow_mut();
        let mut add =
            |built: &mut Built<W>, arc: Option<usize>, output: u32, target: StateId, weight: W| {
                let rest = built.determinizer.source.outputs.pop(output);
                arcs.push(
                    built.number(rest, target),
                    weight,
                    self.places.labels(&built.determinizer.source, arc, output),
                );
            };
        match built.parts(state)? {
            (Outputs::NONE, subset) => {
                for at in built.expand(subset.number(), self.limits)? {
                    let it = built.transitions[at];
                    if !only_ends(&it) {
                        add(built, Some(it.arc as usize), it.output, it.target, it.weight);
                    }
                }
            }
            (output, subset) => add(built, None, output, subset, W::one()),
        }
        built.determinizer.budget.check_states(built.states.len())
    }

    fn never_improves(&self) -> bool {
        // A sum of paths can be better than each.
        W::IDEMPOTENT && self.built.borrow().determinizer.source.machine.never_improves()
    }
}

impl<W> std::fmt::Debug for Determinized<W> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Determinized")
            .field("states", &self.built.borrow().states.len())
            .finish_non_exhaustive()
    }
}
