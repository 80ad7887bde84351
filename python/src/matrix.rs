//! Edit distances and kernels. A matrix crosses to Python as the bytes of its `f64`s, row by row.

use pyo3::prelude::*;
use pyo3::types::PyBytes;
use wmta::Context;
use wmta::edit_distance::Costs;
use wmta::runtime::{Comparison, Items};

use crate::call::{Settings, call, call_on_threads, context};
use crate::machine::{Machine, inner};

type Machines<'py> = Vec<PyRef<'py, Machine>>;

/// What a symbol becomes and at what cost, with "" for none; and the cost of a transposition.
type Prices = (Vec<(String, String, f64)>, f64);

fn costs((listed, transposition): Prices) -> wmta::Result<Costs> {
    listed
        .iter()
        .try_fold(Costs::new().with_transpositions(transposition)?, |costs, (from, to, cost)| {
            costs.with(from, to, *cost)
        })
}

pub fn as_bytes<'py>(py: Python<'py>, values: &[f64]) -> Bound<'py, PyBytes> {
    PyBytes::new(py, &Vec::from_iter(values.iter().flat_map(|value| value.to_ne_bytes())))
}

fn matrix<'py>(
    py: Python<'py>,
    (rows, columns): (Machines<'_>, Option<Machines<'_>>),
    settings: Settings,
    measure: impl FnOnce(&Items, &Context) -> wmta::Result<Comparison> + Send,
) -> PyResult<Bound<'py, PyBytes>> {
    let (rows, columns, mut values) = (inner(&rows), columns.as_deref().map(inner), Vec::new());
    call_on_threads(py, &mut context(settings), |context| {
        measure(&Items::new(rows, columns)?, context)?.for_each_row(&mut |_, row| {
            values.extend_from_slice(row);
            Ok(())
        })
    })?;
    Ok(as_bytes(py, &values))
}

#[pyfunction]
pub fn edit_distances<'py>(
    py: Python<'py>,
    items: (Machines<'_>, Option<Machines<'_>>),
    prices: Prices,
    settings: Settings,
) -> PyResult<Bound<'py, PyBytes>> {
    matrix(py, items, settings, |items, context| {
        Comparison::edit_distance(items, costs(prices)?, context)
    })
}

#[pyfunction]
pub fn kernels<'py>(
    py: Python<'py>,
    items: (Machines<'_>, Option<Machines<'_>>),
    order: usize,
    normalize: bool,
    settings: Settings,
) -> PyResult<Bound<'py, PyBytes>> {
    matrix(py, items, settings, |items, context| {
        Comparison::kernel(items, order, normalize, context)
    })
}

type Edit = (Vec<String>, Vec<String>, f64);

#[pyfunction]
pub fn align(
    py: Python<'_>,
    x: &Machine,
    y: &Machine,
    prices: Prices,
    settings: Settings,
) -> PyResult<(Vec<Edit>, f64)> {
    call(py, &mut context(settings), |context| {
        let items = Items::new(vec![x.0.clone()], Some(vec![y.0.clone()]))?;
        let alignment = Comparison::edit_distance(&items, costs(prices)?, context)?.align(0, 0)?;
        Ok((
            alignment.edits.into_iter().map(|edit| (edit.from, edit.to, edit.cost)).collect(),
            alignment.distance,
        ))
    })
}
