//! What an experiment file states.

use std::collections::BTreeMap;
use std::fs::File;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use wmta_core::formats::Lines;
use wmta_core::{Error, MAX_TAPES, Result};
use wmta_reports::view::View;

use crate::claim::Claim;
use crate::data::Data;
use crate::method::Method;
use crate::parse::{self, Count};

const SHIPPED: &[&str] = &[
    include_str!("../shipped/table-1.ron"),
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
];

/// Methods to measure on cases, with the tables to draw and the claims to check.
#[derive(Clone, Debug)]
pub struct Experiment {
    pub(crate) plan: Plan,
    /// What the paths of its machines are relative to.
    pub(crate) folder: PathBuf,
    text: String,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(rename = "Experiment", deny_unknown_fields)]
pub(crate) struct Plan {
    /// Deserializing checks it; there is only one so far.
    #[serde(default, rename = "format")]
    _format: Count<1, 1>,
    pub name: String,
    pub title: Option<String>,
    #[serde(default)]
    pub about: String,
    #[serde(default)]
    pub seed: u64,
    pub repetitions: Count<1, 10_000>,
    #[serde(default)]
    pub inputs: Count<1, 10_000>,
    #[serde(default)]
    pub quick: Quick,
    pub methods: Vec<Method>,
    pub cases: Vec<Case>,
    #[serde(default)]
    pub views: Vec<View>,
    #[serde(default)]
    pub claims: Vec<Claim>,
}

/// How a quick run is made smaller.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Quick {
    /// What vocabularies and lengths are divided by.
    #[serde(default)]
    pub shrink: Count<1, 1_000_000>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Case {
    pub name: String,
    pub x: Option<f64>,
    pub data: Data,
    /// The pairs of tapes to match, counting from 1.
    #[serde(default)]
    pub on: Vec<(Count<1, MAX_TAPES>, Count<1, MAX_TAPES>)>,
    #[serde(default)]
    pub published: BTreeMap<String, f64>,
    /// Methods that are not run on this case.
    #[serde(default)]
    pub without: Vec<String>,
    /// Methods whose work on the first input is drawn, after its operands.
    #[serde(default)]
    pub draw: Vec<String>,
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
        Ok(Self { plan: parse::plan(text)?, folder: PathBuf::new(), text: text.into() })
    }
}
