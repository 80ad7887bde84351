//! What `edit-distance` and `kernel` share: two lists of items, and a matrix streamed row by row.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use wmta::matrix::Matrix;

use crate::failure::{Failure, Outcome};
use crate::items::{self, Item, Measure, Tokens};
use crate::output::write_to;
use crate::progress;
use crate::reading::ReadArgs;

#[derive(clap::Args)]
pub struct MatrixArgs {
    /// The rows: a text file with an item on each line, or a folder of lattices
    x: PathBuf,
    /// The columns [default: X]
    y: Option<PathBuf>,
    /// What the symbols of a line are
    #[arg(long, value_enum, default_value_t = Tokens::Chars)]
    tokens: Tokens,
    /// Only part I of the rows cut into N parts, counting from 1; in order, the parts are the whole
    #[arg(long, value_name = "I/N", default_value = "1/1")]
    shard: Shard,
    /// Write the matrix to this file, whole or not at all, instead of printing it
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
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

/// The rows, and the columns if they are others.
pub struct Sides<W> {
    pub rows: Vec<Item<W>>,
    pub other_columns: Option<Vec<Item<W>>>,
}

impl<W> Sides<W> {
    pub fn columns(&self) -> &[Item<W>] {
        self.other_columns.as_deref().unwrap_or(&self.rows)
    }

    /// Every item once.
    pub fn items(&self) -> impl Iterator<Item = &wmta::Wmta<W>> {
        self.rows.iter().chain(self.other_columns.iter().flatten()).map(|item| &item.machine)
    }

    /// Runs a measure on the pair of a cell, and names the pair in its error.
    pub fn measure<T>(
        &self,
        row: usize,
        column: usize,
        measure: impl Fn(&wmta::Wmta<W>, &wmta::Wmta<W>) -> wmta::Result<T>,
    ) -> Outcome<T> {
        let (x, y) = (&self.rows[row], &self.columns()[column]);
        measure(&x.machine, &y.machine).map_err(|error| {
            Failure::from(error).about(format_args!("{} against {}", x.name, y.name))
        })
    }
}

impl MatrixArgs {
    pub fn read<W: Measure>(&self, reading: &ReadArgs) -> Outcome<Sides<W>> {
        let paths: Vec<&Path> = [&self.x]
            .into_iter()
            .chain(self.y.as_ref().filter(|&y| *y != self.x))
            .map(PathBuf::as_path)
            .collect();
        let mut lists =
            items::read(&paths, self.tokens, &reading.options()?, reading.encoding())?.into_iter();
        Ok(Sides { rows: lists.next().unwrap_or_default(), other_columns: lists.next() })
    }

    /// The cells of this shard.
    pub fn matrix<W>(&self, sides: &Sides<W>, measure_is_symmetric: bool) -> Matrix {
        let is_symmetric = measure_is_symmetric && sides.other_columns.is_none();
        let whole = if is_symmetric {
            Matrix::symmetric(sides.rows.len())
        } else {
            Matrix::new(sides.rows.len(), sides.columns().len())
        };
        whole.shard(self.shard.part - 1, self.shard.parts)
    }

    pub fn write(&self, write: impl FnOnce(&mut dyn Write) -> Outcome) -> Outcome {
        write_to(self.output.as_deref(), write)
    }

    /// Computes a matrix, and writes the `line` of each row as it is ready.
    pub fn stream(
        &self,
        matrix: &Matrix,
        cell: impl Fn(usize, usize) -> Outcome<f64> + Sync,
        line: impl Fn(usize, &[f64]) -> String,
    ) -> Outcome {
        let bar = progress::bar().with_message("rows");
        bar.set_length(matrix.rows().len() as u64);
        let outcome = self.write(|output| {
            matrix.for_each_row(cell, |row, values| {
                bar.inc(1);
                let text = line(row, values) + "\n";
                Ok(bar
                    .suspend(|| output.write_all(text.as_bytes()).and_then(|()| output.flush()))?)
            })
        });
        bar.finish_and_clear();
        outcome
    }
}

/// A number as weights are written: in full, and with an exponent only where it is extreme.
pub fn number(value: f64) -> String {
    wmta::semiring::Tropical::new(value).to_string()
}

pub fn tab_separated(values: &[f64]) -> String {
    values.iter().map(|&value| number(value)).collect::<Vec<_>>().join("\t")
}
