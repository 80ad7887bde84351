//! Finite lists, such as dictionaries, joined as a database joins tables.
//!
//! Symbol by symbol, a join would pair all rows that begin alike. Here each string gets a
//! number, and each step extends a partial row by the operand that has the fewest rows to offer. For
//! a triangle of n rows that takes O(n^1.5) time at worst, and mostly that of sorting them.

use wmta_core::internal::{Budget, Cells, RowOrder};
use wmta_core::semiring::Commutative;
use wmta_core::{Alphabet, Limits, Result, Wmta};

use super::search::{self, Column};
use super::{Rows, is_long_list};
use crate::query::{Operand, Query, TapeId};
use crate::support::symbol_map::SymbolMap;

/// A result with more rows than this for each row of the operands is no list. It shares so much that
/// the general engine, which keeps the sharing, does better.
const MAX_GROWTH: usize = 8;

/// The trimmed join, if rows that begin alike would multiply symbol by symbol: on a cycle, where three
/// tapes share a name, and where two long lists do. No name is fixed. `None` if not, or if an operand or the result is no list.
pub(crate) fn join<W: Commutative>(
    query: &Query,
    machines: &[Wmta<W>],
    limits: Limits,
) -> Result<Option<Wmta<W>>> {
    let tapes = query.tapes();
    let has_parting_rows = |machine: &Wmta<W>| machine.tapes() > 1 && is_long_list(machine);
    let joins_long_lists = |tapes: &Vec<TapeId>| {
        tapes.len() == 2 && tapes.iter().all(|id| has_parting_rows(&machines[id.operand]))
    };
    let by_rows = || by_rows(query, &tapes, machines, limits);
    if tapes.iter().any(|tapes| tapes.len() > 2) || query.cyclic_names().contains(&true) {
        by_rows()
    } else if tapes.iter().any(joins_long_lists) {
        // The result of a tree may yet fit the limits with its suffixes shared.
        by_rows().or_else(|error| if error.is_limit() { Ok(None) } else { Err(error) })
    } else {
        Ok(None)
    }
}

/// `tapes` has those of each name.
fn by_rows<W: Commutative>(
    query: &Query,
    tapes: &[Vec<TapeId>],
    machines: &[Wmta<W>],
    limits: Limits,
) -> Result<Option<Wmta<W>>> {
    let alphabet = |name: usize| &machines[tapes[name][0].operand].alphabets()[tapes[name][0].tape];
    let is_unused = |name: &usize| tapes[*name].len() == 1 && !query.kept.contains(name);
    let (mut lists, mut most) = (Vec::new(), 0);
    for (machine, names) in machines.iter().zip(&query.operands) {
        let Some(mut rows) = rows_in(machine, names.iter().map(|&name| alphabet(name)))? else {
            return Ok(None);
        };
        most += MAX_GROWTH * rows.len();
        // Otherwise each row would be paired with every match, only to be added up afterwards.
        if names.iter().any(is_unused) {
            rows.forget(&Vec::from_iter(names.iter().map(is_unused)))?;
        }
        lists.push(rows);
    }
    let budget = Budget::new(limits, 0, 1);
    let Some(found) = search::matches(&tables(tapes, &lists)?, most, budget)? else {
        return Ok(None);
    };

    let (found, kept) = (found.chunks(lists.len()), query.kept.iter().map(|&name| tapes[name][0]));
    let (mut strings, mut weights) = (Vec::with_capacity(found.len() * kept.len()), Vec::new());
    for rows in found {
        let string = |id: TapeId| lists[id.operand].string(rows[id.operand] as usize, id.tape);
        strings.extend(kept.clone().map(string));
        let own = rows.iter().zip(&lists).map(|(&row, list)| list.weights[row as usize]);
        weights.push(own.fold(W::one(), |all, own| all * own));
    }
    let largest = kept.map(|id| lists[id.operand].largest_label(id.tape)).max();
    let cells = Cells::new(strings, query.kept.len(), largest.unwrap_or_default());
    let operands = Vec::from_iter(machines.iter().cloned().map(Operand::stored));
    let named = query.named_tapes(&operands);
    let kept = |&name: &usize| alphabet(name).clone().with_tokens(named.tokens(name));
    let alphabets = query.kept.iter().map(kept).collect();
    let budget = Budget::for_machine::<W>(limits, query.kept.len(), 0);
    cells.prefix_tree(weights, alphabets, budget)?.finish_trimmed().map(Some)
}

/// The rows that can be spelt in these alphabets; unless the machine is no list.
fn rows_in<'a, W: Commutative>(
    machine: &Wmta<W>,
    alphabets: impl Iterator<Item = &'a Alphabet>,
) -> Result<Option<Rows<W>>> {
    let maps = alphabets.enumerate().map(|(tape, name)| SymbolMap::to_name(machine, tape, name));
    let maps = maps.collect::<Result<Vec<_>>>()?;
    let new_labels = maps.iter().map(SymbolMap::rightwards);
    Rows::of(machine, &Vec::from_iter(new_labels), usize::MAX)
}

/// For each operand, a column for each name that is on several tapes. A string's number is the place
/// where it first stands among those of its name.
fn tables<W: Commutative>(tapes: &[Vec<TapeId>], lists: &[Rows<W>]) -> Result<Vec<Vec<Column>>> {
    let mut tables: Vec<Vec<Column>> = lists.iter().map(|_| Vec::new()).collect();
    for (name, tapes) in tapes.iter().enumerate().filter(|(_, tapes)| tapes.len() > 1) {
        let own = || tapes.iter().map(|id| (&lists[id.operand], id.tape));
        let mut strings = Vec::with_capacity(own().map(|(list, _)| list.len()).sum());
        for (list, tape) in own() {
            strings.extend((0..list.len()).map(|row| list.string(row, tape)));
        }
        let largest = own().map(|(list, tape)| list.largest_label(tape)).max();
        let (count, cells) = (strings.len(), Cells::new(strings, 1, largest.unwrap_or_default()));
        let mut values = Vec::from_iter(0..count as u32);
        for (place, first) in cells.sort(RowOrder::TapeByTape)?.repeats {
            values[place as usize] = first;
        }
        for id in tapes {
            let own = values.drain(..lists[id.operand].len()).collect();
            tables[id.operand].push(Column::new(name, own, count));
        }
    }
    // An operand that shares no name gets one of its own, which all its rows agree on.
    for ((table, list), name) in tables.iter_mut().zip(lists).zip(tapes.len()..) {
        if table.is_empty() {
            table.push(Column::new(name, vec![0; list.len()], 1));
        }
    }
    Ok(tables)
}
