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

/// Whether rows that begin alike would multiply, symbol by symbol: on a cycle, and where three tapes share a name.
pub(super) fn suit(query: &Query) -> bool {
    let is_star = query.tapes().iter().any(|tapes| tapes.len() > 2);
    !query.is_fixed.contains(&true) && (is_star || query.cyclic_names().contains(&true))
}

/// Whether they would multiply on any pattern: two long lists share a name, and each has another tape
/// on which its rows part. A short list multiplies the other's size by no more than its own.
pub(super) fn suit_by_size<W: Commutative>(query: &Query, machines: &[Wmta<W>]) -> bool {
    let is_long = |machine: &Wmta<W>| machine.tapes() > 1 && machine.arc_count() > SHORT_LIST;
    let long_on =
        |tapes: &Vec<TapeId>| tapes.iter().filter(|id| is_long(&machines[id.operand])).count();
    !query.is_fixed.contains(&true) && query.tapes().iter().any(|tapes| long_on(tapes) > 1)
}

/// The trimmed join of a query without fixed names, unless an operand or the result is no list.
pub(super) fn join<W: Commutative>(
    query: &Query,
    machines: &[Wmta<W>],
    limits: Limits,
) -> Result<Option<Wmta<W>>> {
    let first_tapes = query.tapes().into_iter().map(|tapes| tapes[0]);
    let alphabets: Vec<&Alphabet> =
        first_tapes.map(|id| &machines[id.operand].alphabets()[id.tape]).collect();
    let (mut lists, mut weights) = (Vec::new(), Vec::new());
    for (machine, names) in machines.iter().zip(&query.operands) {
        let maps = names
            .iter()
            .zip(0..)
            .map(|(&name, tape)| SymbolMap::new(machine, tape, alphabets[name]));
        let Some((rows, own)) = Rows::of(machine, &maps.collect::<Result<Vec<_>>>()?)? else {
            return Ok(None);
        };
        lists.push(rows);
        weights.push(own);
    }

    let most = MAX_GROWTH * weights.iter().map(Vec::len).sum::<usize>();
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
