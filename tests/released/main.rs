//! These tests hold release df5cf4b: what was written against it, or stored with it, keeps working.
//! They and their stored files are never edited. When one fails, mend the code.

// An item may come to be deprecated, as long as it works.
#![allow(deprecated)]

mod commands;
mod library;
mod relation;
mod shell;
mod stored_experiments;
mod stored_machines;
mod stored_results;
mod unknown_symbols;

use std::path::{Path, PathBuf};

fn stored(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/released/stored").join(name)
}

/// The experiments that the release ships.
const SHIPPED: [&str; 12] = [
    "table-1",
    "strategies",
    "scaling",
    "filters",
    "n-way",
    "auto-intersection",
    "section-5",
    "cross",
    "intersection",
    "delay",
    "optimize",
    "search",
];
