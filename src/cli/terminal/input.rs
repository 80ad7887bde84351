//! Opening a command's files, where `-` is standard input.

use std::fs::File;
use std::io::{self, BufRead, Read};
use std::path::Path;

use super::failure::{Failure, Outcome};
use super::progress;

pub fn open(path: &Path) -> Outcome<Box<dyn Read>> {
    progress::begin(&format!("reading {}", name(path)), None);
    let opened = || -> Outcome<Box<dyn Read>> {
        if !is_standard_input(path) {
            return Ok(Box::new(File::open(path)?));
        }
        match progress::waiting(|| io::stdin().lock().fill_buf().map(<[u8]>::is_empty))? {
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
        progress::waiting(|| io::stdin().read(buffer))
    }
}

pub fn is_standard_input(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// What messages call a file.
pub fn name(path: &Path) -> String {
    if is_standard_input(path) { "standard input".into() } else { path.display().to_string() }
}
