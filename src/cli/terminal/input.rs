//! Opening a command's files, where `-` is standard input.

use std::io::{self, Read};
use std::path::Path;

use wmta_core::internal::files;

use super::failure::{Failure, Outcome};
use super::{progress, streams};

pub fn open(path: &Path) -> Outcome<Box<dyn Read>> {
    progress::begin(&format!("reading {}", name(path)), None);
    let opened = || -> Outcome<Box<dyn Read>> {
        if !is_standard_input(path) {
            return Ok(Box::new(files::open(path)?));
        }
        match progress::waiting(streams::is_input_empty)? {
            true => {
                Err(Failure::Input("it is empty; has the command before this one failed?".into()))
            }
            false => Ok(Box::new(StandardInput)),
        }
    };
    opened().map_err(|failure| failure.about(name(path)))
}

pub struct StandardInput;

impl Read for StandardInput {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        progress::waiting(|| streams::stdin().read(buffer))
    }
}

pub fn is_standard_input(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// What messages call a file.
pub fn name(path: &Path) -> String {
    if is_standard_input(path) { "standard input".into() } else { path.display().to_string() }
}
