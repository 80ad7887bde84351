//! Writing machines and tuples.

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

use wmta::semiring::{Boolean, Semiring};
use wmta::{Tuple, Wmta, formats};
use wmta_core::formats::escape;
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

#[derive(clap::Args)]
pub struct TupleArgs {
    /// Print a line of JSON for each tuple
    #[arg(long)]
    json: bool,
}

impl TupleArgs {
    /// Prints a line for each tuple: its tapes and its weight with tabs between, or JSON.
    pub fn print<W: Weight>(&self, tuples: &[Tuple<W>]) -> Outcome {
        print(|output| tuples.iter().try_for_each(|tuple| self.write(output, tuple)))
    }

    fn write<W: Weight>(&self, output: &mut dyn Write, tuple: &Tuple<W>) -> Outcome {
        if self.json {
            let weight =
                if W::NAME == Boolean::NAME { "true".into() } else { tuple.weight().to_string() };
            return Ok(writeln!(
                output,
                r#"{{"tapes":{},"weight":{weight}}}"#,
                serde_json::json!(tuple.strings())
            )?);
        }
        for string in tuple.strings() {
            let names: Vec<_> = string.iter().map(|name| escape(name)).collect();
            write!(
                output,
                "{}\t",
                if names.is_empty() { escape("").into() } else { names.join(" ") }
            )?;
        }
        Ok(writeln!(output, "{}", tuple.weight())?)
    }
}
