use wmta_core::semiring::{Semiring, Tropical, Zero};
use wmta_core::{Error, Result, Wmta};

use super::costs;
use crate::search::distance;
use crate::support::reweigh::{Part, reweigh};
use crate::support::weights::noise;

/// The arcs of the paths that cost at most `beam` more than the best, with their weights.
///
/// Every such path remains. So does a worse one that is made of their arcs. Unlike
/// [`within_beam`](crate::search::within_beam), it compares whole paths, and needs the whole machine.
///
/// # Errors
/// If the beam is negative, a cycle makes every path better, or the weights are no probabilities or costs.
///
/// # Examples
/// ```
/// use wmta_core::{Wmta, semiring::Tropical};
///
/// let machine: Wmta<Tropical> = "# wmta tapes=1\n0 1 a 1\n0 1 b 2.5\n0 1 c 4\n1".parse()?;
/// assert_eq!(wmta_algorithms::learn::prune(&machine, 2.0)?.arc_count(), 2);
/// # Ok::<(), wmta_core::Error>(())
/// ```
pub fn prune<W: Semiring>(machine: &Wmta<W>, beam: f64) -> Result<Wmta<W>> {
    if beam.is_nan() || beam < 0.0 {
        return Err(Error::Invalid(format!("a beam is a cost of 0 or more, not {beam}")));
    }
    let useful = machine.trim_in_place()?;
    let costs = costs(&useful)?.map_weights(|cost| Tropical::new(cost.value()))?;
    let (detours, before) = detours(&costs)?;
    let most = beam + noise(&costs);
    let pruned = reweigh(&useful, &|part, weight| {
        let detour = match part {
            Part::Initial(state) => {
                let starts = detours.initial_states();
                starts[starts.partition_point(|start| start.0 < state)].1
            }
            Part::Arc(source, arc) => {
                before[source.index()] * detours.arc_list().weights()[arc.position()]
            }
            Part::Final(state) => before[state.index()] * detours.final_weight(state),
        };
        if detour.value() <= most { weight } else { W::zero() }
    })?;
    Ok(pruned.trim())
}

/// What each part costs more than the best way on from where it begins, and the least sum of that up to
/// each state. Along the best path all of these are exactly 0, however its costs were rounded.
#[inline]
fn detours(costs: &Wmta<Tropical>) -> Result<(Wmta<Tropical>, Vec<Tropical>)> {
    let onward = distance::to_end(costs)?;
    let starts = costs.initial_states().iter();
    let best =
        starts.fold(Tropical::zero(), |best, &(state, cost)| best + cost * onward[state.index()]);
    let detours = reweigh(costs, &|part, cost| {
        let (through, least) = match part {
            Part::Initial(state) => (cost * onward[state.index()], best),
            Part::Arc(source, arc) => (cost * onward[arc.target().index()], onward[source.index()]),
            Part::Final(state) => (cost, onward[state.index()]),
        };
        Tropical::new((through.value() - least.value()).max(0.0))
    })?;
    let before = distance::from_start(&detours)?;
    Ok((detours, before))
}
