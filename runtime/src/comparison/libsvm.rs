//! LIBSVM's format for a precomputed kernel.

use std::io::Read;

use wmta_core::formats::Lines;
use wmta_core::internal::excerpt;
use wmta_core::{Error, Result};

use crate::weight::Weight;

/// The class of each row of a kernel, with which LIBSVM wants it written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LibsvmLabels(Vec<String>);

impl LibsvmLabels {
    /// Reads a number on each line, for each of `rows` items.
    ///
    /// # Errors
    /// If reading fails, a line is no number, or there are too many or too few.
    pub fn read(input: &mut dyn Read, rows: usize) -> Result<Self> {
        let text = Lines::new(input).into_text()?;
        let labels: Vec<String> =
            text.trim_end().lines().map(|label| label.trim().into()).collect();
        if let Some((label, line)) =
            labels.iter().zip(1..).find(|(label, _)| !label.parse().is_ok_and(f64::is_finite))
        {
            Err(Error::Syntax {
                line,
                problem: format!(
                    "`{}` is not a number, as LIBSVM's labels must be",
                    excerpt(label)
                ),
            })
        } else if labels.len() != rows {
            Err(Error::Invalid(format!(
                "there are {} labels for {rows} items; give one on each line, in the items' order",
                labels.len()
            )))
        } else {
            Ok(Self(labels))
        }
    }

    /// The line of a row, unless it has no label.
    pub fn line(&self, row: usize, values: &[f64]) -> Option<String> {
        let features = values
            .iter()
            .zip(1..)
            .map(|(&value, column)| format!(" {column}:{}", Weight::Real(value)));
        Some(format!("{} 0:{}{}", self.0.get(row)?, row + 1, features.collect::<String>()))
    }
}
