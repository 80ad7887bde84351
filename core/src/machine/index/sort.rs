//! Putting the arcs of a state in order of their labels, in linear time where the ids allow.

use crate::Label;

/// The arcs in order of first and then second label, or `None` if they lie in that order.
/// Arcs with equal labels keep their order.
pub(super) fn order(first: &[Label], second: Option<&[Label]>) -> Option<Box<[u32]>> {
    let is_sorted = match second {
        None => first.is_sorted(),
        Some(second) => first.iter().zip(second).is_sorted(),
    };
    if is_sorted {
        return None;
    }
    let arcs = 0..first.len() as u32;
    Some(match second {
        None => sort_by_label(arcs, first),
        Some(second) => sort_by_label(sort_by_label(arcs, second).iter().copied(), first),
    })
}

fn sort_by_label(arcs: impl Iterator<Item = u32>, labels: &[Label]) -> Box<[u32]> {
    let greatest = labels.iter().max().map_or(0, |label| label.id() as usize);
    if greatest > 8 * labels.len() {
        let mut sorted: Box<[u32]> = arcs.collect();
        sorted.sort_by_key(|&arc| labels[arc as usize]);
        return sorted;
    }
    let mut next = vec![0u32; greatest + 2];
    labels.iter().for_each(|label| next[label.id() as usize + 1] += 1);
    (0..=greatest).for_each(|id| next[id + 1] += next[id]);
    let mut sorted = vec![0; labels.len()].into_boxed_slice();
    for arc in arcs {
        let place = &mut next[labels[arc as usize].id() as usize];
        sorted[*place as usize] = arc;
        *place += 1;
    }
    sorted
}
