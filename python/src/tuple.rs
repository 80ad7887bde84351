//! Tuples and weights.

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyTuple;
use wmta::formats::SemiringName;
use wmta::runtime::Weight;
use wmta::semiring::{Boolean, One};
use wmta::{Error, Symbol};
use wmta_core::for_semiring;
use wmta_core::internal::text_of;

use crate::errors::OrRaise;

pub fn number(py: Python<'_>, weight: Weight) -> PyResult<Py<PyAny>> {
    match weight {
        Weight::Boolean(truth) => truth.into_py_any(py),
        Weight::Natural(count) => count.into_py_any(py),
        // Adding zero turns −0 into 0.
        other => (other.value() + 0.0).into_py_any(py),
    }
}

/// A weight as Python gives it.
#[derive(Clone, Copy, FromPyObject)]
pub enum Number {
    Whole(u64),
    Fraction(f64),
}

/// The weight that a number stands for, or without one the semiring's one.
pub fn weight(semiring: SemiringName, number: Option<Number>) -> wmta::Result<Weight> {
    let text = match number {
        None => return Ok(for_semiring!(semiring, W => W::one().into())),
        Some(Number::Whole(whole)) => whole.to_string(),
        Some(Number::Fraction(fraction)) => fraction.to_string(),
    };
    for_semiring!(semiring, W => text.parse::<W>().map(Weight::from))
        .map_err(|error| Error::Invalid(error.to_string()))
}

pub fn symbol(py: Python<'_>, symbol: Symbol<'_>) -> PyResult<Py<PyAny>> {
    match symbol {
        Symbol::Known(name) => name.into_py_any(py),
        Symbol::Unknown(number) => {
            Ok(py.import("wmta._values")?.call_method1("Unknown", (number,))?.unbind())
        }
    }
}

/// A string for each tape, and a weight.
///
/// >>> wmta.compile('{cat} "+Pl":s::1.5').tuples()[0]
/// Tuple(('cat+Pl', 'cats'), 1.5)
#[pyclass(frozen, eq, module = "wmta")]
#[derive(PartialEq)]
pub struct Tuple(pub wmta::Tuple<Weight>);

#[pymethods]
impl Tuple {
    /// The text on each tape. An unknown symbol shows as a mark such as `<?>`.
    #[getter]
    fn strings<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        let text = |tape: usize| match self.0.has_unknown_symbols() {
            false => text_of(self.0.strings()[tape].iter().map(String::as_str)),
            true => self
                .0
                .symbols(tape)
                .map(|symbol| {
                    if let Symbol::Known(name) = symbol { name.into() } else { symbol.to_string() }
                })
                .collect(),
        };
        PyTuple::new(py, (0..self.0.tapes()).map(text))
    }

    /// The symbols on each tape: names, and `Unknown` for those that the machine does not know.
    #[getter]
    fn symbols<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        let string = |tape| {
            PyTuple::new(
                py,
                self.0.symbols(tape).map(|it| symbol(py, it)).collect::<PyResult<Vec<_>>>()?,
            )
        };
        PyTuple::new(py, (0..self.0.tapes()).map(string).collect::<PyResult<Vec<_>>>()?)
    }

    /// A `bool`, an `int` or a `float`, by the semiring.
    #[getter]
    fn weight(&self, py: Python<'_>) -> PyResult<Py<PyAny>> {
        number(py, self.0.weight())
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        Ok(format!("Tuple({}, {})", self.strings(py)?.repr()?, self.weight(py)?.bind(py).repr()?))
    }

    fn __hash__(&self, py: Python<'_>) -> PyResult<isize> {
        self.strings(py)?.hash()
    }

    /// For pickle alone.
    #[new]
    fn new(
        py: Python<'_>,
        names: Vec<Vec<String>>,
        is_open: bool,
        semiring: &str,
        number: Number,
    ) -> PyResult<Self> {
        let weight =
            semiring.parse().and_then(|semiring| weight(semiring, Some(number))).or_raise(py)?;
        let tuple = wmta::Tuple::new(names, Boolean::one()).with_weight(weight);
        Ok(Self(if is_open { tuple.of_open_machine() } else { tuple }))
    }

    fn __getnewargs__(&self, py: Python<'_>) -> PyResult<Py<PyAny>> {
        (
            self.0.strings(),
            self.0.has_unknown_symbols(),
            self.0.weight().semiring().as_str(),
            self.weight(py)?,
        )
            .into_py_any(py)
    }
}

pub fn tuples(listing: wmta::runtime::Listing) -> Vec<Tuple> {
    Vec::from(listing).into_iter().map(Tuple).collect()
}
