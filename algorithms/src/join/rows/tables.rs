//! Rows as numbers of strings, and the search for rows that agree.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;
use wmta_core::internal::{Budget, checkpoint};
use wmta_core::{Label, Result};

use super::unfolding::Rows;
use crate::join::plan::Query;

pub(super) struct Tables<'a> {
    /// For each name, its distinct strings.
    strings: Vec<Vec<&'a [Label]>>,
    tables: Vec<Vec<Column>>,
}

struct Column {
    name: usize,
    /// The number of each row's string.
    values: Vec<u32>,
    /// The rows in order of their values, and where those of each value begin.
    rows: Vec<u32>,
    starts: Vec<u32>,
}

/// Is given the string of any name and the row of each operand, and tells whether to go on.
type Found<'f, 'a> = &'f mut dyn FnMut(&dyn Fn(usize) -> &'a [Label], &[Option<u32>]) -> bool;

impl<'a> Tables<'a> {
    pub fn new(query: &Query, lists: &'a [Rows]) -> Self {
        let mut tables: Vec<Vec<Column>> = lists.iter().map(|_| Vec::new()).collect();
        let mut strings = Vec::new();
        for (name, tapes) in query.tapes().into_iter().enumerate() {
            let rows = lists[tapes[0].operand].len();
            let (mut distinct, mut ids) =
                (Vec::with_capacity(rows), HashTable::with_capacity(rows));
            let mut intern = |string: &'a [Label]| {
                let hash = |string: &[Label]| FxBuildHasher.hash_one(string);
                let entry = ids.entry(
                    hash(string),
                    |&id| distinct[id as usize] == string,
                    |&id| hash(distinct[id as usize]),
                );
                *entry
                    .or_insert_with(|| {
                        distinct.push(string);
                        distinct.len() as u32 - 1
                    })
                    .get()
            };
            let mut columns: Vec<Vec<u32>> = Vec::new();
            for id in &tapes {
                let list = &lists[id.operand];
                columns
                    .push((0..list.len()).map(|row| intern(list.string(row, id.tape))).collect());
            }
            for (id, values) in tapes.iter().zip(columns) {
                tables[id.operand].push(Column::new(name, values, distinct.len()));
            }
            strings.push(distinct);
        }
        Self { strings, tables }
    }

    /// Visits each choice of rows that gives each name one string. Returns whether it got to the end.
    pub fn for_each_match(&self, budget: Budget, found: Found<'_, 'a>) -> Result<bool> {
        let (values, rows) = (vec![None; self.strings.len()], vec![None; self.tables.len()]);
        Search { tables: self, values, rows, tried: 0, budget, found }.extend()
    }
}

impl Column {
    /// A counting sort, of values below `count`.
    fn new(name: usize, values: Vec<u32>, count: usize) -> Self {
        let (mut starts, mut rows) = (vec![0; count + 2], vec![0; values.len()]);
        values.iter().for_each(|&value| starts[value as usize + 2] += 1);
        (2..starts.len()).for_each(|at| starts[at] += starts[at - 1]);
        for (&value, row) in values.iter().zip(0..) {
            rows[starts[value as usize + 1] as usize] = row;
            starts[value as usize + 1] += 1;
        }
        Self { name, values, rows, starts }
    }

    /// The rows that have a value, or all.
    fn rows_with(&self, value: Option<u32>) -> &[u32] {
        let start = |value: u32| self.starts[value as usize] as usize;
        value.map_or(&self.rows, |value| &self.rows[start(value)..start(value + 1)])
    }
}

struct Search<'s, 'a> {
    tables: &'s Tables<'a>,
    values: Vec<Option<u32>>,
    rows: Vec<Option<u32>>,
    tried: usize,
    budget: Budget,
    found: Found<'s, 'a>,
}

impl Search<'_, '_> {
    /// Tries each way to give the remaining operands a row.
    fn extend(&mut self) -> Result<bool> {
        let Tables { strings, tables } = self.tables;
        let open = tables.iter().zip(0..).filter(|&(_, operand)| self.rows[operand].is_none());
        let columns =
            open.flat_map(|(table, operand)| table.iter().map(move |column| (operand, column)));
        let choices =
            columns.map(|(operand, column)| (operand, column.rows_with(self.values[column.name])));
        let Some((operand, rows)) = choices.min_by_key(|(_, rows)| rows.len()) else {
            let string =
                |name: usize| self.values[name].map_or(&[][..], |id| strings[name][id as usize]);
            return Ok((self.found)(&string, &self.rows));
        };
        let before: SmallVec<[Option<u32>; 8]> = SmallVec::from_slice(&self.values);
        for &row in rows {
            self.tried += 1;
            checkpoint(self.tried)?;
            self.budget.check_work(self.tried, "rows tried")?;
            let mut cells =
                tables[operand].iter().map(|column| (column.name, column.values[row as usize]));
            if cells.all(|(name, value)| *self.values[name].get_or_insert(value) == value) {
                self.rows[operand] = Some(row);
                if !self.extend()? {
                    return Ok(false);
                }
            }
            self.values.copy_from_slice(&before);
        }
        self.rows[operand] = None;
        Ok(true)
    }
}
