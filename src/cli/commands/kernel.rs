use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use wmta::runtime::{Comparison, LibsvmLabels};

use crate::cli::arguments::{LimitArgs, MatrixArgs, ReadArgs, at_least_one, tab_separated};
use crate::cli::terminal::{Outcome, input};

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
    #[arg(long, value_name = "N", value_parser = at_least_one)]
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
        let items = self.matrix.read(&self.reading)?;
        let read_labels = |path: &Path| {
            Outcome::Ok(
                LibsvmLabels::read(&mut input::open(path)?, items.rows().len())
                    .map_err(|error| error.about(input::name(path)))?,
            )
        };
        let labels = self.libsvm.as_deref().map(read_labels).transpose()?;
        let kernel =
            Comparison::kernel(&items, self.order.get(), self.normalize, &self.limits.context())?;
        self.matrix.stream(kernel, &|row, values| {
            labels
                .as_ref()
                .and_then(|labels| labels.line(row, values))
                .unwrap_or_else(|| tab_separated(values))
        })
    }
}
