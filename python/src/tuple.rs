//! Tuples and weights.

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyTuple;
use wmta::formats::SemiringName;
use wmta::runtime::{Listing, Printers, Weight};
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
pub struct Tuple(wmta::Tuple<Weight>, Texts);

/// Printers come from a machine, which a pickle leaves behind.
enum Texts {
    ToPrint(Printers),
    Printed(Vec<String>),
}

impl PartialEq for Tuple {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl Tuple {
    pub fn printed_by(tuple: wmta::Tuple<Weight>, printers: Printers) -> Self {
        Self(tuple, Texts::ToPrint(printers))
    }
}

#[pymethods]
impl Tuple {
    /// The text on each tape, with blanks between words. An unknown symbol shows as a mark such as `<?>`.
    #[getter]
    fn strings<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        match &self.1 {
            Texts::ToPrint(printers) => PyTuple::new(py, printers.texts(&self.0)),
            Texts::Printed(texts) => PyTuple::new(py, texts),
        }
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
        self.symbols(py)?.hash()
    }

    /// For pickle alone.
    #[new]
    #[pyo3(signature = (names, is_open, semiring, number, texts = None))]
    fn new(
        py: Python<'_>,
        names: Vec<Vec<String>>,
        is_open: bool,
        semiring: &str,
        number: Number,
        texts: Option<Vec<String>>,
    ) -> PyResult<Self> {
        let weight =
            semiring.parse().and_then(|semiring| weight(semiring, Some(number))).or_raise(py)?;
        let tuple = wmta::Tuple::new(names, Boolean::one()).with_weight(weight);
        let tuple = if is_open { tuple.of_open_machine() } else { tuple };
        let name = |symbol: Symbol<'_>| match symbol {
            Symbol::Known(name) => name.into(),
            mark => mark.to_string(),
        };
        let run_together =
            || (0..tuple.tapes()).map(|tape| text_of(tuple.symbols(tape).map(name))).collect();
        let texts = Texts::Printed(texts.unwrap_or_else(run_together));
        Ok(Self(tuple, texts))
    }

    fn __getnewargs__(&self, py: Python<'_>) -> PyResult<Py<PyAny>> {
        (
            self.0.strings(),
            self.0.has_unknown_symbols(),
            self.0.weight().semiring().as_str(),
            self.weight(py)?,
            self.strings(py)?,
        )
            .into_py_any(py)
    }
}

pub fn tuples(listing: Listing) -> Vec<Tuple> {
    let printers = listing.printers().clone();
    Vec::from(listing).into_iter().map(|it| Tuple::printed_by(it, printers.clone())).collect()
}
