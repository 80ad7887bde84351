//! Matrices of a measure between items, computed on every core and handed over row by row.

use std::ops::Range;

use crate::support::threads::Threads;

/// Enough cells between two hand-overs to keep every core busy.
const CELLS_PER_THREAD: usize = 2048;
/// A symmetric matrix of more rows than this would hold a gigabyte of cells for later rows, so
/// there each cell is computed when it is due.
const MAX_MIRRORED_ROWS: usize = 20_000;

/// Which cells to compute.
///
/// A row has the same bits whatever the number of threads, and whichever other rows are asked for.
///
/// # Examples
/// ```
/// use wmta_algorithms::matrix::Matrix;
///
/// let mut rows = Vec::new();
/// let cell = |i: usize, j: usize| Ok::<_, wmta_core::Error>((i * j) as f64);
/// Matrix::symmetric(3).for_each_row(cell, |_, row| Ok(rows.push(row.to_vec())))?;
/// assert_eq!(rows[2], [0.0, 2.0, 4.0]);
/// # Ok::<(), wmta_core::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct Matrix {
    rows: Range<usize>,
    columns: usize,
    is_symmetric: bool,
}

impl Matrix {
    /// A matrix in which every cell is computed by itself.
    pub fn new(rows: usize, columns: usize) -> Self {
        Self { rows: 0..rows, columns, is_symmetric: false }
    }

    /// A square matrix in which each pair is computed once, with the lesser index first.
    pub fn symmetric(size: usize) -> Self {
        Self { is_symmetric: true, ..Self::new(size, size) }
    }

    /// One of `parts` runs of rows, counting from 0. In order they are the whole matrix, and a
    /// part that does not exist has no rows.
    pub fn shard(self, part: usize, parts: usize) -> Self {
        let boundary = |part: usize| {
            self.rows.start
                + (self.rows.len() as u128 * part.min(parts) as u128 / parts.max(1) as u128)
                    as usize
        };
        Self { rows: boundary(part)..boundary(part.saturating_add(1)), ..self }
    }

    /// The rows that will be computed.
    pub fn rows(&self) -> Range<usize> {
        self.rows.clone()
    }

    /// Computes `cell(row, column)` in parallel, and gives `take` each row in order as it is ready.
    ///
    /// Inside a pool of rayon's it uses that. Otherwise it starts a thread for each core, or as
    /// `RAYON_NUM_THREADS` says if that is fewer; and if they cannot start, it works alone.
    ///
    /// # Errors
    /// The first error of `cell` in the order of the rows, or that of `take`.
    pub fn for_each_row<E: Send>(
        &self,
        cell: impl Fn(usize, usize) -> Result<f64, E> + Sync,
        mut take: impl FnMut(usize, &[f64]) -> Result<(), E>,
    ) -> Result<(), E> {
        let first = self.rows.start;
        let mirrors = self.is_symmetric && self.rows.len() <= MAX_MIRRORED_ROWS;
        // The columns of a row that earlier rows have computed, and for each row what they found.
        let known = |row: usize| if mirrors { first..row } else { 0..0 };
        let mut mirrored: Vec<Vec<f64>> =
            vec![Vec::new(); if mirrors { self.rows.len() } else { 0 }];

        let threads = Threads::start();
        let (mut next, mut cells, mut values) = (first, Vec::new(), Vec::new());
        while next < self.rows.end {
            let start = next;
            cells.clear();
            while next < self.rows.end && cells.len() < CELLS_PER_THREAD * threads.count() {
                cells.extend(
                    (0..self.columns)
                        .filter(|column| !known(next).contains(column))
                        .map(|column| (next, column)),
                );
                next += 1;
            }
            let computed = threads.try_map(cells.len(), |number| match cells[number] {
                (row, column) if self.is_symmetric && column < row => cell(column, row),
                (row, column) => cell(row, column),
            });
            let mut computed = computed.into_iter();
            for row in start..next {
                values.clear();
                computed
                    .by_ref()
                    .take(self.columns - known(row).len())
                    .try_for_each(|value| value.map(|value| values.push(value)))?;
                if mirrors {
                    values.splice(first..first, std::mem::take(&mut mirrored[row - first]));
                    (row + 1..self.rows.end)
                        .for_each(|later| mirrored[later - first].push(values[later]));
                }
                take(row, &values)?;
            }
        }
        Ok(())
    }
}
