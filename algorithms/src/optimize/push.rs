use wmta_core::internal::{Assembler, Budget, check_weight};
use wmta_core::semiring::Commutative;
use wmta_core::{Error, Result, Wmta};

use crate::rational::reverse;
use crate::search::distance;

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
    Ok(reweight(&machine, &distance::to_end(&machine)?)?.trim())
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

/// Divides each state's future by its factor, and multiplies its past.
pub(super) fn reweight<W: Commutative>(machine: &Wmta<W>, factors: &[W]) -> Result<Wmta<W>> {
    let mut result = Assembler::new(machine.alphabets().to_vec(), Budget::unlimited())?;
    machine
        .initial_states()
        .iter()
        .for_each(|&(state, weight)| result.add_initial(state, weight * factors[state.index()]));
    for (state, &factor) in machine.states().zip(factors) {
        let divided = |weight: W| {
            match weight.divide(check_weight(factor)?) {
            _ if weight.is_zero() => Ok(weight),
            Some(quotient) => Ok(quotient),
            None => check_weight(weight).and(Err(Error::Invalid(format!(
                "the {} semiring cannot divide the weights at state {state}; the real and log semirings can",
                W::NAME
            )))),
        }
        };
        for arc in machine.arcs(state) {
            result.arcs().push(
                arc.target(),
                divided(arc.weight() * factors[arc.target().index()])?,
                |tape| arc.label(tape),
            );
        }
        result.end_state(divided(machine.final_weight(state))?)?;
    }
    result.finish()
}
