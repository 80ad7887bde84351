//! Finding the hidden name, and the operands that make its factors.

use wmta_core::semiring::Commutative;

use crate::query::{Operand, Query};

/// A factor's operands have at most so many tuples of states between them. Each is a row of a column.
const MOST_STATES: usize = 1 << 10;
/// Beyond this, the operands are a chain, and the general engine would recurse too deeply.
const MOST_OPERANDS: usize = 256;

pub(super) struct Split {
    pub name: usize,
    /// The operands of each.
    pub factors: Vec<Vec<usize>>,
    pub host: Vec<usize>,
}

impl Split {
    /// At the name that has the most factors, and of those the fewest operands in its host.
    pub fn best<W: Commutative>(
        query: &Query,
        operands: &[Operand<W>],
        is_total: bool,
    ) -> Option<Self> {
        let tapes = query.tapes();
        let is_hidden = |&name: &usize| !query.is_fixed[name] && tapes[name].len() > 1;
        let names = (0..tapes.len()).filter(is_hidden).filter(|_| operands.len() <= MOST_OPERANDS);
        let split = |name: usize| {
            let is_kept = |own: &usize| {
                *own != name && !query.is_fixed[*own] && !is_total && query.kept.contains(own)
            };
            let is_factor = |group: &Vec<usize>| {
                let machines = || group.iter().map(|&at| &operands[at].machine);
                let names = query.names_of(group);
                // Its strings, or a lattice behind a channel, keep its length in bounds.
                let is_anchored = names.iter().any(|&own| query.is_fixed[own])
                    || (group.len() > 1
                        && machines().any(|it| it.state_count() <= MOST_STATES && it.is_acyclic()));
                tapes[name].iter().filter(|id| group.contains(&id.operand)).count() == 1
                    && machines().map(|it| it.state_count()).fold(1, usize::saturating_mul)
                        <= MOST_STATES
                    && !names.iter().any(is_kept)
                    && is_anchored
            };
            let (factors, host): (Vec<_>, Vec<_>) =
                groups(query, name).into_iter().partition(is_factor);
            Self { name, factors, host: host.concat() }
        };
        let is_free = |split: &Self| split.factors.len() > 1 || !split.host.is_empty();
        let splits = names.map(split).filter(|split| !split.factors.is_empty() && is_free(split));
        splits.min_by_key(|split| (std::cmp::Reverse(split.factors.len()), split.host.len()))
    }
}

/// The operands that stay connected by their free names, without one.
fn groups(query: &Query, without: usize) -> Vec<Vec<usize>> {
    let (tapes, mut is_placed) = (query.tapes(), vec![false; query.operands.len()]);
    let mut groups = Vec::new();
    while let Some(first) = is_placed.iter().position(|&is_placed| !is_placed) {
        let (mut group, mut pending) = (Vec::new(), vec![first]);
        while let Some(operand) = pending.pop() {
            if !std::mem::replace(&mut is_placed[operand], true) {
                let links = query.operands[operand]
                    .iter()
                    .filter(|&&it| it != without && !query.is_fixed[it]);
                pending.extend(links.flat_map(|&name| &tapes[name]).map(|id| id.operand));
                group.push(operand);
            }
        }
        groups.push(group);
    }
    groups
}
