//! Beam search: the part of a machine that stays near the best path at each stage.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use wmta_core::internal::{Assembler, Budget};
use wmta_core::semiring::Semiring;
use wmta_core::{ArcList, Automaton, Error, Limits, Result, StateId, Wmta};

use crate::support::state_map::StateMap;
use crate::support::weights::Ranked;

/// The states that a path reaches at a cost within `beam` of the best path of as many arcs, and the
/// arcs between them. A lazy machine is built no further.
///
/// The result has no wrong path, but may lack any, the best one too. A real weight costs its negative
/// logarithm.
///
/// # Errors
/// If the beam is negative, weights are no costs, or the result outgrows the limits.
///
/// # Examples
/// ```
/// use wmta_algorithms::search::{total, within_beam};
/// use wmta_core::{Limits, Wmta, semiring::Tropical};
///
/// // The best path begins badly.
/// let machine: Wmta<Tropical> = "# wmta tapes=1\n0 1 a 0\n1 3 b 9\n0 2 c 2\n2 3 d 0\n3".parse()?;
/// let cost = |beam| total(&within_beam(&machine, beam, Limits::default())?);
/// assert_eq!([cost(1.0)?, cost(2.0)?], [Tropical::new(9.0), Tropical::new(2.0)]);
/// # Ok::<(), wmta_core::Error>(())
/// ```
pub fn within_beam<A: Automaton + ?Sized>(
    machine: &A,
    beam: f64,
    limits: Limits,
) -> Result<Wmta<A::Weight>> {
    Beam { width: beam, max_active: usize::MAX }.prune(&machine, None, limits)
}

/// What an inexact search keeps of the states at one stage.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Beam {
    /// By how much the cost of a state may exceed the best one's.
    pub width: f64,
    pub max_active: usize,
}

impl Beam {
    pub const WIDEST: Self = Self { width: f64::INFINITY, max_active: usize::MAX };

    pub fn check<W: Semiring>(self) -> Result<()> {
        let problem = match self.width {
            width if width.is_nan() || width < 0.0 => {
                format!("a beam is a cost of 0 or more, not {width}")
            }
            _ if self.max_active == 0 => "a beam keeps at least one state".into(),
            _ if W::one().rounded_cost().is_some() => return Ok(()),
            _ => format!(
                "a beam is a cost, and {} weights are none; use tropical, log or real ones",
                W::NAME
            ),
        };
        Err(Error::Invalid(problem))
    }

    /// [`within_beam`], in which paths compete if they end in states of one `stage`. No arc may lower that.
    pub fn prune<W: Semiring>(
        self,
        machine: &dyn Automaton<Weight = W>,
        stage: Option<&dyn Fn(StateId) -> usize>,
        limits: Limits,
    ) -> Result<Wmta<W>> {
        self.check::<W>()?;
        let budget = Budget::for_machine::<W>(limits, 2 * machine.alphabets().len() + 6, 2);
        let (initial, mut arcs) =
            (machine.list_initial()?, ArcList::new(machine.alphabets().len()));
        let entry = |arcs_so_far: usize, state: StateId, weight: W| {
            Reverse((stage.map_or(arcs_so_far, |stage| stage(state)), Ranked(weight), state))
        };
        let mut queue: BinaryHeap<_> =
            initial.iter().map(|&(state, weight)| entry(0, state, weight)).collect();
        // Each state that is kept, with where its arcs end.
        let (mut kept, mut numbers) = (Vec::new(), StateMap::new(None));
        // The present stage, its best cost, and how many states were kept before it.
        let mut best = (usize::MAX, 0.0, 0);
        while let Some(Reverse((now, Ranked(weight), state))) = queue.pop() {
            let Some([cost, _]) = weight.rounded_cost().filter(|_| weight.is_valid()) else {
                return Err(Error::Overflow { semiring: W::NAME });
            };
            best = if now == best.0 {
                (now, cost.min(best.1), best.2)
            } else {
                (now, cost, kept.len())
            };
            let is_full = kept.len() - best.2 == self.max_active;
            if cost - best.1 > self.width || is_full || numbers[state].is_some() {
                continue;
            }
            numbers[state] = Some(StateId::new(kept.len() as u32));
            let start = arcs.len();
            machine.list_arcs(state, &mut arcs)?;
            let onward =
                arcs.slice(start..arcs.len()).filter(|arc| numbers[arc.target()].is_none());
            queue.extend(onward.map(|arc| entry(now + 1, arc.target(), weight * arc.weight())));
            kept.push((state, arcs.len()));
            budget.check_states(kept.len())?;
            budget.check_arcs(arcs.len())?;
        }

        let (mut result, mut start) = (Assembler::new(machine.alphabets().to_vec(), budget)?, 0);
        for (state, weight) in initial {
            numbers[state].into_iter().for_each(|number| result.add_initial(number, weight));
        }
        for (state, end) in kept {
            for arc in arcs.slice(std::mem::replace(&mut start, end)..end) {
                if let Some(target) = numbers[arc.target()] {
                    result.arcs().push(target, arc.weight(), |tape| arc.label(tape));
                }
            }
            result.end_state(machine.weigh_final(state)?)?;
        }
        result.finish_trimmed()
    }
}
