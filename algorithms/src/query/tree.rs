//! How each name of a join is matched. A join tree knows nothing of labels or weights.
//!
//! Operands and the names that they share form a graph. A fixed name is no part of it, since each of
//! its tapes reads the string by itself. An acyclic operand with a name on a cycle *leads*: the other
//! tapes of its names read what it has read, so those names leave the graph too. What remains is cut
//! into trees, and each tape that was cut off is matched afterwards, with a verdict.

use super::{Query, TapeId};

/// How the tapes of a name come to hold one string.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// It has one tape.
    Private,
    /// Each tape has a position in a given string.
    Fixed,
    /// All tapes read each symbol in one move.
    Synchronous,
    /// A leader reads it, and each tape has a leftover of what it has yet to read.
    Led,
}

/// Operands that take turns with others as one: a leader, or a tree.
#[derive(Clone, Debug)]
pub(crate) struct Group {
    /// In a tree, each shares one synchronous name with those before it.
    pub members: Vec<usize>,
    pub is_leader: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct JoinTree {
    /// The query, in which each tape that was cut off has a name of its own.
    pub query: Query,
    pub roles: Vec<Role>,
    /// Leaders first.
    pub groups: Vec<Group>,
    /// Pairs of names that have still to be made equal.
    pub deferred: Vec<[usize; 2]>,
}

/// What a join tree needs to know of the machines.
pub(crate) trait Facts {
    fn is_acyclic(&self, operand: usize) -> bool;
    fn has_unknown_symbols(&self, tape: TapeId) -> bool;
    /// The mean number of arcs at a state.
    fn width(&self, operand: usize) -> usize;
    /// How many pairs of arcs agree on two tapes.
    fn matching_arcs(&self, tapes: [TapeId; 2]) -> u64;
}

impl JoinTree {
    /// Where a cycle must be cut, the names that let the fewest arcs through stay synchronous. A
    /// `variant` above 0 gives another name the first place.
    pub fn new(mut query: Query, facts: &dyn Facts, variant: usize) -> Self {
        let (tapes, is_cyclic) = (query.tapes(), query.cyclic_names());
        let role = |(tapes, &is_fixed): (&Vec<TapeId>, &bool)| match tapes.len() {
            _ if is_fixed => Role::Fixed,
            1 => Role::Private,
            _ => Role::Synchronous,
        };
        let mut roles: Vec<Role> = tapes.iter().zip(&query.is_fixed).map(role).collect();

        // A leftover cannot remember an unknown symbol, so a leader shares none.
        let leads = |&operand: &usize| {
            let names = &query.operands[operand];
            let shares_unknown = |(&name, tape): (&usize, usize)| {
                roles[name] == Role::Synchronous
                    && facts.has_unknown_symbols(TapeId { operand, tape })
            };
            names.iter().any(|&name| is_cyclic[name])
                && facts.is_acyclic(operand)
                && !names.iter().zip(0..).any(shares_unknown)
        };
        let leaders: Vec<usize> = (0..query.operands.len()).filter(leads).collect();
        for &name in leaders.iter().flat_map(|&leader| &query.operands[leader]) {
            if roles[name] == Role::Synchronous {
                roles[name] = Role::Led;
            }
        }

        let mut order: Vec<usize> =
            (0..roles.len()).filter(|&name| roles[name] == Role::Synchronous).collect();
        order.sort_by_cached_key(|&name| match is_cyclic[name] {
            true => (false, facts.matching_arcs([tapes[name][0], tapes[name][1]])),
            false => (true, 0),
        });
        if variant < order.len() {
            order[..=variant].rotate_right(1);
        }
        let deferred = cut_cycles(&mut query, &order);
        roles.resize(query.names.len(), Role::Private);
        for (role, tapes) in roles.iter_mut().zip(query.tapes()) {
            if *role == Role::Synchronous && tapes.len() == 1 {
                *role = Role::Private;
            }
        }

        let leader = |&operand: &usize| Group { members: vec![operand], is_leader: true };
        let mut tree =
            Self { query, roles, groups: leaders.iter().map(leader).collect(), deferred };
        tree.add_trees(facts);
        tree
    }

    /// Roots each tree at a narrow operand, and if possible at one whose symbols are given.
    fn add_trees(&mut self, facts: &dyn Facts) {
        let Self { query, roles, groups, .. } = self;
        let (tapes, mut is_placed) = (query.tapes(), vec![false; query.operands.len()]);
        groups.iter().for_each(|leader| is_placed[leader.members[0]] = true);
        let is_given = |&name: &usize| matches!(roles[name], Role::Fixed | Role::Led);
        let cost = |&operand: &usize| {
            (!query.operands[operand].iter().any(is_given), facts.width(operand))
        };
        while let Some(root) = (0..is_placed.len()).filter(|&at| !is_placed[at]).min_by_key(cost) {
            let (mut members, mut next) = (vec![root], 0);
            is_placed[root] = true;
            while let Some(&member) = members.get(next) {
                next += 1;
                let links =
                    query.operands[member].iter().filter(|&&name| roles[name] == Role::Synchronous);
                for neighbour in links.flat_map(|&name| &tapes[name]) {
                    if !std::mem::replace(&mut is_placed[neighbour.operand], true) {
                        members.push(neighbour.operand);
                    }
                }
            }
            groups.push(Group { members, is_leader: false });
        }
    }
}

/// Takes the names in this order, and detaches each tape that would close a cycle.
fn cut_cycles(query: &mut Query, order: &[usize]) -> Vec<[usize; 2]> {
    let (tapes, mut deferred) = (query.tapes(), Vec::new());
    let mut trees: Vec<usize> = (0..query.operands.len()).collect();
    for &name in order {
        let own = trees[tapes[name][0].operand];
        for &tape in &tapes[name][1..] {
            match trees[tape.operand] {
                other if other == own => deferred.push([name, query.detach(tape)]),
                other => {
                    trees.iter_mut().filter(|tree| **tree == other).for_each(|tree| *tree = own)
                }
            }
        }
    }
    deferred
}
