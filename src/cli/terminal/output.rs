//! Writing results.

use std::io::{self, BufWriter, Write};
use std::path::Path;

use wmta_core::internal::files::write_atomically;

use super::failure::Outcome;
use super::progress;
use super::streams::{IsTerminal, stdout};

/// Runs `write` on a file that appears whole or not at all, or without a path on standard output.
pub fn write_to(path: Option<&Path>, write: impl FnOnce(&mut dyn Write) -> Outcome) -> Outcome {
    match path.filter(|path| path.as_os_str() != "-") {
        Some(path) => write_atomically(path, |file| write(file))
            .map_err(|failure| failure.about(path.display())),
        None => print(write),
    }
}

/// Runs `write` on buffered standard output.
pub fn print(write: impl FnOnce(&mut dyn Write) -> Outcome) -> Outcome {
    let mut output = BufWriter::new(StandardOutput { is_terminal: stdout().is_terminal() });
    write(&mut output)?;
    Ok(output.flush()?)
}

struct StandardOutput {
    is_terminal: bool,
}

impl StandardOutput {
    fn named_in(error: io::Error) -> io::Error {
        io::Error::new(error.kind(), format!("standard output: {error}"))
    }
}

impl Write for StandardOutput {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let write = || stdout().write(bytes).map_err(Self::named_in);
        if self.is_terminal { progress::hidden(write) } else { write() }
    }

    fn flush(&mut self) -> io::Result<()> {
        stdout().flush().map_err(Self::named_in)
    }
}
