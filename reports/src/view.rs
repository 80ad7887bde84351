//! Which figures a table or a plot shows. Experiment files state this, and the record keeps it.

use serde::{Deserialize, Serialize};

/// A table with a row for each case, and perhaps a plot of it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct View {
    /// Part of the names of its files.
    pub name: String,
    /// Its caption.
    pub title: String,
    /// Only the cases whose names begin with this are shown.
    #[serde(default)]
    pub cases: String,
    /// Its columns.
    pub show: Columns,
    /// How to plot it.
    #[serde(default)]
    pub plot: Option<Plot>,
}

impl View {
    pub(crate) fn shows_published(&self) -> bool {
        let is_published = |(_, column): &(String, Column)| {
            matches!(column, Column::Published(_) | Column::PublishedSpeedup(..))
        };
        matches!(&self.show, Columns::Columns(columns) if columns.iter().any(is_published))
    }
}

/// The columns of a table, after the one that names the case.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Columns {
    /// The figure of this name, for each method.
    EachMethod(String),
    /// Headings, and what stands under them.
    Columns(Vec<(String, Column)>),
}

/// What a column holds.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Column {
    /// A method, and the name of one of its figures or remarks.
    Measured(String, String),
    /// How many times faster the first method is than the second.
    Speedup(String, String),
    /// A method's seconds for each unit of one of its counters.
    SecondsPer(String, String),
    /// A method's `bytes` for each unit of one of its counters.
    BytesPer(String, String),
    /// The published figure of this name.
    Published(String),
    /// The second published figure divided by the first.
    PublishedSpeedup(String, String),
}

/// A plot with a series for each column. Its vertical axis is logarithmic.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Plot {
    /// The label of the vertical axis.
    pub y: String,
    /// The label of an axis for the cases' `x`. Without it, each case gets a group of bars.
    #[serde(default)]
    pub x: Option<String>,
    /// The headings of the columns to plot, if not all.
    #[serde(default)]
    pub series: Vec<String>,
}
