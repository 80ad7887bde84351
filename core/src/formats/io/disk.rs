//! The operating system's files.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

pub use super::atomic_file::write_atomically;

/// Opens a file for reading.
pub fn open(path: &Path) -> io::Result<File> {
    File::open(path)
}

/// Whether a plain file is there.
pub fn is_file(path: &Path) -> bool {
    path.is_file()
}

/// The one name of a file that exists, however its path is spelt.
pub fn canonical(path: &Path) -> Option<PathBuf> {
    path.canonicalize().ok()
}
