//! Operations, and look-up.

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;
use pyo3::types::PyList;
use wmta::runtime::{Answer, ApplyOptions, Operand, Style, decision_as_json};
use wmta::{Context, Equivalence, Error};

use crate::call::{Settings, call, call_on_threads, context};
use crate::errors::{OrRaise, bad_argument};
use crate::machine::{Machine, drawn};
use crate::rules::{Either, operands};
use crate::tuple::{Tuple, number, tuples};

/// The package has checked the words, so what is left is a number out of range, or a value of another type.
pub fn mistake(error: &serde_json::Error) -> Error {
    let words = error.to_string();
    let words = words.rsplit_once(" at line ").map_or(&*words, |(words, _)| words);
    bad_argument(format!(
        "an argument has an {}",
        words.replace("usize", "a whole number of 0 or more")
    ))
}

pub fn apply_options(json: &str) -> wmta::Result<ApplyOptions> {
    serde_json::from_str(json).map_err(|error| mistake(&error))
}

#[pyclass(frozen, module = "wmta._native")]
pub struct Operation(pub wmta::Operation);

#[pymethods]
impl Operation {
    #[new]
    fn new(py: Python<'_>, json: &str) -> PyResult<Self> {
        serde_json::from_str(json).map(Self).map_err(|error| mistake(&error)).or_raise(py)
    }

    /// A list of `stages` gains the title, the steps and the drawing of each, also if it fails.
    fn run(
        &self,
        py: Python<'_>,
        given: Vec<Either<'_>>,
        settings: Settings,
        stages: Option<Bound<'_, PyList>>,
    ) -> PyResult<Py<PyAny>> {
        let (operands, mut context) =
            (operands(&given), context(settings).explaining(stages.is_some()));
        let answer = call(py, &mut context, |context| self.0.run_on(&operands, context));
        for (stage, stages) in context.take_stages().iter().zip(stages.iter().cycle()) {
            stages.append((
                stage.title(),
                stage.steps(),
                drawn(stage.drawing(), "svg").or_raise(py)?,
            ))?;
        }
        match answer? {
            Answer::Machine(machine) => Machine(machine).into_py_any(py),
            Answer::Tuples(listing) => tuples(listing).into_py_any(py),
            Answer::Weight(weight) => number(py, weight),
            Answer::Equivalence(Equivalence::Equal) => true.into_py_any(py),
            Answer::Equivalence(Equivalence::Differ(left, right))
                if let [Operand::Machine(first), Operand::Machine(second)] = &operands[..] =>
            {
                let printed =
                    |tuple, machine: &wmta::Machine| Tuple::printed_by(tuple, machine.printers());
                (printed(left, first), printed(right, second)).into_py_any(py)
            }
            Answer::Decision(decision) => decision_as_json(&decision).into_py_any(py),
            _ => Ok(py.None()),
        }
    }
}

#[pyclass(frozen, module = "wmta._native")]
pub struct Lookup(pub wmta::runtime::Lookup);

#[pymethods]
impl Lookup {
    #[new]
    fn new(py: Python<'_>, machine: &Machine, options: &str, settings: Settings) -> PyResult<Self> {
        call(py, &mut context(settings), |context| {
            wmta::runtime::Lookup::new(&machine.0, &apply_options(options)?, context).map(Self)
        })
    }

    #[staticmethod]
    fn of_join(
        py: Python<'_>,
        search: &Operation,
        given: Vec<Either<'_>>,
        names: Vec<String>,
        settings: Settings,
    ) -> PyResult<Self> {
        let operands = operands(&given);
        call(py, &mut context(settings), |context| {
            wmta::runtime::Lookup::of_join_on(&search.0, &operands, &names, context).map(Self)
        })
    }

    fn apply(&self, py: Python<'_>, texts: Vec<PyBackedStr>) -> PyResult<Vec<Tuple>> {
        call(py, &mut Context::new(), |context| self.0.apply(&texts, context)).map(tuples)
    }

    fn apply_all(
        &self,
        py: Python<'_>,
        inputs: Vec<Vec<PyBackedStr>>,
    ) -> PyResult<Vec<Vec<Tuple>>> {
        let listings =
            call_on_threads(py, &mut Context::new(), |context| self.0.apply_all(&inputs, context))?;
        Ok(listings.into_iter().map(tuples).collect())
    }

    /// A line of JSON for each derivation, or one on where the text was lost.
    fn trace(&self, py: Python<'_>, text: &str) -> PyResult<Vec<u8>> {
        call_on_threads(py, &mut Context::new(), |context| {
            let mut lines = Vec::new();
            self.0.apply(&[text], context)?.write_outputs(text, Style::Json, &mut lines)?;
            Ok(lines)
        })
    }
}
