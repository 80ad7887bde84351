//! N-gram models, matrices of scores, and batches. An array crosses as the bytes of its `f64`s.

use pyo3::prelude::*;
use pyo3::types::PyByteArray;
use wmta::Context;
use wmta::learn::Gradients;
use wmta::runtime;

use crate::call::{Settings, call, call_on_threads, context};
use crate::errors::{bad_argument, semiring_named, tokens_named};
use crate::machine::Machine;
use crate::making::{Source, Table};
use crate::operation::{Operation, mistake};
use crate::rules::{Either, operands};
use crate::tuple::{Tuple, tuples};

#[pyclass(frozen, module = "wmta._native")]
pub struct Texts(runtime::Texts);

#[pymethods]
impl Texts {
    #[new]
    fn new(rows: Vec<(Vec<String>, f64)>) -> Self {
        Self(runtime::Texts::of_rows(rows))
    }

    /// It is read as a table if that `is_wanted`, or if the file's name or the tokens say so.
    #[staticmethod]
    fn read(py: Python<'_>, source: Source, table: Table, is_wanted: bool) -> PyResult<Self> {
        call(py, &mut Context::new(), |context| {
            let ((mut input, name), options) = (source.open()?, table.options()?);
            let is_table =
                is_wanted || runtime::Texts::is_table(name.as_ref(), &tokens_named(&table.tokens)?);
            runtime::Texts::read(
                &mut input,
                &name,
                is_table.then_some(&options),
                table.encoding.as_deref(),
                context,
            )
            .map(Self)
        })
    }

    fn estimate(
        &self,
        py: Python<'_>,
        options: &str,
        aligner: Option<&Machine>,
        settings: Settings,
    ) -> PyResult<Machine> {
        call_on_threads(py, &mut context(settings), |context| {
            let options = serde_json::from_str(options).map_err(|error| mistake(&error))?;
            self.0.estimate(&options, aligner.map(|it| &it.0), context).map(Machine)
        })
    }

    /// Its value, the cost, and the numbers of tokens and of unknown ones.
    fn perplexity(
        &self,
        py: Python<'_>,
        model: &Machine,
        tokens: Vec<String>,
        settings: Settings,
    ) -> PyResult<(f64, f64, usize, usize)> {
        call_on_threads(py, &mut context(settings), |context| {
            let found = self.0.perplexity(&model.0, &tokens_named(&tokens)?, context)?;
            Ok((found.value(), found.cost, found.tokens, found.unknown))
        })
    }
}

#[pyclass(frozen, module = "wmta._native")]
pub struct Scores(pub runtime::Scores);

#[pymethods]
impl Scores {
    #[new]
    fn new(
        py: Python<'_>,
        costs: &[u8],
        columns: usize,
        symbols: Option<Vec<String>>,
        semiring: Option<&str>,
    ) -> PyResult<Self> {
        call(py, &mut Context::new(), |context| {
            let costs = costs.as_chunks().0.iter().copied().map(f64::from_ne_bytes).collect();
            let scores = runtime::Scores::new(costs, columns, symbols.as_deref(), context)?;
            Ok(Self(
                semiring
                    .map(semiring_named)
                    .transpose()?
                    .into_iter()
                    .fold(scores, runtime::Scores::in_semiring),
            ))
        })
    }

    #[getter]
    fn shape(&self) -> (usize, usize) {
        (self.0.matrix().frames(), self.0.matrix().columns())
    }

    fn costs<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyByteArray>> {
        bytes(py, self.0.matrix().costs())
    }
}

fn bytes<'py>(py: Python<'py>, numbers: &[f64]) -> PyResult<Bound<'py, PyByteArray>> {
    PyByteArray::new_with(py, size_of_val(numbers), |bytes| {
        bytes
            .as_chunks_mut()
            .0
            .iter_mut()
            .zip(numbers)
            .for_each(|(own, it)| *own = it.to_ne_bytes());
        Ok(())
    })
}

#[pyfunction]
pub fn ctc(
    py: Python<'_>,
    symbols: Vec<String>,
    blank: Option<&str>,
    semiring: &str,
    settings: Settings,
) -> PyResult<Machine> {
    call(py, &mut context(settings), |context| {
        wmta::Machine::ctc(&symbols, blank, semiring_named(semiring)?, context).map(Machine)
    })
}

#[pyfunction]
pub fn decode(
    py: Python<'_>,
    search: &Operation,
    batch: Vec<PyRef<'_, Scores>>,
    graph: Vec<Either<'_>>,
    settings: Settings,
) -> PyResult<Vec<Vec<Tuple>>> {
    let (matrices, graph) = (Vec::from_iter(batch.iter().map(|it| it.0.clone())), operands(&graph));
    let listings = call_on_threads(py, &mut context(settings), |context| match &search.0 {
        wmta::Operation::Best(options) => {
            wmta::Operation::decode(options, &matrices, &graph, context)
        }
        _ => Err(bad_argument("decoding is a search for the best tuples".into())),
    })?;
    Ok(listings.into_iter().map(tuples).collect())
}

/// The total, and for each operand the derivatives by its arcs, final weights and initial weights.
type Derivatives<'py> = (f64, Vec<[Bound<'py, PyByteArray>; 3]>);

#[pyfunction]
pub fn gradients<'py>(
    py: Python<'py>,
    jobs: Vec<(PyRef<'_, Operation>, Vec<Either<'_>>)>,
    settings: Settings,
) -> PyResult<Vec<Derivatives<'py>>> {
    let jobs =
        Vec::from_iter(jobs.iter().map(|(operation, given)| (&operation.0, operands(given))));
    let answers = match &jobs[..] {
        [(only, operands)] => {
            vec![call(py, &mut context(settings), |it| only.run_on(operands, it)?.try_into())?]
        }
        _ => call_on_threads(py, &mut context(settings), |context| {
            wmta::Operation::run_all(&jobs, context)?.into_iter().map(Gradients::try_from).collect()
        })?,
    };
    let crossing = |all: Gradients| {
        let each = all
            .operands
            .iter()
            .map(|it| Ok([bytes(py, &it.arcs)?, bytes(py, &it.finals)?, bytes(py, &it.initials)?]));
        Ok((all.total, each.collect::<PyResult<_>>()?))
    };
    answers.into_iter().map(crossing).collect()
}
