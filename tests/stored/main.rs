//! What users stored with a release opens whole. The files under `files/` are never edited.

mod experiments;
mod machines;
mod relation;
mod results;
mod shell;
mod unknown_symbols;
mod unrecorded_tokens;

use std::path::{Path, PathBuf};

fn stored(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/stored/files").join(name)
}
