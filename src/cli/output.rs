//! Writing results.

use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};

use wmta::Wmta;
use wmta::formats::{self, Format};
use wmta_core::internal::write_atomically;

use crate::failure::{Failure, Outcome, note};
use crate::input::Weight;

#[derive(clap::Args)]
pub struct OutputArgs {
    /// Write the machine to this file, whole or not at all, instead of printing it
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The format [default: by the extension .att, .fst or .wmta, and otherwise text]
    #[arg(long, value_enum, value_name = "FORMAT")]
    to: Option<To>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum To {
    /// wmta text
    Text,
    /// AT&T text as HFST reads it
    Att,
    /// AT&T text as foma reads it
    Foma,
    /// OpenFst binary
    Openfst,
    /// wmta binary
    Wmta,
}

impl OutputArgs {
    pub fn names_file(&self) -> bool {
        self.output.is_some()
    }

    pub fn write<W: Weight>(&self, machine: &Wmta<W>) -> Outcome {
        let format = match self.to {
            None => self.output.as_deref().map_or(Format::Text, Format::of_path),
            Some(To::Text) => Format::Text,
            Some(To::Att) => Format::Att,
            Some(To::Foma) => Format::Foma,
            Some(To::Openfst) => Format::OpenFst,
            Some(To::Wmta) => Format::Binary,
        };
        if self.output.is_none()
            && matches!(format, Format::OpenFst | Format::Binary)
            && io::stdout().is_terminal()
        {
            return Err(Failure::Usage(
                "a binary format would garble the terminal; give -o FILE".into(),
            ));
        }
        write_to(self.output.as_deref(), |output| {
            formats::write(machine, format, output)?.iter().for_each(note);
            Ok(())
        })
    }
}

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
    let mut output = BufWriter::new(io::stdout().lock());
    write(&mut output)?;
    Ok(output.flush()?)
}
