//! The name of a file, as Python gives it.

use std::path::{Path, PathBuf};

use pyo3::prelude::*;

/// PyO3's own conversion panics on a name that the file system cannot encode, such as a lone surrogate.
#[derive(FromPyObject)]
pub struct FilePath(#[pyo3(from_py_with = encodable)] pub PathBuf);

fn encodable(path: &Bound<'_, PyAny>) -> PyResult<PathBuf> {
    path.py().import("os")?.call_method1("fsencode", (path,))?;
    path.extract()
}

impl std::ops::Deref for FilePath {
    type Target = Path;

    fn deref(&self) -> &Path {
        &self.0
    }
}
