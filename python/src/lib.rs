//! `wmta._native`: wmta's run-time layer, as Python objects. The package in `../wmta` gives it keyword
//! arguments and documentation, and `_native.pyi` has its types.

mod call;
mod errors;
mod experiment;
mod file_path;
mod grammar;
mod learning;
mod machine;
mod making;
mod matrix;
mod models;
mod operation;
mod pynini;
mod rules;
mod tuple;

use std::ffi::OsString;

use pyo3::prelude::*;

/// Runs the `wmta` command, and gives its exit status.
#[pyfunction]
fn command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| wmta::cli::run(arguments))
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{
        command,
        experiment::{Watch, reproduce, shipped},
        grammar::{Script, is_grammar},
        learning::{Training, merge_counts, summarize_counts},
        machine::Machine,
        making::{build, from_rows, from_symbols, random, read, read_table},
        matrix::{align, edit_distances, kernels},
        models::{Scores, Texts, ctc, decode, gradients},
        operation::{Lookup, Operation},
        pynini::{
            Encoder, Fst, Paths, generated_symbols, read_fsts, read_symbols, symbols_bytes,
            write_fsts,
        },
        rules::Rules,
        tuple::Tuple,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
