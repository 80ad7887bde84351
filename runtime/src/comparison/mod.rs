//! Matrices of edit distances and kernels, between lines of text or lattices.

mod alignment;
mod cost_file;
mod items;
mod libsvm;
mod lists;

use wmta_algorithms::edit_distance::{Costs, EditDistance};
use wmta_algorithms::kernel::{Kernel, normalized};
use wmta_algorithms::matrix::Matrix;
use wmta_core::internal::report_steps;
use wmta_core::semiring::{Real, Tropical};
use wmta_core::{Error, Result, Wmta};

pub use alignment::Alignment;
pub use items::{Item, Items};
pub use libsvm::LibsvmLabels;
pub use lists::ItemSource;

use crate::context::Context;
use crate::machine::Machine;
use crate::weight::BuiltIn;

/// A measure between each row and each column of some [`Items`].
///
/// # Examples
/// ```
/// use wmta_runtime::{Comparison, Context, ItemSource, Items};
///
/// let context = &mut Context::new();
/// let lines = ItemSource::Lines(Box::new("kitten\nsitting".as_bytes()), "words".into());
/// let items = Items::read(lines, None, &[], &Default::default(), context)?;
/// let mut rows = Vec::new();
/// let distances = Comparison::edit_distance(&items, Default::default(), context)?;
/// distances.for_each_row(&mut |_, row| Ok(rows.push(row.to_vec())))?;
/// assert_eq!(rows, [[0.0, 3.0], [3.0, 0.0]]);
/// # Ok::<(), wmta_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Comparison {
    /// In the semiring of the measure.
    items: Items,
    measure: Measure,
    cells: Matrix,
}

#[derive(Clone, Debug)]
enum Measure {
    EditDistance(EditDistance),
    /// If it is normalized, with the value for each row and each column with itself.
    Kernel(Kernel, Option<[Vec<f64>; 2]>),
}

impl Comparison {
    /// The [edit distance](EditDistance), to which lattices add their own costs. The plan that the context may
    /// show is that of the first row and the last column.
    ///
    /// # Errors
    /// If an item's weights cannot be costs.
    pub fn edit_distance(items: &Items, costs: Costs, context: &Context) -> Result<Self> {
        let cells = cells(items, costs.is_symmetric());
        let (items, distance) =
            (items.converted::<Tropical>()?, EditDistance::new(costs).limits(context.limits));
        if let Some((show, (x, y))) =
            context.show_plan.zip(items.all().next().zip(items.all().last()))
        {
            distance.clone().show_plan(show).between(x.typed()?, y.typed()?)?;
        }
        Ok(Self { items, measure: Measure::EditDistance(distance), cells })
    }

    /// The [n-gram kernel](Kernel) of an order. With `normalize`, each value is divided by the
    /// roots of its two items' values with themselves.
    ///
    /// # Errors
    /// As for [`Kernel::new`] and [`Kernel::between`].
    pub fn kernel(items: &Items, order: usize, normalize: bool, context: &Context) -> Result<Self> {
        let items = items.converted::<Real>()?;
        let kernel =
            Kernel::new(items.all().map(Machine::typed).collect::<Result<Vec<_>>>()?, order)?
                .limits(context.limits);
        let norms = || -> Result<[Vec<f64>; 2]> {
            let rows = with_themselves(&kernel, &items.rows)?;
            let columns = items
                .other_columns
                .as_ref()
                .map_or_else(|| Ok(rows.clone()), |columns| with_themselves(&kernel, columns))?;
            Ok([rows, columns])
        };
        let norms = normalize.then(norms).transpose()?;
        Ok(Self { cells: cells(&items, true), measure: Measure::Kernel(kernel, norms), items })
    }

    /// One of `parts` runs of rows, counting from 0. In order they are the whole matrix.
    #[must_use]
    pub fn shard(self, part: usize, parts: usize) -> Self {
        Self { cells: self.cells.shard(part, parts), ..self }
    }

    /// The rows that will be computed.
    pub fn rows(&self) -> std::ops::Range<usize> {
        self.cells.rows()
    }

    /// Computes the cells on every core, and gives `take` each row in order as it is ready.
    ///
    /// # Errors
    /// The first error of the measure, which names its pair, or that of `take`.
    pub fn for_each_row(&self, take: &mut dyn FnMut(usize, &[f64]) -> Result<()>) -> Result<()> {
        for_each_row(&self.cells, &|row, column| self.cell(row, column), take)
    }

    /// The edits of a cheapest way from the item of a row to that of a column.
    ///
    /// # Errors
    /// If the measure is no edit distance or the cell does not exist, and as for [`EditDistance::align`].
    pub fn align(&self, row: usize, column: usize) -> Result<Alignment> {
        let Measure::EditDistance(distance) = &self.measure else {
            return Err(Error::Invalid("only an edit distance has an alignment".into()));
        };
        self.on_pair(row, column, |x, y| {
            Ok(Alignment {
                edits: distance.align(x, y)?.unwrap_or_default(),
                distance: distance.between(x, y)?,
            })
        })
    }

    fn cell(&self, row: usize, column: usize) -> Result<f64> {
        match &self.measure {
            Measure::EditDistance(distance) => {
                self.on_pair(row, column, |x, y| distance.between(x, y))
            }
            Measure::Kernel(kernel, norms) => {
                let value = self.on_pair(row, column, |x, y| kernel.between(x, y))?;
                Ok(norms.as_ref().map_or(value, |[rows, columns]| {
                    normalized(value, [rows[row], columns[column]])
                }))
            }
        }
    }

    /// Runs a measure on the pair of a cell, and names the pair in its error.
    fn on_pair<W: BuiltIn, T>(
        &self,
        row: usize,
        column: usize,
        measure: impl Fn(&Wmta<W>, &Wmta<W>) -> Result<T>,
    ) -> Result<T> {
        let (Some(x), Some(y)) = (self.items.rows.get(row), self.items.columns().get(column))
        else {
            return Err(Error::Invalid("the matrix has no such cell".into()));
        };
        let [first, second] = [x, y].map(|item| item.name().unwrap_or_default());
        measure(x.typed()?, y.typed()?)
            .map_err(|error| error.about(format_args!("{first} against {second}")))
    }
}

fn cells(items: &Items, measure_is_symmetric: bool) -> Matrix {
    match items.other_columns {
        None if measure_is_symmetric => Matrix::symmetric(items.rows.len()),
        _ => Matrix::new(items.rows.len(), items.columns().len()),
    }
}

/// Not generic, so that the parallel loop is compiled once.
fn for_each_row(
    cells: &Matrix,
    cell: &(dyn Fn(usize, usize) -> Result<f64> + Sync),
    take: &mut dyn FnMut(usize, &[f64]) -> Result<()>,
) -> Result<()> {
    // A pair of short strings takes too few steps to report them.
    cells.for_each_row(cell, |row, values| {
        report_steps(values.len()).and_then(|()| take(row, values))
    })
}

fn with_themselves(kernel: &Kernel, items: &[Machine]) -> Result<Vec<f64>> {
    let value = |at: usize, _| {
        let item = items[at].typed()?;
        kernel
            .between(item, item)
            .map_err(|error| error.about(items[at].name().unwrap_or_default()))
    };
    let mut values = Vec::new();
    for_each_row(&Matrix::new(items.len(), 1), &value, &mut |_, row| {
        values.extend_from_slice(row);
        Ok(())
    })?;
    Ok(values)
}
