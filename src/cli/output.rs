//! Writing machines.

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

use wmta::{Wmta, formats};
use wmta_core::internal::write_atomically;

use crate::failure::{Failure, Outcome};
use crate::input::Weight;

#[derive(clap::Args)]
pub struct OutputArgs {
    /// Write the machine to this file, whole or not at all, instead of printing it
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl OutputArgs {
    pub fn write<W: Weight>(&self, machine: &Wmta<W>) -> Outcome {
        match self.output.as_ref().filter(|path| path.as_os_str() != "-") {
            Some(path) => write_atomically(path, |file| formats::write_text(machine, file))
                .map_err(|error| Failure::from(error).about(path.display())),
            None => Ok(formats::write_text(machine, io::stdout().lock())?),
        }
    }
}

/// Runs `write` on buffered standard output.
pub fn print(write: impl FnOnce(&mut dyn Write) -> Outcome) -> Outcome {
    let mut output = BufWriter::new(io::stdout().lock());
    write(&mut output)?;
    Ok(output.flush()?)
}
