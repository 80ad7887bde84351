//! Auto-intersection as the report describes it, with limits that we rebuilt from its prose.

use wmta_core::internal::{check_tape, checkpoint};
use wmta_core::semiring::Semiring;
use wmta_core::{Error, Result, StateId, Truncation, Wmta};

use super::delays::Delays;
use super::matching::{self, SoftLimits};
use super::{Bounds, Verdict};
use crate::support::tracer::Tracer;

/// There can be exponentially many simple paths. Walking this many arcs takes about a second.
const MAX_WALK: usize = 200_000_000;

/// The limits that the report derives from a machine's paths, as we rebuilt them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct DelayLimits {
    /// The least delay on a simple path, or on the arc that closes a cycle from it.
    pub least: i64,
    /// The greatest such delay.
    pub greatest: i64,
    /// ĉ, the greatest |delay| of a cycle.
    pub longest_cycle: usize,
}

impl DelayLimits {
    /// δcyc = ĉ · max(1, ĉ − 1).
    pub fn cycle(self) -> usize {
        self.longest_cycle.saturating_mul(self.longest_cycle.saturating_sub(1).max(1))
    }

    /// δmax = max(δcyc, greatest − least): the delay within which the result should lie.
    pub fn max(self) -> usize {
        self.cycle().max(self.greatest.abs_diff(self.least) as usize)
    }

    /// δmax2 = δmax + δcyc: the delay up to which states are built.
    pub fn max2(self) -> usize {
        self.max().saturating_add(self.cycle())
    }

    /// Walks all simple paths, each up to and including an arc that closes a cycle.
    fn of<W: Semiring>(machine: &Wmta<W>, j: usize, k: usize) -> Result<Self> {
        let mut limits = Self::default();
        let mut delay_on_path: Vec<Option<i64>> = vec![None; machine.state_count()];
        let mut steps = 0;
        for &(start, _) in machine.initial_states() {
            delay_on_path[start.index()] = Some(0);
            let mut path: Vec<(StateId, i64, _)> = vec![(start, 0, machine.arcs(start))];
            while let Some((state, delay, arcs)) = path.last_mut() {
                let Some(arc) = arcs.next() else {
                    delay_on_path[state.index()] = None;
                    path.pop();
                    continue;
                };
                let delay = *delay + i64::from(!arc.label(j).is_epsilon())
                    - i64::from(!arc.label(k).is_epsilon());
                (limits.least, limits.greatest) =
                    (limits.least.min(delay), limits.greatest.max(delay));
                if let Some(before) = delay_on_path[arc.target().index()] {
                    limits.longest_cycle =
                        limits.longest_cycle.max(delay.abs_diff(before) as usize);
                } else {
                    delay_on_path[arc.target().index()] = Some(delay);
                    path.push((arc.target(), delay, machine.arcs(arc.target())));
                }
                steps += 1;
                checkpoint(steps)?;
                if steps > MAX_WALK {
                    return Err(Error::Invalid(format!(
                        "the report's method, as we rebuilt it, walks every simple path, and gave up after {MAX_WALK} arcs; use the sound method"
                    )));
                }
            }
        }
        Ok(limits)
    }
}

/// What the report's method found, as we rebuilt it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PaperOutcome<W: Semiring> {
    /// The limits that it worked with.
    pub limits: DelayLimits,
    /// Its test, with the rebuilt limits: no state from which a final one is reached has a delay beyond δmax.
    /// **It can succeed on a wrong answer**, so trust only `verdict`.
    pub test_succeeded: bool,
    /// The machine, which is exact if none of the states cut at δmax2 could have finished.
    pub verdict: Verdict<W>,
}

/// The report's auto-intersection, as we rebuilt it: derive [`DelayLimits`], build every state up
/// to δmax2, and test whether the useful ones lie within δmax.
///
/// The limits are rebuilt from the report's prose, and its own formulas may differ. With ours the
/// test can succeed where tuples are missing, so the outcome also has a [`Verdict`] on the
/// states that were cut. A [`Bounds::max_delay`] below δmax2 takes its place. Finding the limits
/// can take exponential time. Kempe, Guingne and Nicart (2004), section 6.2.
///
/// # Errors
/// If a tape does not exist, names meet bare ids, there are too many simple paths to walk, or the
/// result outgrows its limits.
///
/// # Examples
/// ```
/// use wmta_algorithms::auto_intersect::{Bounds, paper};
/// use wmta_core::{Wmta, semiring::Tropical};
///
/// // The report's second example as we rebuilt it, ⟨a,ε,x⟩* ⟨ε,a,y⟩.
/// let machine: Wmta<Tropical> = "# wmta tapes=3\n0 0 a <eps> x\n0 1 <eps> a y\n1".parse()?;
/// let outcome = paper(&machine, 0, 1, Bounds::default())?;
/// assert_eq!((outcome.limits.max(), outcome.limits.max2()), (2, 3));
/// assert!(outcome.test_succeeded && outcome.verdict.is_exact());
/// # Ok::<(), wmta_core::Error>(())
/// ```
pub fn paper<W: Semiring>(
    machine: &Wmta<W>,
    j: usize,
    k: usize,
    bounds: Bounds,
) -> Result<PaperOutcome<W>> {
    traced(machine, j, k, bounds, &mut Tracer::off())
}

/// The report's auto-intersection with its work shown.
pub fn traced<W: Semiring>(
    machine: &Wmta<W>,
    j: usize,
    k: usize,
    bounds: Bounds,
    tracer: &mut Tracer<W>,
) -> Result<PaperOutcome<W>> {
    check_tape(j, machine.tapes())?;
    check_tape(k, machine.tapes())?;
    let limits = DelayLimits::of(machine, j, k)?;
    let Delays { ranges, opposed_cycles } = Delays::new(machine, j, k);

    let mut matching =
        matching::of_machine(machine, [j, k], &ranges, bounds.limits)?.without_pruning();
    let cut_at = matching
        .build(limits.max2().min(bounds.max_delay.unwrap_or(usize::MAX)), SoftLimits::NONE)?;
    tracer.record(|| {
        let (max, max2) = (limits.max(), limits.max2());
        let title = format!(
            "Auto-intersection on tapes {} and {}, with the rebuilt limits δmax = {max} and δmax2 = {max2}",
            j + 1,
            k + 1
        );
        matching.trace(title)
    })?;
    let built = matching.assemble()?;
    let test_succeeded = matching
        .levels()
        .zip(built.coaccessible())
        .all(|(delay, is_useful)| !is_useful || delay <= limits.max());

    let (machine, loses_unknown) = matching.finish(built)?;
    let truncation = Truncation::new(cut_at, loses_unknown, [j, k], opposed_cycles);
    let verdict = Verdict { machine, truncation, states_built: matching.states_built() };
    Ok(PaperOutcome { limits, test_succeeded, verdict })
}
