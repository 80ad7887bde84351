use std::ops::Range;

use wmta_core::internal::{Budget, check_weight, checkpoint};
use wmta_core::semiring::Semiring;
use wmta_core::{Alphabet, ArcList, Automaton, Error, Label, Limits, Result, StateId};

use super::{distance, store};
use crate::support::state_map::StateMap;

/// The ⊕ of the weights of all paths.
///
/// An acyclic machine takes linear time, and a lazy one is summed without storing its arcs. Cycles
/// are summed in closed form, or where a component is large by an iteration that has the sum
/// between two bounds.
///
/// # Errors
/// If the sum diverges (the error names a cycle) or overflows, or a lazy machine fails. Unless ⊕ is
/// idempotent, it diverges wherever a path has an unknown symbol.
///
/// # Examples
/// ```
/// use wmta_core::{Wmta, semiring::Real};
///
/// let machine: Wmta<Real> = "# wmta tapes=1 semiring=real\n0 0 a 0.75\n0 3".parse()?;
/// assert_eq!(wmta_algorithms::search::total(&machine)?, Real::new(12.0));
/// # Ok::<(), wmta_core::Error>(())
/// ```
pub fn total<A: Automaton + ?Sized>(machine: &A) -> Result<A::Weight> {
    total_within(machine, Limits::default())
}

/// [`total`], with limits on how much of a lazy machine may be visited and stored.
///
/// # Errors
/// As for [`total`], and if the limits are exceeded.
///
/// # Examples
/// ```
/// use wmta_algorithms::{compose::Composer, search::total_within};
/// use wmta_core::{Limits, Wmta, semiring::Tropical};
///
/// let chain: Wmta<Tropical> = "# wmta tapes=1\n0 1 a\n1 2 b\n2".parse()?;
/// let lazy = Composer::new().lazy(&[&chain, &chain])?;
/// assert!(total_within(&lazy, Limits::default().max_states(2)).is_err());
/// # Ok::<(), wmta_core::Error>(())
/// ```
pub fn total_within<A: Automaton + ?Sized>(machine: &A, limits: Limits) -> Result<A::Weight> {
    sum_of_paths(&machine, limits)
}

fn sum_of_paths<W: Semiring>(machine: &dyn Automaton<Weight = W>, limits: Limits) -> Result<W> {
    if machine.as_stored().is_none()
        && let Some(sum) = DepthFirst::new(machine, limits).total()?
    {
        return check_weight(sum);
    }
    let machine = store(machine, limits)?;
    if machine.is_open() && !W::IDEMPOTENT && machine.trim().is_open() {
        return Err(Error::DivergesOverUnknown { semiring: W::NAME });
    }
    let distances = distance::from_start(&machine)?;
    check_weight(
        machine
            .final_states()
            .fold(W::zero(), |sum, (state, weight)| sum + distances[state.index()] * weight),
    )
}

/// Sums an acyclic machine from the back, holding only the arcs of the states on one path.
struct DepthFirst<'a, W> {
    machine: &'a dyn Automaton<Weight = W>,
    /// Where ⊕ is not idempotent, an unknown symbol makes the sum diverge, unless it is on a dead end.
    is_open: bool,
    visits: StateMap<Visit<W>>,
    path: Vec<Frame<W>>,
    arcs: ArcList<W>,
    states: usize,
    budget: Budget,
}

#[derive(Clone, Copy)]
enum Visit<W> {
    NotYet,
    OnPath,
    /// The ⊕ of the paths from the state to a final one.
    Summed(W),
}

struct Frame<W> {
    state: StateId,
    first_arc: usize,
    /// The arcs that are not in `sum` yet.
    remaining: Range<usize>,
    sum: W,
}

impl<'a, W: Semiring> DepthFirst<'a, W> {
    fn new(machine: &'a dyn Automaton<Weight = W>, limits: Limits) -> Self {
        let tapes = machine.alphabets().len();
        let budget = Budget::for_machine::<W>(limits, tapes, 0);
        Self {
            machine,
            is_open: machine.alphabets().iter().any(Alphabet::is_open),
            visits: StateMap::new(Visit::NotYet),
            path: Vec::new(),
            arcs: ArcList::new(tapes),
            states: 0,
            budget,
        }
    }

    /// The sum, or `None` on meeting a cycle or an unknown symbol that matters.
    fn total(mut self) -> Result<Option<W>> {
        let mut total = W::zero();
        for (start, weight) in self.machine.list_initial()? {
            let Some(sum) = self.sum_from(start)? else { return Ok(None) };
            total = total + weight * sum;
        }
        Ok(Some(total))
    }

    fn sum_from(&mut self, start: StateId) -> Result<Option<W>> {
        if let Visit::NotYet = self.visits[start] {
            self.enter(start)?;
        }
        'path: while let Some(frame) = self.path.last_mut() {
            while !frame.remaining.is_empty() {
                let arc = self.arcs.get(frame.remaining.start);
                match self.visits[arc.target()] {
                    _ if !W::IDEMPOTENT && self.is_open && arc.labels().any(Label::is_unknown) => {
                        return Ok(None);
                    }
                    Visit::Summed(onward) => frame.sum = frame.sum + arc.weight() * onward,
                    Visit::OnPath => return Ok(None),
                    Visit::NotYet => {
                        self.enter(arc.target())?;
                        continue 'path;
                    }
                }
                frame.remaining.start += 1;
            }
            self.visits[frame.state] = Visit::Summed(frame.sum);
            self.arcs.truncate(frame.first_arc);
            self.path.pop();
        }
        Ok(if let Visit::Summed(sum) = self.visits[start] { Some(sum) } else { None })
    }

    fn enter(&mut self, state: StateId) -> Result<()> {
        let first_arc = self.arcs.len();
        self.machine.list_arcs(state, &mut self.arcs)?;
        self.path.push(Frame {
            state,
            first_arc,
            remaining: first_arc..self.arcs.len(),
            sum: self.machine.weigh_final(state)?,
        });
        self.visits[state] = Visit::OnPath;
        self.states += 1;
        checkpoint(self.states)?;
        self.budget.check_states(self.states)?;
        self.budget.check_arcs(self.arcs.len())
    }
}
