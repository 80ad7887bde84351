//! Experiments, whose methods may be Python's functions.

use std::path::Path;

use pyo3::exceptions::PyException;
use pyo3::prelude::*;
use wmta::datasets::Corpus;
use wmta::experiments::{Experiment, Progress, Runner};
use wmta::reports::Folder;
use wmta::{Context, Error, Monitor};

use crate::call::{call, interrupt};
use crate::errors::{OrRaise, warn};
use crate::file_path::FilePath;
use crate::machine::Machine;

/// The name and the text of each.
#[pyfunction]
pub fn shipped(py: Python<'_>) -> PyResult<Vec<(String, String)>> {
    Ok(Experiment::shipped()
        .or_raise(py)?
        .iter()
        .map(|it| (it.name().into(), it.text().into()))
        .collect())
}

/// Tells whether a method has run out of time.
#[pyclass(frozen, module = "wmta._native")]
pub struct Watch(Option<Monitor>);

#[pymethods]
impl Watch {
    fn is_over(&self) -> bool {
        self.0.as_ref().is_some_and(Monitor::is_cancelled)
    }
}

/// An exception is the method's failure, unless it is one such as `KeyboardInterrupt`.
fn method(function: &Py<PyAny>, operands: &[&wmta::Machine]) -> wmta::Result<wmta::Machine> {
    Python::attach(|py| {
        let operands = Vec::from_iter(operands.iter().map(|&it| Machine(it.clone())));
        let result = function.call1(py, (operands, Watch(Monitor::current())));
        let machine =
            result.and_then(|result| Ok(result.cast_bound::<Machine>(py)?.get().0.clone()));
        machine.map_err(|exception| match exception.is_instance_of::<PyException>(py) {
            true => Error::Invalid(exception.to_string()),
            false => {
                interrupt(exception);
                Error::Cancelled
            }
        })
    })
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Options {
    quick: bool,
    allow_commands: bool,
    corpus: Option<FilePath>,
    functions: Vec<(String, Py<PyAny>)>,
    out: FilePath,
}

/// Runs a text, or without one a file, and writes its report into a folder.
#[pyfunction]
pub fn reproduce(
    py: Python<'_>,
    text: Option<&str>,
    path: FilePath,
    options: Options,
) -> PyResult<()> {
    let mut notes = Vec::new();
    let run = call(py, &mut Context::new(), |_| {
        let experiment = text.map_or_else(
            || Experiment::read(&path).map_err(|error| error.about(path.display())),
            str::parse,
        )?;
        let mut runner = Runner::new().quick(options.quick).allow_commands(options.allow_commands);
        if let Some(path) = options.corpus.as_deref() {
            runner = runner.corpus(
                &path.file_name().map_or(path, Path::new).to_string_lossy(),
                Corpus::read(path)?,
            );
        }
        for (name, function) in options.functions {
            runner = runner.register(&name, move |operands, _| method(&function, operands));
        }
        let mut folder = Folder::open(&options.out)?;
        let record = runner.run(&[experiment], |step, record| match step {
            Progress::Beginning { .. } => wmta_core::internal::report_steps(0),
            Progress::Noted(note) => {
                notes.push(note.clone());
                Ok(())
            }
            _ => folder.save(record),
        });
        record.map(drop)
    });
    warn(py, notes).and(run)
}
