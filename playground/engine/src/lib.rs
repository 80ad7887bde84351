//! The playground's engine: wmta's own commands, on a folder in memory.

use std::path::Path;

use wasm_bindgen::prelude::{JsError, wasm_bindgen};
use wmta::cli::{self, Shown};
use wmta::runtime::Stage;
use wmta_core::internal::files;

/// What a command did.
#[wasm_bindgen(getter_with_clone)]
pub struct Outcome {
    pub status: u8,
    pub output: Vec<u8>,
    pub errors: String,
    /// The walkthrough of each stage that it explained, as JSON.
    pub walkthroughs: String,
    pub written: Vec<WrittenFile>,
}

#[wasm_bindgen(getter_with_clone)]
#[derive(Clone)]
pub struct WrittenFile {
    pub name: String,
    pub content: Vec<u8>,
}

#[wasm_bindgen(js_name = clearFiles)]
pub fn clear_files() {
    files::clear();
}

#[wasm_bindgen(js_name = addFile)]
pub fn add_file(name: &str, content: &[u8]) {
    files::insert(Path::new(name), content.into());
}

/// Runs a command, of which the first word is `wmta`.
#[wasm_bindgen]
pub fn run(words: Vec<String>, input: Vec<u8>) -> Result<Outcome, JsError> {
    let (status, Shown { output, errors, stages }) =
        cli::capture(input, || cli::run(words.into_iter().map(Into::into)));
    let written = files::take_written().into_iter().map(|(path, content)| WrittenFile {
        name: path.display().to_string(),
        content: content.to_vec(),
    });
    Ok(Outcome {
        status,
        output,
        errors: String::from_utf8_lossy(&errors).into(),
        walkthroughs: serde_json::to_string(&Vec::from_iter(
            stages.iter().map(Stage::walkthrough),
        ))?,
        written: written.collect(),
    })
}
