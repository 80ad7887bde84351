use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use wmta::kernel::{self, normalized};
use wmta::matrix::Matrix;
use wmta::semiring::Real;
use wmta_core::formats::Lines;
use wmta_core::internal::excerpt;

use crate::failure::{Failure, Outcome};
use crate::input;
use crate::items::Item;
use crate::limits::LimitArgs;
use crate::matrix::{MatrixArgs, number, tab_separated};
use crate::reading::ReadArgs;

/// Print the n-gram kernel between each item of X and each item of Y
///
/// It is the sum, over the n-grams of length 1 to N, of the product of their expected counts. The
/// result is a tab-separated matrix of numbers alone.
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  wmta kernel reviews.txt --order 3 --tokens words --normalize --libsvm labels.txt"
)]
pub struct Kernel {
    #[command(flatten)]
    matrix: MatrixArgs,
    /// The length of the longest n-grams
    #[arg(long, value_name = "N")]
    order: NonZeroUsize,
    /// Divide each value by the roots of its two items' values with themselves
    #[arg(long)]
    normalize: bool,
    /// Write LIBSVM's precomputed-kernel format; the file has a number for each item of X
    #[arg(long, value_name = "LABELS")]
    libsvm: Option<PathBuf>,
    #[command(flatten)]
    limits: LimitArgs,
    #[command(flatten)]
    reading: ReadArgs,
}

impl Kernel {
    pub fn run(&self) -> Outcome {
        let sides = self.matrix.read::<Real>(&self.reading)?;
        let labels = self
            .libsvm
            .as_deref()
            .map(|path| {
                read_labels(path, sides.rows.len())
                    .map_err(|failure| failure.about(input::name(path)))
            })
            .transpose()?;
        let kernel =
            kernel::Kernel::new(sides.items(), self.order.get())?.limits(self.limits.get());

        let norms = self
            .normalize
            .then(|| {
                let rows = with_themselves(&kernel, &sides.rows)?;
                let is_square = std::ptr::eq(sides.columns(), &sides.rows[..]);
                let columns = if is_square {
                    rows.clone()
                } else {
                    with_themselves(&kernel, sides.columns())?
                };
                Outcome::Ok([rows, columns])
            })
            .transpose()?;
        let cell = |row: usize, column: usize| {
            let value = sides.measure(row, column, |x, y| kernel.between(x, y))?;
            Ok(norms
                .as_ref()
                .map_or(value, |[rows, columns]| normalized(value, [rows[row], columns[column]])))
        };
        let line = |row: usize, values: &[f64]| match &labels {
            Some(labels) => {
                let features = values
                    .iter()
                    .zip(1..)
                    .map(|(&value, column)| format!(" {column}:{}", number(value)));
                format!("{} 0:{}{}", labels[row], row + 1, features.collect::<String>())
            }
            None => tab_separated(values),
        };
        self.matrix.stream(&self.matrix.matrix(&sides, true), cell, line)
    }
}

fn with_themselves(kernel: &kernel::Kernel, items: &[Item<Real>]) -> Outcome<Vec<f64>> {
    let value = |at: usize, _| {
        kernel
            .between(&items[at].machine, &items[at].machine)
            .map_err(|error| Failure::from(error).about(&items[at].name))
    };
    let mut values = Vec::new();
    Matrix::new(items.len(), 1).for_each_row(value, |_, row| {
        values.extend_from_slice(row);
        Ok(())
    })?;
    Ok(values)
}

fn read_labels(path: &Path, items: usize) -> Outcome<Vec<String>> {
    let text = Lines::new(input::open(path)?).into_text()?;
    let labels: Vec<String> = text.trim_end().lines().map(|label| label.trim().into()).collect();
    if let Some((label, line)) =
        labels.iter().zip(1..).find(|(label, _)| !label.parse().is_ok_and(f64::is_finite))
    {
        Err(Failure::Input(format!(
            "line {line}: `{}` is not a number, as LIBSVM's labels must be",
            excerpt(label)
        )))
    } else if labels.len() != items {
        Err(Failure::Input(format!(
            "there are {} labels for {items} items; give one on each line, in the items' order",
            labels.len()
        )))
    } else {
        Ok(labels)
    }
}
