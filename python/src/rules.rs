//! Two-level rules.

use pyo3::prelude::*;
use wmta::Context;
use wmta::runtime::{self, Operand, pair_test_as_json};

use crate::call::{Settings, call_on_threads, context};
use crate::file_path::FilePath;
use crate::grammar::Options;
use crate::machine::Machine;
use crate::models::Scores;
use crate::operation::{Lookup, apply_options};

#[pyclass(frozen, module = "wmta._native")]
pub struct Rules(runtime::Rules, Settings);

#[derive(FromPyObject)]
pub enum Either<'py> {
    Machine(PyRef<'py, Machine>),
    Rules(PyRef<'py, Rules>),
    Scores(PyRef<'py, Scores>),
}

pub fn operands(given: &[Either<'_>]) -> Vec<Operand> {
    let operand = |either: &Either<'_>| match either {
        Either::Machine(machine) => Operand::Machine(machine.0.clone()),
        Either::Rules(rules) => Operand::Rules(rules.0.clone()),
        Either::Scores(scores) => Operand::Scores(scores.0.clone()),
    };
    given.iter().map(operand).collect()
}

impl Rules {
    fn with<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&runtime::Rules, &mut Context) -> wmta::Result<T> + Send,
    ) -> PyResult<T> {
        call_on_threads(py, &mut context(self.1), |context| work(&self.0, context))
    }
}

#[pymethods]
impl Rules {
    /// Compiles a text, or without one reads a file.
    #[new]
    fn new(
        py: Python<'_>,
        text: Option<&str>,
        path: FilePath,
        options: Options,
        on_conflict: (bool, bool),
        settings: Settings,
    ) -> PyResult<Self> {
        call_on_threads(py, &mut context(settings), |context| {
            let mut options = options.get()?;
            (options.resolve, options.conflicts) = on_conflict;
            let rules = match text {
                Some(text) => runtime::Rules::compile(text, &options, context),
                None => runtime::Rules::load(&path, &options, context),
            };
            rules.map(|rules| Self(rules, settings))
        })
    }

    fn stage_names(&self, lexicon: Option<&Machine>, keeps_stages: bool) -> Vec<String> {
        self.0.stage_names(lexicon.map(|it| &it.0), keeps_stages)
    }

    fn machine(&self, py: Python<'_>) -> PyResult<Machine> {
        self.with(py, |rules, context| rules.machine(context).map(Machine))
    }

    fn analyser(&self, py: Python<'_>, lexicon: &Machine, keeps_stages: bool) -> PyResult<Machine> {
        self.with(py, |rules, context| {
            rules.analyser(&lexicon.0, keeps_stages, context).map(Machine)
        })
    }

    fn test(&self, py: Python<'_>, pairs: &str) -> PyResult<String> {
        self.with(py, |rules, context| rules.test(pairs, context).map(|it| pair_test_as_json(&it)))
    }

    fn lookup(&self, py: Python<'_>, lexicon: Option<&Machine>, options: &str) -> PyResult<Lookup> {
        self.with(py, |rules, context| {
            let (lexicon, options) = (lexicon.map(|it| &it.0), apply_options(options)?);
            runtime::Lookup::of_rules(lexicon, rules, false, &options, context).map(Lookup)
        })
    }

    fn save(&self, py: Python<'_>, path: FilePath) -> PyResult<()> {
        self.with(py, |rules, context| rules.save(&path, context))
    }
}
