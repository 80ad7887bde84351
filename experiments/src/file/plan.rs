//! What an experiment file states.

use std::collections::BTreeMap;
use std::time::Duration;

use ron::value::RawValue;
use serde::Deserialize;
use wmta_core::formats::SemiringName;
use wmta_core::{Limits, MAX_TAPES, Result};
use wmta_reports::view::View;

use super::Piece;
use super::sweep::substitute;
use crate::claim::Claim;
use crate::data::Data;
use crate::method::{Method, Run};
use crate::syntax::Count;

/// An experiment, with its methods and cases as they are written or as they are meant.
#[derive(Clone, Debug, Deserialize)]
#[serde(rename = "Experiment", deny_unknown_fields)]
pub(crate) struct Plan<M = Method, C = Case> {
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
    /// By what share the weights of two methods may differ.
    pub tolerance: Option<Positive>,
    pub methods: Vec<M>,
    pub cases: Vec<C>,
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

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(try_from = "f64")]
pub(crate) struct Positive(pub f64);

impl TryFrom<f64> for Positive {
    type Error = String;

    fn try_from(number: f64) -> Result<Self, String> {
        let is_in_range = number > 0.0 && number <= 1e9;
        is_in_range
            .then_some(Self(number))
            .ok_or(format!("{number} is out of range: write a number above 0, up to 1e9"))
    }
}

#[derive(Deserialize)]
#[serde(rename = "Method", deny_unknown_fields)]
struct WrittenMethod<'a> {
    name: String,
    #[serde(borrow)]
    run: &'a RawValue,
    #[serde(default)]
    may_be_wrong: bool,
    max_states: Option<usize>,
    max_arcs: Option<usize>,
    /// In seconds.
    timeout: Option<Positive>,
}

#[derive(Deserialize)]
#[serde(rename = "Case", deny_unknown_fields)]
struct WrittenCase<'a> {
    name: String,
    x: Option<f64>,
    /// A parameter and its values, each of which makes a case.
    #[serde(borrow)]
    sweep: Option<&'a RawValue>,
    #[serde(borrow)]
    data: &'a RawValue,
    semiring: Option<Semiring>,
    /// Tapes count from 1.
    #[serde(default)]
    on: Vec<(Count<1, MAX_TAPES>, Count<1, MAX_TAPES>)>,
    #[serde(default)]
    published: BTreeMap<String, f64>,
    #[serde(default)]
    without: Vec<String>,
    #[serde(default)]
    draw: Vec<String>,
}

#[derive(Clone, Copy, Deserialize)]
enum Semiring {
    Boolean,
    Natural,
    Real,
    Tropical,
    Log,
}

#[derive(Clone, Debug)]
pub(crate) struct Case {
    pub name: String,
    /// Its place among the cases of the file.
    pub place: usize,
    pub x: Option<f64>,
    /// If it is one of a sweep: what the names of those begin with, and the parameter.
    pub sweep: Option<[String; 2]>,
    pub data: Data,
    /// The same as it is written.
    pub data_text: String,
    pub semiring: Option<SemiringName>,
    /// The pairs of tapes to match, counting from 0.
    pub on: Vec<(usize, usize)>,
    pub published: BTreeMap<String, f64>,
    /// Methods that are not run on this case.
    pub without: Vec<String>,
    /// Methods whose work on the first input is drawn, after its operands.
    pub draw: Vec<String>,
}

impl Plan {
    pub(super) fn read(file: &Piece<'_>) -> Result<Self> {
        let Plan::<WrittenMethod<'_>, WrittenCase<'_>> {
            _format,
            name,
            title,
            about,
            seed,
            repetitions,
            inputs,
            quick,
            tolerance,
            methods,
            cases,
            views,
            claims,
        } = file.parse()?;
        let methods =
            methods.iter().enumerate().map(|(at, it)| it.read(file, at)).collect::<Result<_>>()?;
        let cases = cases
            .iter()
            .enumerate()
            .map(|(at, it)| it.read(file, at))
            .collect::<Result<Vec<_>>>()?
            .concat();
        Ok(Self {
            _format,
            name,
            title,
            about,
            seed,
            repetitions,
            inputs,
            quick,
            tolerance,
            methods,
            cases,
            views,
            claims,
        })
    }
}

impl<'a> WrittenMethod<'a> {
    fn read(&self, file: &Piece<'a>, place: usize) -> Result<Method> {
        let piece = file.part(self.run, &format!("methods[{place}].run"));
        let run = Run::read(&piece)?;
        if matches!(run, Run::Command(_)) && self.max_states.or(self.max_arcs).is_some() {
            return Err(
                piece.mistake("max_states and max_arcs cannot bound a command; it takes a timeout")
            );
        }
        let limits = self.max_states.into_iter().fold(Limits::default(), Limits::max_states);
        Ok(Method {
            name: self.name.clone(),
            run: run.into(),
            may_be_wrong: self.may_be_wrong,
            limits: self.max_arcs.into_iter().fold(limits, Limits::max_arcs),
            timeout: self.timeout.map(|seconds| Duration::from_secs_f64(seconds.0)),
        })
    }
}

impl<'a> WrittenCase<'a> {
    fn read(&self, file: &Piece<'a>, place: usize) -> Result<Vec<Case>> {
        let data = file.part(self.data, &format!("cases[{place}].data"));
        let Some(sweep) = self.sweep.map(|it| file.part(it, &format!("cases[{place}].sweep")))
        else {
            return Ok(vec![self.with(&data, place)?]);
        };
        let (parameter, values): (String, Vec<f64>) = sweep.parse()?;
        let is_name = parameter.starts_with(char::is_alphabetic)
            && sweep.with_text(&parameter).name() == parameter;
        if !is_name || values.is_empty() {
            return Err(
                sweep.mistake("write a name and its values, as in (\"n\", [10, 100, 1000])")
            );
        } else if self.x.is_some() || !self.published.is_empty() {
            return Err(sweep.mistake(
                "each value makes a case of its own, so it takes neither x nor published",
            ));
        }
        let case = |&value: &f64| {
            match substitute(data.text, [&parameter, &value.to_string()]) {
            (text, true) => Ok(Case {
                name: format!("{}-{value}", self.name),
                x: Some(value),
                sweep: Some([format!("{}-", self.name), parameter.clone()]),
                ..self.with(&data.with_text(&text), place)?
            }),
            _ => Err(data.mistake(format_args!(
                "the sweep would change nothing: write {parameter} as a value, or ${{{parameter}}} in a string"
            ))),
        }
        };
        values.iter().map(case).collect()
    }

    fn with(&self, data: &Piece<'_>, place: usize) -> Result<Case> {
        Ok(Case {
            name: self.name.clone(),
            place,
            x: self.x,
            sweep: None,
            data: Data::read(data)?,
            data_text: Vec::from_iter(substitute(data.text, ["", ""]).0.lines().map(str::trim))
                .join(" "),
            semiring: self.semiring.map(|semiring| match semiring {
                Semiring::Boolean => SemiringName::Boolean,
                Semiring::Natural => SemiringName::Natural,
                Semiring::Real => SemiringName::Real,
                Semiring::Tropical => SemiringName::Tropical,
                Semiring::Log => SemiringName::Log,
            }),
            on: self.on.iter().map(|(j, k)| (j.0 - 1, k.0 - 1)).collect(),
            published: self.published.clone(),
            without: self.without.clone(),
            draw: self.draw.clone(),
        })
    }
}
