//! What an experiment file states.

use std::collections::BTreeMap;

use serde::Deserialize;
use wmta_core::MAX_TAPES;
use wmta_reports::view::View;

use crate::claim::Claim;
use crate::count::Count;
use crate::data::Data;
use crate::method::Method;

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
