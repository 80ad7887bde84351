//! A transducer, which is built only when its states are needed.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use wmta_algorithms::Term;
use wmta_core::semiring::{Log, One, Tropical};
use wmta_core::{Alphabet, Error, Limits, Monitor, Result, Wmta};
use wmta_runtime::{Answer, Context, Machine, Operation};

use crate::compose::Applied;
use crate::draft::Draft;

/// Both arc types have costs that add up along a path, so only an operation that needs ⊕ tells them apart.
pub(crate) type Costs = Wmta<Tropical>;

/// The semiring.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ArcType {
    /// The tropical one.
    Standard,
    /// The log one.
    Log,
}

impl ArcType {
    /// The ⊕ of two costs.
    pub fn plus(self, a: f64, b: f64) -> f64 {
        match self {
            Self::Standard => a.min(b),
            Self::Log => (Log::new(a) + Log::new(b)).value(),
        }
    }

    pub(crate) fn machine(self, costs: Costs) -> Result<Machine> {
        match self {
            Self::Standard => Ok(costs.into()),
            Self::Log => costs.map_weights(|cost| Log::new(cost.value())).map(Machine::from),
        }
    }

    pub(crate) fn costs(self, machine: &Machine) -> Result<Costs> {
        match self {
            Self::Standard => machine.typed().cloned(),
            Self::Log => machine.typed::<Log>()?.map_weights(|cost| Tropical::new(cost.value())),
        }
    }

    pub(crate) fn answer(self, operation: &Operation, operands: &[Costs]) -> Result<Answer> {
        let machines = operands.iter().map(|costs| self.machine(costs.clone()));
        let machines = machines.collect::<Result<Vec<_>>>()?;
        operation.run(&Vec::from_iter(&machines), &mut Context::new())
    }

    pub(crate) fn run(self, operation: &Operation, operands: &[Costs]) -> Result<Costs> {
        self.costs(&self.answer(operation, operands)?.try_into()?)
    }
}

/// One of the two tapes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// The first.
    Input,
    /// The second.
    Output,
}

/// A transducer. A clone costs nothing, and shares the work of building it.
#[derive(Clone)]
pub struct Fst {
    pub(crate) arc_type: ArcType,
    pub(crate) form: Arc<Mutex<Form>>,
}

#[derive(Clone)]
pub(crate) enum Form {
    /// A machine, or a rational expression.
    Term(Term<Tropical>),
    /// A string that is composed with a grammar.
    Applied(Applied),
    /// States that are being edited.
    Draft(Draft),
}

pub(crate) fn two_tapes() -> Vec<Alphabet> {
    vec![Alphabet::ids(); 2]
}

pub(crate) fn invalid<T>(problem: impl Into<String>) -> Result<T> {
    Err(Error::Invalid(problem.into()))
}

impl Fst {
    /// The transducer without states.
    pub fn new(arc_type: ArcType) -> Self {
        Self::in_form(arc_type, Form::Draft(Draft::default()))
    }

    /// Its semiring.
    pub fn arc_type(&self) -> ArcType {
        self.arc_type
    }

    pub(crate) fn in_form(arc_type: ArcType, form: Form) -> Self {
        Self { arc_type, form: Arc::new(Mutex::new(form)) }
    }

    pub(crate) fn of_term(arc_type: ArcType, term: Term<Tropical>) -> Result<Self> {
        if term.as_machine().is_none() {
            term.check(2, Limits::default())?;
        }
        Ok(Self::in_form(arc_type, Form::Term(term)))
    }

    /// A machine of one or two tapes, with any initial states.
    pub(crate) fn of(arc_type: ArcType, costs: Costs) -> Result<Self> {
        let costs = if costs.tapes() == 1 { costs.project(&[0, 0])? } else { costs };
        let costs = match *costs.initial_states() {
            [] => costs,
            [(_, weight)] if weight.is_one() => costs,
            _ => Draft::of(&costs).build()?,
        };
        Self::of_term(arc_type, Term::machine(costs))
    }

    pub(crate) fn with(&self, costs: Costs) -> Result<Self> {
        Self::of(self.arc_type, costs)
    }

    pub(crate) fn form(&self) -> MutexGuard<'_, Form> {
        self.form.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Whether looking at its states takes no work.
    pub fn is_built(&self) -> bool {
        match &*self.form() {
            Form::Term(term) => term.as_machine().is_some(),
            Form::Applied(_) => false,
            Form::Draft(_) => true,
        }
    }

    /// Whether it can be an operand of a union, a concatenation or a closure without any work.
    pub fn is_term(&self) -> bool {
        matches!(*self.form(), Form::Term(_))
    }

    /// Its machine, which it then keeps.
    ///
    /// No progress is reported while the form is locked: an observer may wait for a thread that waits for the lock.
    pub(crate) fn costs(&self) -> Result<Costs> {
        let form = self.form();
        let costs = match &*form {
            Form::Term(term) => match term.as_machine() {
                Some(costs) => return Ok(costs.clone()),
                None => {
                    let term = term.clone();
                    drop(form);
                    term.build(two_tapes(), Limits::default())?
                }
            },
            Form::Applied(applied) => {
                let applied = applied.clone();
                drop(form);
                applied.lattice(self.arc_type)?
            }
            // Arcs of weight zero, which no machine has, stay for whoever edits it.
            Form::Draft(draft) => return Monitor::within(None, || draft.built()),
        };
        *self.form() = Form::Term(Term::machine(costs.clone()));
        Ok(costs)
    }

    pub(crate) fn term(&self) -> Result<Term<Tropical>> {
        if let Form::Term(term) = &*self.form() {
            return Ok(term.clone());
        }
        self.costs().map(Term::machine)
    }

    /// The result of an operation on it alone.
    pub(crate) fn run(&self, operation: &Operation) -> Result<Self> {
        self.with(self.arc_type.run(operation, &[self.costs()?])?)
    }

    pub(crate) fn check_arc_type(&self, other: &Self) -> Result<()> {
        match self.arc_type == other.arc_type {
            true => Ok(()),
            false => invalid("one operand has standard arcs and another log arcs; see arcmap"),
        }
    }

    /// Its one tape, if it is an acceptor.
    pub(crate) fn language(&self, called: &str) -> Result<Costs> {
        match self.costs()? {
            costs if costs.is_acceptor() => costs.project(&[0]),
            _ => invalid(format!("{called} is no acceptor; project it")),
        }
    }
}
