//! Scripts and lexicons.

use std::sync::{Mutex, PoisonError};

use pyo3::prelude::*;
use wmta::grammar::Dialect;
use wmta::runtime::{self, ScriptOptions};
use wmta::{Context, Error};

use crate::call::{Settings, call_on_threads, context};
use crate::errors::{one_of, semiring_named};
use crate::file_path::FilePath;
use crate::machine::Machine;
use crate::making::Source;
use crate::operation::{Lookup, apply_options};

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Options {
    semiring: String,
    dialect: Option<String>,
    name: Option<String>,
    encoding: Option<String>,
    allow_writes: bool,
}

impl Options {
    pub fn get(self) -> wmta::Result<ScriptOptions> {
        let mut options = ScriptOptions::default();
        let dialect = self.dialect.map(|word| {
            one_of("dialect", &word, &[("foma", Dialect::Foma), ("hfst", Dialect::Hfst)])
        });
        (options.semiring, options.dialect) =
            (semiring_named(&self.semiring)?, dialect.transpose()?.unwrap_or_default());
        (options.name, options.encoding, options.allow_writes) =
            (self.name, self.encoding, self.allow_writes);
        Ok(options)
    }
}

#[pyfunction]
pub fn is_grammar(path: FilePath) -> bool {
    runtime::Script::is_in_file(&path) || runtime::Rules::is_in_file(&path)
}

/// A grammar that has been run. A look-up takes it over.
#[pyclass(frozen, module = "wmta._native")]
pub struct Script(Mutex<Option<runtime::Script>>, Settings);

impl Script {
    fn with<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(runtime::Script, &mut Context) -> (wmta::Result<T>, Option<runtime::Script>)
        + Send,
    ) -> PyResult<T> {
        call_on_threads(py, &mut context(self.1), |context| {
            let mut held = self.0.lock().unwrap_or_else(PoisonError::into_inner);
            let script =
                held.take().ok_or(Error::Invalid("this script has been used up".into()))?;
            let result;
            (result, *held) = work(script, context);
            result
        })
    }
}

#[pymethods]
impl Script {
    /// Runs a text, or without one a file.
    #[new]
    fn new(
        py: Python<'_>,
        text: Option<&str>,
        path: FilePath,
        options: Options,
        settings: Settings,
        definitions: Vec<(String, Bound<'_, Machine>)>,
    ) -> PyResult<Self> {
        let definitions =
            Vec::from_iter(definitions.iter().map(|(name, it)| (&**name, &it.get().0)));
        let script = call_on_threads(py, &mut context(settings), |context| match text {
            Some(text) => {
                runtime::Script::compile_with(text, &definitions, &options.get()?, context)
            }
            None => Source::Path(path).open().and_then(|(mut input, name)| {
                runtime::Script::read_with(
                    &mut input,
                    &name,
                    &definitions,
                    &options.get()?,
                    context,
                )
            }),
        });
        Ok(Self(Mutex::new(Some(script?)), settings))
    }

    fn machine(&self, py: Python<'_>, keeps_stages: bool) -> PyResult<Machine> {
        let build = if keeps_stages { runtime::Script::stages } else { runtime::Script::machine };
        self.with(py, |mut script, context| {
            (build(&mut script, context).map(Machine), Some(script))
        })
    }

    fn stage_names(&self, py: Python<'_>) -> PyResult<Vec<String>> {
        self.with(py, |mut script, context| (script.stage_names(context), Some(script)))
    }

    fn take_lookup(&self, py: Python<'_>, options: &str) -> PyResult<Lookup> {
        self.with(py, |script, context| {
            (
                apply_options(options)
                    .and_then(|it| runtime::Lookup::of_stages(script, &it, context))
                    .map(Lookup),
                None,
            )
        })
    }
}
