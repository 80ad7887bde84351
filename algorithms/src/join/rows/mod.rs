//! Finite lists, such as dictionaries, joined as a database joins tables.
//!
//! Symbol by symbol, a join would pair all rows that begin alike. Here each string gets a
//! number, and each step extends a partial row by the operand that has the fewest rows to offer. For
//! a triangle of n rows that takes O(n^1.5) time at worst, and mostly O(n).

mod index;
mod prefix_tree;
mod tables;
mod unfolding;

use wmta_core::internal::Budget;
use wmta_core::semiring::Commutative;
use wmta_core::{Alphabet, Limits, Result, Wmta};

use super::engine::SymbolMap;
use super::plan::{Query, TapeId};
pub(crate) use index::RowIndex;
use tables::Tables;
use unfolding::Rows;

/// A result with more rows than this for each row of the operands is no list. It shares so much that
/// the general engine, which keeps the sharing, does better.
const MAX_GROWTH: usize = 8;

/// The arcs of a list for which rows gain nothing.
const SHORT_LIST: usize = 256;

pub(super) fn may_be_list<W: Commutative>(machine: &Wmta<W>) -> bool {
    !machine.is_open() && machine.is_acyclic()
}

/// Whether it has several tapes on which its rows part, and so many rows that those which begin alike
/// matter. A machine with more paths than arcs shares suffixes, which its rows would lose.
fn is_long_list<W: Commutative>(machine: &Wmta<W>) -> bool {
    machine.tapes() > 1
        && machine.arc_count() > SHORT_LIST
        && may_be_list(machine)
        && path_count(machine).is_some_and(|paths| paths as usize <= machine.arc_count())
}

/// The number of paths, up to `u32::MAX`; or `None` if there is a cycle.
fn path_count<W: Commutative>(machine: &Wmta<W>) -> Option<u32> {
    let (graph, mut paths) = (machine.graph(), vec![0; machine.state_count()]);
    for state in graph.topological_order()?.into_iter().rev() {
        let onward = graph.successors(state).iter().map(|target| paths[target.index()]);
        let own = u32::from(!machine.final_weight(state).is_zero());
        paths[state.index()] = onward.fold(own, u32::saturating_add);
    }
    let from_starts = machine.initial_states().iter().map(|(state, _)| paths[state.index()]);
    Some(from_starts.fold(0, u32::saturating_add))
}

/// The trimmed join, if rows that begin alike would multiply symbol by symbol: on a cycle, where three
/// tapes share a name, and where two long lists do. `None` if not, or if an operand or the result is no list.
pub(super) fn join<W: Commutative>(
    query: &Query,
    machines: &[Wmta<W>],
    limits: Limits,
) -> Result<Option<Wmta<W>>> {
    let tapes = query.tapes();
    let joins_long_lists = |tapes: &Vec<TapeId>| {
        tapes.len() == 2 && tapes.iter().all(|id| is_long_list(&machines[id.operand]))
    };
    if query.is_fixed.contains(&true) {
        Ok(None)
    } else if tapes.iter().any(|tapes| tapes.len() > 2) || query.cyclic_names().contains(&true) {
        by_hashing(query, machines, limits)
    } else if tapes.iter().any(joins_long_lists) {
        // The result of a tree may yet fit the limits with its suffixes shared.
        by_hashing(query, machines, limits)
            .or_else(|error| if error.is_limit() { Ok(None) } else { Err(error) })
    } else {
        Ok(None)
    }
}

fn by_hashing<W: Commutative>(
    query: &Query,
    machines: &[Wmta<W>],
    limits: Limits,
) -> Result<Option<Wmta<W>>> {
    let tapes = query.tapes();
    let first_tapes = tapes.iter().map(|tapes| tapes[0]);
    let alphabets: Vec<&Alphabet> =
        first_tapes.map(|id| &machines[id.operand].alphabets()[id.tape]).collect();
    let (mut lists, mut weights, mut most) = (Vec::new(), Vec::new(), 0);
    for (machine, names) in machines.iter().zip(&query.operands) {
        let maps = names
            .iter()
            .zip(0..)
            .map(|(&name, tape)| SymbolMap::new(machine, tape, alphabets[name]));
        let Some((mut rows, mut own)) = Rows::of(machine, &maps.collect::<Result<Vec<_>>>()?)?
        else {
            return Ok(None);
        };
        most += MAX_GROWTH * own.len();
        let is_unused = |name: &usize| tapes[*name].len() == 1 && !query.kept.contains(name);
        if names.iter().any(is_unused) {
            own = rows.forget(&Vec::from_iter(names.iter().map(is_unused)), &own);
        }
        lists.push(rows);
        weights.push(own);
    }

    let (mut cells, mut products) = (Vec::new(), Vec::new());
    let is_whole = Tables::new(query, &lists).for_each_match(
        Budget::new(limits, 0, 1),
        &mut |string, rows| {
            cells.extend(query.kept.iter().map(|&name| string(name)));
            let own = rows.iter().zip(&weights).filter_map(|(&row, own)| Some(own[row? as usize]));
            products.push(own.fold(W::one(), |all, own| all * own));
            products.len() <= most
        },
    )?;
    let alphabets = query.kept.iter().map(|&name| alphabets[name].clone()).collect();
    is_whole.then(|| prefix_tree::of_rows(&cells, &products, alphabets, limits)).transpose()
}
