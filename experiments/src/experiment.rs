//! An experiment file, read and checked.

use std::fs::File;
use std::path::{Path, PathBuf};

use wmta_core::formats::Lines;
use wmta_core::{Error, Result};

use crate::file::{self, Plan};

const SHIPPED: &[&str] = &[
    include_str!("../shipped/table-1.ron"),
    include_str!("../shipped/table-1-trend.ron"),
    include_str!("../shipped/strategies.ron"),
    include_str!("../shipped/scaling.ron"),
    include_str!("../shipped/filters.ron"),
    include_str!("../shipped/n-way.ron"),
    include_str!("../shipped/auto-intersection.ron"),
    include_str!("../shipped/section-5.ron"),
    include_str!("../shipped/cross.ron"),
    include_str!("../shipped/intersection.ron"),
    include_str!("../shipped/delay.ron"),
    include_str!("../shipped/optimize.ron"),
    include_str!("../shipped/search.ron"),
    include_str!("../shipped/alignment.ron"),
    include_str!("../shipped/median.ron"),
    include_str!("../shipped/two-level.ron"),
];

/// Methods to measure on cases, with the tables to draw and the claims to check.
#[derive(Clone, Debug)]
pub struct Experiment {
    pub(crate) plan: Plan,
    /// What the paths of its machines are relative to.
    pub(crate) folder: PathBuf,
    text: String,
}

impl Experiment {
    /// The experiments that come with wmta, in the order they are run.
    ///
    /// # Errors
    /// If one of them is malformed, which the tests rule out.
    pub fn shipped() -> Result<Vec<Self>> {
        SHIPPED.iter().map(|text| text.parse()).collect()
    }

    /// Reads an experiment file.
    ///
    /// # Errors
    /// If the file cannot be read or has a mistake, which is reported with its line and field.
    pub fn read(path: &Path) -> Result<Self> {
        let text = Lines::new(File::open(path)?).into_text()?;
        Ok(Self { folder: path.parent().unwrap_or(Path::new("")).into(), ..text.parse()? })
    }

    /// The name by which it is chosen and recorded.
    pub fn name(&self) -> &str {
        &self.plan.name
    }

    /// Its heading.
    pub fn title(&self) -> &str {
        self.plan.title.as_deref().unwrap_or(self.name())
    }

    /// The text that it was read from.
    pub fn text(&self) -> &str {
        &self.text
    }
}

impl std::str::FromStr for Experiment {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Ok(Self { plan: file::plan(text)?, folder: PathBuf::new(), text: text.into() })
    }
}
