use wmta_core::internal::{Assembler, Budget, check_weight};
use wmta_core::semiring::Commutative;
use wmta_core::{ArcRef, Error, Result, StateId, Wmta};

use crate::rational::reverse;
use crate::search::distance;
use crate::support::weights::{Ranked, ULPS_ON_CYCLES, gap, ulp};

/// An equivalent trim machine in which weights are paid as early as they can be: from each state,
/// all ways to an end sum to one, and the total stands on the initial states. In those
/// sums an arc with unknown symbols counts once.
///
/// # Errors
/// If the total diverges or overflows, or the semiring cannot divide the weights.
///
/// # Examples
/// ```
/// use wmta_core::{Wmta, semiring::Real};
///
/// let counts: Wmta<Real> = "# wmta tapes=1 semiring=real\n0 1 a 3\n0 1 b 1\n1".parse()?;
/// let text = wmta_algorithms::optimize::push_to_start(&counts)?.to_string();
/// assert!(text.contains("start\t0\t4\n0\t1\ta\t0.75\n"));
/// # Ok::<(), wmta_core::Error>(())
/// ```
pub fn push_to_start<W: Commutative>(machine: &Wmta<W>) -> Result<Wmta<W>> {
    // Trimming comes last, so that an error names the states as the caller knows them.
    let machine = machine.trim_in_place()?;
    let totals = distance::to_end(&machine)?;
    // Where ⊕ has the path property, a best way on weighs one and none is better, but for rounding.
    let mut settle = |state: StateId, arc: Option<ArcRef<'_, W>>, weight: W, room: f64| {
        let is_best = |arc: ArcRef<'_, W>| {
            Ranked(arc.weight() * totals[arc.target().index()]) <= Ranked(totals[state.index()])
        };
        let is_one = W::IDEMPOTENT && arc.is_some_and(is_best) && gap(weight, W::one()) <= room;
        if is_one { W::one() } else { weight }
    };
    Ok(reweight(&machine, &totals, &mut settle)?.trim())
}

/// The mirror image of [`push_to_start`]: all ways from a start to each state sum to one.
///
/// # Errors
/// As for [`push_to_start`].
///
/// # Examples
/// ```
/// use wmta_algorithms::optimize::push_to_end;
/// use wmta_core::{Wmta, semiring::Tropical};
///
/// let machine: Wmta<Tropical> = "# wmta tapes=1\n0 1 a 3\n1 2 b 2\n2".parse()?;
/// let last = push_to_end(&machine)?.final_states().next().map(|(_, weight)| weight);
/// assert_eq!(last, Some(Tropical::new(5.0)));
/// # Ok::<(), wmta_core::Error>(())
/// ```
pub fn push_to_end<W: Commutative>(machine: &Wmta<W>) -> Result<Wmta<W>> {
    distance::from_start(machine)?;
    reverse(&push_to_start(&reverse(machine)?)?)
}

/// Has the last word on the new weight of a state's arc or, without an arc, of its end. It is
/// told how far it may move that: on a cycle, no further than the arc's own weight explains.
pub(super) type Settle<'a, W> = &'a mut dyn FnMut(StateId, Option<ArcRef<'_, W>>, W, f64) -> W;

/// Divides each state's future by its factor, and multiplies its past.
pub(super) fn reweight<W: Commutative>(
    machine: &Wmta<W>,
    factors: &[W],
    settle: Settle<'_, W>,
) -> Result<Wmta<W>> {
    let mut result = Assembler::new(machine.alphabets().to_vec(), Budget::unlimited())?;
    machine
        .initial_states()
        .iter()
        .for_each(|&(state, weight)| result.add_initial(state, weight * factors[state.index()]));
    let components = (!machine.is_acyclic()).then(|| machine.graph().components());
    for (state, &factor) in machine.states().zip(factors) {
        let undivided = || {
            Error::UnfitSemiring(format!(
                "the {} semiring cannot divide the weights at state {state}; the real and log semirings can",
                W::NAME
            ))
        };
        let divided = |weight: W| match weight.divide(check_weight(factor)?) {
            _ if weight.is_zero() => Ok(weight),
            Some(quotient) => Ok(quotient),
            None => check_weight(weight).and_then(|_| Err(undivided())),
        };
        for arc in machine.arcs(state) {
            // The factors go first, or two large ones would absorb a small weight.
            let onward = factors[arc.target().index()];
            let weight = match onward.divide(factor) {
                Some(ratio) => arc.weight() * ratio,
                None => divided(arc.weight() * onward)?,
            };
            let room = match &components {
                Some(components) if components.of(state) == components.of(arc.target()) => {
                    ULPS_ON_CYCLES / 2.0 * (ulp(arc.weight()) + ulp(weight))
                }
                _ => f64::INFINITY,
            };
            let weight = settle(state, Some(arc), check_weight(weight)?, room);
            result.arcs().push(arc.target(), weight, |tape| arc.label(tape));
        }
        let final_weight = check_weight(divided(machine.final_weight(state))?)?;
        result.end_state(settle(state, None, final_weight, f64::INFINITY))?;
    }
    result.finish()
}
