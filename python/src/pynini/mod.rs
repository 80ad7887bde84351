//! What `wmta.pynini` stands on. That package checks the words and converts the weights.

mod files;
mod operations;
mod states;
mod strings;

use pyo3::prelude::*;
use wmta::{Context, Error};
use wmta_pynini::{ArcType, Side};

pub use files::{read_fsts, read_symbols, symbols_bytes, write_fsts};
pub use states::{Encoder, Paths};
pub use strings::generated_symbols;

use crate::call::call;

#[pyclass(module = "wmta._native")]
pub struct Fst(wmta_pynini::Fst);

/// Pynini's exceptions.
const ARGUMENT: &str = "FstArgError";
const INDEX: &str = "FstIndexError";
const IO: &str = "FstIOError";
const OPERATION: &str = "FstOpError";
const STRING: &str = "FstStringCompilationError";

fn exception(py: Python<'_>, class: &str, error: &Error) -> PyErr {
    let (class, words) = match error {
        Error::NoSuchState(state) => (INDEX, format!("there is no state {state}")),
        // Advice names settings that Pynini's functions do not have.
        _ if error.advice().is_some() => (class, error.root().to_string()),
        _ => (class, error.to_string()),
    };
    let made = py.import("wmta.pynini._errors").and_then(|it| it.call_method1(class, (words,)));
    made.map_or_else(|failure| failure, PyErr::from_value)
}

/// Runs what may take long.
fn work<T: Send>(
    py: Python<'_>,
    class: &str,
    work: impl FnOnce() -> wmta::Result<T> + Send,
) -> PyResult<T> {
    call(py, &mut Context::new(), |_| Ok(work()))?.map_err(|error| exception(py, class, &error))
}

/// The same, but what is known to be quick keeps the GIL, since a grammar makes such calls by the million.
fn work_unless<T: Send>(
    is_quick: bool,
    py: Python<'_>,
    task: impl FnOnce() -> wmta::Result<T> + Send,
) -> PyResult<T> {
    match is_quick {
        true => task().map_err(|error| exception(py, OPERATION, &error)),
        false => work(py, OPERATION, task),
    }
}

fn arc_type(is_log: bool) -> ArcType {
    if is_log { ArcType::Log } else { ArcType::Standard }
}

fn side(is_output: bool) -> Side {
    if is_output { Side::Output } else { Side::Input }
}
