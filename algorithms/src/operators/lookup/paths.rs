//! The paths that read a string, with all their tapes and arc by arc, copied off the trellis.

use wmta_core::internal::{Assembler, Budget, sort};
use wmta_core::semiring::Commutative;
use wmta_core::{Limits, StateId, Wmta};

use super::Reading;
use super::lattice::Steps;
use crate::operators::Attempt;
use crate::operators::trellis::{Edge, Moves, Node, Trellis};

/// A node that lies on none of the paths.
const UNUSED: u32 = u32::MAX;

/// The trim machine of all paths, or of those that tie for the best. The machine is closed and has no special arcs.
pub(super) fn copied<W: Commutative>(
    reading: &Reading<'_, W>,
    only_best: bool,
    limits: Limits,
) -> Attempt<Wmta<W>> {
    let budget = Budget::new(limits, 2 * size_of::<Node<W>>(), 3 * size_of::<Edge>());
    let (mut steps, mut trellis) = (Steps::new(reading), Trellis::new());
    trellis.fill(&mut steps, (None, f64::INFINITY), budget)?;

    let (nodes, last) = (&trellis.nodes, trellis.nodes.len() as u32 - 1);
    let is_kept = |edge: &&Edge| {
        let [before, after] = [edge.source, edge.target].map(|it| nodes[it as usize].distance);
        !only_best || crate::search::ties(before * steps.score(edge.place).0, after)
    };
    let (mut numbers, mut pending, mut edges) = (vec![UNUSED; nodes.len()], vec![last], Vec::new());
    while let Some(node) = pending.pop() {
        for edge in trellis.edges_into(node as usize).filter(is_kept) {
            edges.push(*edge);
            if std::mem::replace(&mut numbers[edge.source as usize], 0) == UNUSED {
                pending.push(edge.source);
            }
        }
    }
    // The first node and the last are no states.
    numbers[1..].iter_mut().filter(|it| **it != UNUSED).zip(0..).for_each(|(it, new)| *it = new);
    sort::sort_by_key(&mut edges, |edge| u64::from(edge.source) << 32 | u64::from(edge.place));

    let (machine, state) = (reading.machine, |node: u32| StateId::new(numbers[node as usize]));
    let mut result = Assembler::new(machine.alphabets().to_vec(), Budget::unlimited())?;
    result.reserve(edges.len(), edges.len());
    for leaving in edges.chunk_by(|a, b| a.source == b.source) {
        let mut final_weight = W::zero();
        for &Edge { source, target, place, .. } in leaving {
            let weight = steps.score(place).0;
            if source == 0 {
                result.add_initial(state(target), weight);
            } else if target == last {
                final_weight = weight;
            } else {
                let arc = machine.arc_list().get(place as usize);
                result.arcs().push(state(target), weight, |tape| arc.label(tape));
            }
        }
        if leaving[0].source != 0 {
            result.end_state(final_weight)?;
        }
    }
    Ok(result.finish()?)
}
