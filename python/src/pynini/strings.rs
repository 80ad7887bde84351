//! Strings and lists of them.

use std::fs::File;
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;
use pyo3::types::PyDict;
use wmta_pynini::{Generated, Row, TokenType};

use super::{Fst, arc_type};
use crate::file_path::FilePath;

/// As in Pynini, a name in brackets has one label in the whole process.
fn generated() -> MutexGuard<'static, Generated> {
    static GENERATED: LazyLock<Mutex<Generated>> = LazyLock::new(Mutex::default);
    GENERATED.lock().unwrap_or_else(PoisonError::into_inner)
}

#[pyfunction]
pub fn generated_symbols() -> Vec<(u32, String)> {
    generated().entries()
}

/// A token type is whether it is `utf8`, or a table's label for each name.
fn with_token_type<T>(given: &Bound<'_, PyAny>, work: impl FnOnce(TokenType<'_>) -> T) -> T {
    match given.cast::<PyDict>() {
        Ok(table) => work(TokenType::Symbols(&|name| table.get_item(name).ok()??.extract().ok())),
        Err(_) if given.is_truthy().unwrap_or(false) => work(TokenType::Utf8),
        Err(_) => work(TokenType::Byte),
    }
}

fn with_token_types<T>(
    given: &[Bound<'_, PyAny>; 2],
    work: impl FnOnce([TokenType<'_>; 2]) -> T,
) -> T {
    with_token_type(&given[0], |input| with_token_type(&given[1], |output| work([input, output])))
}

pub(super) fn accep(
    string: &str,
    cost: f64,
    is_log: bool,
    tokens: &Bound<'_, PyAny>,
) -> PyResult<Fst> {
    match with_token_type(tokens, |tokens| generated().labels(string, tokens)) {
        Ok(labels) => Ok(Fst(wmta_pynini::Fst::accep(&labels, cost, arc_type(is_log)))),
        Err(error) => Err(super::exception(tokens.py(), super::STRING, &error)),
    }
}

pub(super) fn string_map(
    rows: &[(PyBackedStr, PyBackedStr, f64)],
    is_log: bool,
    tokens: &[Bound<'_, PyAny>; 2],
) -> PyResult<Fst> {
    let rows = with_token_types(tokens, |[first, second]| {
        let mut generated = generated();
        let row = |(input, output, cost): &(PyBackedStr, PyBackedStr, f64)| {
            Ok(([generated.labels(input, first)?, generated.labels(output, second)?], *cost))
        };
        rows.iter().map(row).collect()
    });
    of_rows(tokens[0].py(), super::ARGUMENT, rows, is_log)
}

pub(super) fn string_file(
    path: &FilePath,
    is_log: bool,
    tokens: &[Bound<'_, PyAny>; 2],
) -> PyResult<Fst> {
    let rows =
        with_token_types(tokens, |tokens| generated().read_rows(&mut File::open(&**path)?, tokens));
    of_rows(tokens[0].py(), super::IO, rows.map_err(|error| error.about(path.display())), is_log)
}

fn of_rows(
    py: Python<'_>,
    class: &str,
    rows: wmta::Result<Vec<Row>>,
    is_log: bool,
) -> PyResult<Fst> {
    super::work(py, class, || wmta_pynini::Fst::string_map(rows?, arc_type(is_log)).map(Fst))
}
