//! Showing why a determinization did not end.

use rustc_hash::FxHashMap;
use wmta_core::internal::strings_along;
use wmta_core::semiring::Semiring;
use wmta_core::{Error, StateId};

use super::subsets::{Member, Subsets};

/// Looks along the way to the last subset for two that have the same states with other weights.
/// The string between them can be repeated, and moves the weights each time.
pub(super) fn explain<W: Semiring>(subsets: &Subsets<'_, W>) -> Option<Error> {
    let before = |&subset: &usize| Some(subsets.reached_by[subset.checked_sub(1)?].0 as usize);
    let mut way: Vec<usize> =
        std::iter::successors(Some(subsets.reached_by.len()), before).collect();
    way.reverse();
    let arcs: Vec<usize> =
        way[1..].iter().map(|&subset| subsets.reached_by[subset - 1].1 as usize).collect();

    let mut first_met: FxHashMap<Vec<StateId>, usize> = FxHashMap::default();
    let (earlier, later, [p, q]) =
        way.iter().enumerate().filter(|(_, subset)| **subset < subsets.len()).find_map(
            |(step, &subset)| {
                let earlier = *first_met
                    .entry(subsets.get(subset).iter().map(|member| member.state).collect())
                    .or_insert(step);
                Some((earlier, step, moved_apart(subsets.get(way[earlier]), subsets.get(subset))?))
            },
        )?;
    let [prefix, repeated] =
        [&arcs[..earlier], &arcs[earlier..later]].map(|arcs| strings_along(subsets.machine, arcs));
    Some(Error::Drifts(format!(
        "after {prefix}, each further {repeated} moves the weights of states {p} and {q} against each other \
         ({} new states were not enough)",
        subsets.len()
    )))
}

/// Two states whose weights stand in another ratio than before.
fn moved_apart<W: Semiring>(before: &[Member<W>], after: &[Member<W>]) -> Option<[StateId; 2]> {
    let (first_before, first_after) = (before.first()?, after.first()?);
    let mut others = before.iter().zip(after);
    let (other, _) = others.find(|(before, after)| {
        !(before.residual * first_after.residual).approx_eq(after.residual * first_before.residual)
    })?;
    Some([first_before.state, other.state])
}
