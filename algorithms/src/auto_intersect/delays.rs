//! How the delay between two tapes can still change, from each state on.

use wmta_core::internal::check_tape;
use wmta_core::semiring::Semiring;
use wmta_core::{Cycle, Result, StateId, Wmta};

use crate::support::path_counts::{Count, INFINITE, Least, PathCounts, is_infinite, ranges};

/// The least and the greatest of |tape `j`| − |tape `k`| over a machine's tuples, with `None` where
/// there is no such bound. A machine without tuples has neither.
///
/// # Errors
/// If a tape does not exist.
///
/// # Examples
/// ```
/// use wmta_algorithms::auto_intersect::delay_range;
/// use wmta_core::{Wmta, semiring::Tropical};
///
/// let machine: Wmta<Tropical> = "# wmta tapes=2\n0 0 a <eps>\n0".parse()?;
/// assert_eq!(delay_range(&machine, 0, 1)?, [Some(0), None]);
/// # Ok::<(), wmta_core::Error>(())
/// ```
pub fn delay_range<W: Semiring>(machine: &Wmta<W>, j: usize, k: usize) -> Result<[Option<i64>; 2]> {
    check_tape(j, machine.tapes())?;
    check_tape(k, machine.tapes())?;
    let ranges = PathCounts::new(machine).range(Count::delay(j, k));
    let from_starts = || machine.initial_states().iter().map(|(state, _)| ranges[state.index()]);
    let bounds = [
        from_starts().map(|[least, _]| least).min(),
        from_starts().map(|[_, greatest]| greatest).max(),
    ];
    Ok(bounds.map(|bound| bound.filter(|&bound| !is_infinite(bound))))
}

pub(crate) struct Delays {
    /// For each state, the least and the greatest delay of a path from it to a final state.
    pub ranges: Vec<[i64; 2]>,
    /// A cycle of positive and one of negative delay that lie on one path, if there are such.
    pub opposed_cycles: Option<[Cycle; 2]>,
}

impl Delays {
    pub fn new<W: Semiring>(machine: &Wmta<W>, j: usize, k: usize) -> Self {
        let path_counts = PathCounts::new(machine);
        let (falling, rising) =
            (path_counts.least(Count::delay(j, k)), path_counts.least(Count::delay(k, j)));

        let graph = machine.graph();
        let state_on = |cycle: &[usize]| machine.arc_list().targets()[cycle[0]];
        let accessible = graph.reachable(machine.initial_states().iter().map(|&(state, _)| state));
        // A cycle of one kind, and a cycle of the other that can come after it.
        let in_order = |before: &Least, after: &Least| {
            let leads_on = |state: StateId| {
                accessible[state.index()] && after.sums[state.index()] == -INFINITE
            };
            let earlier = before.cycles.iter().find(|cycle| leads_on(state_on(cycle)))?;
            let beyond = graph.reachable([state_on(earlier)]);
            let later = after.cycles.iter().find(|cycle| beyond[state_on(cycle).index()])?;
            Some([earlier, later].map(|cycle| Cycle::along(machine, cycle)))
        };
        let opposed_cycles = in_order(&rising, &falling).or_else(|| {
            in_order(&falling, &rising).map(|[negative, positive]| [positive, negative])
        });
        Self { ranges: ranges(&falling, &rising), opposed_cycles }
    }
}
