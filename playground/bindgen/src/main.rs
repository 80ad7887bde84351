//! `bindgen ENGINE.wasm FOLDER` does the work of the `wasm-bindgen` command. That command must have just the
//! version of the engine's `wasm-bindgen` crate, and here one lock file sees to it.

use anyhow::{Result, bail};
use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<()> {
    let [_, engine, folder] = &Vec::from_iter(std::env::args_os())[..] else {
        bail!("usage: bindgen ENGINE.wasm FOLDER");
    };
    Bindgen::new()
        .input_path(engine)
        .web(true)?
        .typescript(true)
        .omit_default_module_path(true)
        .remove_name_section(true)
        .generate(folder)
}
