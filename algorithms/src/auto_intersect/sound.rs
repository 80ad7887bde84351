use wmta_core::internal::check_tape;
use wmta_core::semiring::Semiring;
use wmta_core::{Result, Truncation, Wmta};

use super::delays::Delays;
use super::matching::{self, SoftLimits};
use super::{Bounds, Verdict};
use crate::support::tracer::Tracer;

/// How far to go where there may be no end, unless the caller says.
pub(crate) const MAX_OPEN_DELAY: usize = 64;
const MAX_OPEN_STATES: usize = 1_000_000;

/// Auto-intersection that says "exact" only when it is.
///
/// For each state, it first finds the least and the greatest delay of a path to a final state. A
/// leftover that no such path could make up is dropped, and nothing is lost by that. If no path
/// runs through cycles of both signs, finitely many states remain, and all are built. Otherwise
/// ever larger delays are admitted, up to 64 or about a million states. The verdict is exact if no
/// state had to be cut. [`Bounds::max_delay`] replaces both rules with a fixed limit.
///
/// # Errors
/// If a tape does not exist, names meet bare ids, or the result outgrows its limits.
///
/// # Examples
/// ```
/// use wmta_algorithms::auto_intersect::{Bounds, sound};
/// use wmta_core::{Wmta, semiring::Tropical};
///
/// // ⟨a,ε,x⟩* ⟨a,a,y⟩ ⟨ε,a,z⟩* would need as many x's as z's.
/// let machine: Wmta<Tropical> = "# wmta tapes=3\n0 0 a <eps> x\n0 1 a a y\n1 1 <eps> a z\n1".parse()?;
/// let verdict = sound(&machine, 0, 1, Bounds::default().max_delay(5))?;
/// assert_eq!(verdict.truncation().map(|cut| cut.delay()), Some(5));
/// assert!(verdict.exact().is_err());
/// # Ok::<(), wmta_core::Error>(())
/// ```
pub fn sound<W: Semiring>(
    machine: &Wmta<W>,
    j: usize,
    k: usize,
    bounds: Bounds,
) -> Result<Verdict<W>> {
    traced(machine, j, k, bounds, &mut Tracer::off())
}

/// The sound auto-intersection with its work shown.
pub fn traced<W: Semiring>(
    machine: &Wmta<W>,
    j: usize,
    k: usize,
    bounds: Bounds,
    tracer: &mut Tracer<W>,
) -> Result<Verdict<W>> {
    check_tape(j, machine.tapes())?;
    check_tape(k, machine.tapes())?;
    let Delays { ranges, opposed_cycles } = Delays::new(machine, j, k);
    let (max_delay, soft_limits) = match (bounds.max_delay, &opposed_cycles) {
        (Some(max_delay), _) => (max_delay, SoftLimits::NONE),
        (None, None) => (usize::MAX, SoftLimits::NONE),
        (None, Some(_)) => {
            // A large machine needs states of its own before any delay grows.
            let (states, arcs) = (
                MAX_OPEN_STATES + 2 * machine.state_count(),
                8 * MAX_OPEN_STATES + 2 * machine.arc_count(),
            );
            (MAX_OPEN_DELAY, SoftLimits { states, arcs, ..SoftLimits::NONE })
        }
    };
    let mut matching = matching::of_machine(machine, [j, k], &ranges, bounds.limits)?;
    let cut_at = matching.build(max_delay, soft_limits)?;
    let title = || format!("Auto-intersection on tapes {} and {}", j + 1, k + 1);
    tracer.record(|| matching.trace(title()))?;
    let (machine, loses_unknown) = matching.finish(matching.assemble()?)?;
    Ok(Verdict {
        machine,
        truncation: Truncation::new(cut_at, loses_unknown, [j, k], opposed_cycles),
        states_built: matching.states_built(),
    })
}
