//! Files of transducers and of symbol tables.

use pyo3::prelude::*;
use pyo3::types::PyBytes;
use wmta_core::formats;
use wmta_core::internal::files::write_atomically;
use wmta_pynini::{Stored, Symbols};

use super::{Fst, IO, work};
use crate::file_path::FilePath;

/// A key, a transducer and its tables.
type Entry<F> = (String, F, [Option<Symbols>; 2]);

#[pyfunction]
pub fn read_fsts(py: Python<'_>, bytes: &[u8], allows_archive: bool) -> PyResult<Vec<Entry<Fst>>> {
    let parts = work(py, IO, || Stored::read(bytes, allows_archive))?;
    Ok(parts.into_iter().map(|it| (it.key, Fst(it.fst), it.symbols)).collect())
}

/// Writes a file whole or not at all; or without a path, gives its bytes.
#[pyfunction]
pub fn write_fsts<'py>(
    py: Python<'py>,
    entries: Vec<Entry<PyRef<'py, Fst>>>,
    is_archive: bool,
    path: Option<FilePath>,
) -> PyResult<Bound<'py, PyBytes>> {
    let parts =
        entries.into_iter().map(|(key, fst, symbols)| Stored { key, fst: fst.0.clone(), symbols });
    let (parts, mut bytes) = (Vec::from_iter(parts), Vec::new());
    work(py, IO, || match path {
        None => Stored::write(&parts, is_archive, &mut bytes),
        Some(path) => write_atomically(&path, |file| Stored::write(&parts, is_archive, file))
            .map_err(|error| error.about(path.display())),
    })?;
    Ok(PyBytes::new(py, &bytes))
}

#[pyfunction]
pub fn read_symbols(py: Python<'_>, bytes: &[u8], is_text: bool) -> PyResult<Symbols> {
    work(py, IO, || {
        let table = if is_text {
            formats::read_symbols(bytes)
        } else {
            formats::read_binary_symbols(bytes)
        };
        Ok(Stored::symbols_of(&table?))
    })
}

#[pyfunction]
pub fn symbols_bytes(py: Python<'_>, symbols: Symbols) -> PyResult<Bound<'_, PyBytes>> {
    let mut bytes = Vec::new();
    work(py, IO, || Ok(formats::write_binary_symbols(&Stored::table_of(&symbols)?, &mut bytes)?))?;
    Ok(PyBytes::new(py, &bytes))
}
