//! Rows as numbers of strings, and the search for rows that agree.

use smallvec::SmallVec;
use wmta_core::Result;
use wmta_core::internal::{Budget, checkpoint};

use super::Buckets;

/// An operand's tape, with a number for each row's string. Equal strings of one name have one number.
pub(super) struct Column {
    name: usize,
    values: Vec<u32>,
    by_value: Buckets,
}

impl Column {
    /// The name's values are below `count`.
    pub fn new(name: usize, values: Vec<u32>, count: usize) -> Self {
        Self { name, by_value: Buckets::new(&values, count), values }
    }

    /// The rows that have a value, or all.
    fn rows_with(&self, value: Option<u32>) -> &[u32] {
        let rows = &self.by_value.rows;
        value.map_or(rows, |value| &rows[self.by_value.range(value)])
    }
}

/// Each choice of a row for each table that gives each name one value; unless there are more than
/// `most`. Every table has a column.
pub(super) fn matches(
    tables: &[Vec<Column>],
    most: usize,
    budget: Budget,
) -> Result<Option<Vec<u32>>> {
    let names = tables.iter().flatten().map(|column| column.name + 1).max().unwrap_or(0);
    let (values, rows) = (vec![None; names], vec![None; tables.len()]);
    let mut search = Search { tables, values, rows, tried: 0, budget, most, found: Vec::new() };
    Ok(search.extend()?.then_some(search.found))
}

struct Search<'a> {
    tables: &'a [Vec<Column>],
    values: Vec<Option<u32>>,
    rows: Vec<Option<u32>>,
    tried: usize,
    budget: Budget,
    most: usize,
    found: Vec<u32>,
}

impl Search<'_> {
    /// Tries each way to give the remaining operands a row, and tells whether to go on.
    fn extend(&mut self) -> Result<bool> {
        let tables = self.tables;
        let open = tables.iter().zip(0..).filter(|&(_, operand)| self.rows[operand].is_none());
        let columns =
            open.flat_map(|(table, operand)| table.iter().map(move |column| (operand, column)));
        let choices = columns
            .map(|(operand, column)| (operand, column, column.rows_with(self.values[column.name])));
        let Some((operand, chosen, rows)) = choices.min_by_key(|(.., rows)| rows.len()) else {
            self.found.extend(self.rows.iter().flatten());
            return Ok(self.found.len() <= self.most.saturating_mul(tables.len()));
        };
        let before: SmallVec<[Option<u32>; 8]> = SmallVec::from_slice(&self.values);
        // What the rows were found by need not be read again, at the cost of a cache miss.
        let is_open =
            |column: &&Column| !std::ptr::eq(*column, chosen) || before[column.name].is_none();
        for &row in rows {
            self.tried += 1;
            checkpoint(self.tried)?;
            self.budget.check_work(self.tried, "rows tried")?;
            let mut cells = tables[operand]
                .iter()
                .filter(is_open)
                .map(|column| (column.name, column.values[row as usize]));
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
