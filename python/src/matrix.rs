//! Edit distances and kernels. A matrix crosses to Python as the bytes of its `f64`s, row by row.

use pyo3::prelude::*;
use pyo3::types::PyBytes;
use wmta::Context;
use wmta::edit_distance::Costs;
use wmta::runtime::{Comparison, Item, Items};

use crate::call::{Settings, call, call_on_threads, context};
use crate::errors::tokens_named;
use crate::machine::Machine;

#[derive(FromPyObject)]
pub enum Given<'py> {
    Text(String),
    Lattice(PyRef<'py, Machine>),
}

/// The rows, the columns if they are others, and how texts are cut.
type Lists<'py> = (Vec<Given<'py>>, Option<Vec<Given<'py>>>, Vec<String>);

/// What makes the items without the GIL.
fn items(
    (rows, columns, tokens): Lists<'_>,
) -> impl FnOnce(&mut Context) -> wmta::Result<Items> + use<> {
    let item = |given: Given<'_>| match given {
        Given::Text(text) => Item::Text { text, name: None },
        Given::Lattice(machine) => Item::Lattice(machine.0.clone()),
    };
    let list = |items: Vec<Given<'_>>| items.into_iter().map(item).collect();
    let (rows, columns) = (list(rows), columns.map(list));
    move |context| Items::of(rows, columns, &tokens_named(&tokens)?, context)
}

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
    lists: Lists<'_>,
    settings: Settings,
    measure: impl FnOnce(&Items, &Context) -> wmta::Result<Comparison> + Send,
) -> PyResult<Bound<'py, PyBytes>> {
    let (items, mut values) = (items(lists), Vec::new());
    call_on_threads(py, &mut context(settings), |context| {
        measure(&items(context)?, context)?.for_each_row(&mut |_, row| {
            values.extend_from_slice(row);
            Ok(())
        })
    })?;
    Ok(as_bytes(py, &values))
}

#[pyfunction]
pub fn edit_distances<'py>(
    py: Python<'py>,
    lists: Lists<'_>,
    prices: Prices,
    settings: Settings,
) -> PyResult<Bound<'py, PyBytes>> {
    matrix(py, lists, settings, |items, context| {
        Comparison::edit_distance(items, costs(prices)?, context)
    })
}

#[pyfunction]
pub fn kernels<'py>(
    py: Python<'py>,
    lists: Lists<'_>,
    order: usize,
    normalize: bool,
    settings: Settings,
) -> PyResult<Bound<'py, PyBytes>> {
    matrix(py, lists, settings, |items, context| {
        Comparison::kernel(items, order, normalize, context)
    })
}

type Edit = (Vec<String>, Vec<String>, f64);

#[pyfunction]
pub fn align(
    py: Python<'_>,
    lists: Lists<'_>,
    prices: Prices,
    settings: Settings,
) -> PyResult<(Vec<Edit>, f64)> {
    let items = items(lists);
    call(py, &mut context(settings), |context| {
        let alignment =
            Comparison::edit_distance(&items(context)?, costs(prices)?, context)?.align(0, 0)?;
        Ok((
            alignment.edits.into_iter().map(|edit| (edit.from, edit.to, edit.cost)).collect(),
            alignment.distance,
        ))
    })
}
