//! What `edit-distance` and `kernel` share: two lists of items, and a matrix streamed row by row.

use std::fmt::Write as _;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use wmta::Context;
use wmta::runtime::{Comparison, ItemSource, Items, Weight};
use wmta_core::formats::extension;

use super::reading::ReadArgs;
use super::text::TextArgs;
use crate::cli::terminal::{Outcome, input, note, noting, progress, write_to};

#[derive(clap::Args)]
pub struct MatrixArgs {
    /// The rows: a text file with an item on each line, a lattice, or a folder of lattices
    x: PathBuf,
    /// The columns [default: X]
    y: Option<PathBuf>,
    /// Only part I of the rows cut into N parts, counting from 1; in order, the parts are the whole
    #[arg(long, value_name = "I/N", default_value = "1/1")]
    shard: Shard,
    /// Write the matrix to this file, whole or not at all, instead of printing it
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    pub text: TextArgs,
}

#[derive(Clone, Copy)]
struct Shard {
    part: usize,
    parts: usize,
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let numbers = text.split_once('/').and_then(|(part, parts)| {
            Some(Self { part: part.parse().ok()?, parts: parts.parse().ok()? })
        });
        numbers
            .filter(|shard| (1..=shard.parts).contains(&shard.part))
            .ok_or("write I/N, with I from 1 to N")
    }
}

impl MatrixArgs {
    pub fn read(&self, reading: &ReadArgs) -> Outcome<Items> {
        let source = |path: &Path| match path.is_dir() {
            true => Outcome::Ok(ItemSource::Folder(path.into())),
            false => Ok(ItemSource::Lines(input::open(path)?, input::name(path))),
        };
        let (options, rows) = (reading.options()?, source(&self.x)?);
        let columns = self
            .y
            .as_deref()
            .filter(|&y| y != self.x || self.text.tokens.len() > 1)
            .map(source)
            .transpose()?;
        noting(&mut self.text.set(Context::new()), |context| {
            Items::read(rows, columns, &self.text.tokens, &options, context)
        })
    }

    pub fn write(&self, write: impl FnOnce(&mut dyn Write) -> Outcome) -> Outcome {
        let promises = |path: &&Path| {
            ["att", "csv", "fst", "json", "mat", "npy", "npz", "parquet", "wmta", "xlsx"]
                .contains(&&*extension(path))
        };
        if let Some(path) = self.output.as_deref().filter(promises) {
            note(format_args!(
                "{}: it is written as text, with tabs or blanks between numbers",
                path.display()
            ));
        }
        write_to(self.output.as_deref(), write)
    }

    /// Computes the rows of this shard, and writes the `line` of each as it is ready.
    pub fn stream(
        &self,
        comparison: Comparison,
        line: &dyn Fn(usize, &[f64]) -> String,
    ) -> Outcome {
        let comparison = comparison.shard(self.shard.part - 1, self.shard.parts);
        let rows = comparison.rows();
        progress::begin("rows", Some((0, rows.len())));
        self.write(|output| {
            Ok(comparison.for_each_row(&mut |row, values| {
                progress::begin("rows", Some((row + 1 - rows.start, rows.len())));
                writeln!(output, "{}", line(row, values))?;
                Ok(output.flush()?)
            })?)
        })
    }
}

/// Numbers are written as weights are: in full, and with an exponent only where they are extreme.
pub fn tab_separated(values: &[f64]) -> String {
    let mut line = String::new();
    for &value in values {
        // Most are whole numbers, which take a quarter of the time to write as such.
        _ = match value as u32 {
            whole if f64::from(whole) == value => write!(line, "{whole}\t"),
            _ => write!(line, "{}\t", Weight::Real(value)),
        };
    }
    line.pop();
    line
}
