//! Training. Expected counts cross to Python as bytes.

use std::sync::{Mutex, MutexGuard, PoisonError};

use pyo3::prelude::*;
use wmta::learn::Counts;
use wmta::{Context, runtime};

use crate::call::{Settings, call, call_on_threads, context};
use crate::errors::{OrRaise, tokens_named};
use crate::machine::Machine;
use crate::making::{Source, Table};
use crate::operation::mistake;
use crate::rules::{Either, operands};

#[pyclass(frozen, module = "wmta._native")]
pub struct Training(Mutex<runtime::Training>);

/// The smoothing, and the tapes that the probabilities are conditioned on.
type Normalization = (f64, Vec<usize>);

impl Training {
    fn of(training: runtime::Training, (smoothing, tapes): &Normalization) -> wmta::Result<Self> {
        Ok(Self(Mutex::new(training.smoothing(*smoothing)?.conditioned_on(tapes)?)))
    }

    /// Called only without the GIL, which whoever holds the lock may need.
    fn lock(&self) -> MutexGuard<'_, runtime::Training> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[pymethods]
impl Training {
    #[new]
    fn new(
        py: Python<'_>,
        machine: &Machine,
        tapes: Vec<usize>,
        tokens: Vec<String>,
        normalization: Normalization,
        settings: Settings,
    ) -> PyResult<Self> {
        call(py, &mut context(settings), |context| {
            let training = runtime::Training::new(&machine.0, &tapes, context)?;
            Self::of(training.tokens(&tokens_named(&tokens)?)?, &normalization)
        })
    }

    #[staticmethod]
    fn of_join(
        py: Python<'_>,
        given: Vec<Either<'_>>,
        options: &str,
        normalization: Normalization,
        settings: Settings,
    ) -> PyResult<Self> {
        let operands = operands(&given);
        call(py, &mut context(settings), |context| {
            let options = serde_json::from_str(options).map_err(|error| mistake(&error))?;
            Self::of(runtime::Training::of_join(&operands, &options, context)?, &normalization)
        })
    }

    fn add_rows(&self, py: Python<'_>, rows: Vec<(Vec<String>, f64)>) -> PyResult<()> {
        call(py, &mut Context::new(), |context| self.lock().add_rows(rows, context))
    }

    fn add_symbols(&self, py: Python<'_>, rows: Vec<(Vec<Vec<String>>, f64)>) -> PyResult<()> {
        call(py, &mut Context::new(), |_| self.lock().add_symbols(&rows))
    }

    fn read_table(&self, py: Python<'_>, source: Source, table: Table) -> PyResult<()> {
        call(py, &mut Context::new(), |context| {
            let (mut input, name) = source.open()?;
            self.lock().read_table(&mut input, &name, &table.options()?, context)
        })
    }

    fn counts(&self, py: Python<'_>) -> PyResult<Vec<u8>> {
        call_on_threads(py, &mut Context::new(), |context| {
            Ok(self.lock().counts(context)?.to_bytes())
        })
    }

    fn update(&self, py: Python<'_>, counts: &[u8]) -> PyResult<()> {
        call(py, &mut Context::new(), |_| self.lock().update(&Counts::from_bytes(counts)?))
    }

    fn models(&self, py: Python<'_>) -> PyResult<Vec<Machine>> {
        call(py, &mut Context::new(), |_| {
            Ok(self.lock().models()?.into_iter().map(Machine).collect())
        })
    }

    fn plot(&self, py: Python<'_>) -> PyResult<String> {
        call(py, &mut Context::new(), |_| self.lock().plot())
    }
}

#[pyfunction]
pub fn merge_counts(py: Python<'_>, first: &[u8], second: &[u8]) -> PyResult<Vec<u8>> {
    call(py, &mut Context::new(), |_| {
        let mut sum = Counts::from_bytes(first)?;
        sum.merge(&Counts::from_bytes(second)?).map(|()| sum.to_bytes())
    })
}

/// The log-likelihood, and the rows that the model cannot give.
#[pyfunction]
pub fn summarize_counts(py: Python<'_>, counts: &[u8]) -> PyResult<(f64, Vec<usize>)> {
    Counts::from_bytes(counts)
        .map(|counts| (counts.log_likelihood(), counts.impossible().into()))
        .or_raise(py)
}
