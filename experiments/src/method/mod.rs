//! The methods that an experiment can name, and running them.

mod call;
mod command;
mod query;
mod shorthand;
mod watch;

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;
use std::time::Duration;

pub(crate) use call::{Call, Kind, Output, Surroundings};
use command::CommandLine;
pub(crate) use query::Query;
use ron::value::RawValue;
use serde::Deserialize;
use shorthand::Shorthand;
pub(crate) use watch::Stop;
use wmta_core::{Limits, Result};
use wmta_runtime::{Answer, Context, Machine, Operation};

use crate::syntax::Piece;

#[derive(Clone, Debug)]
pub(crate) struct Method {
    pub name: String,
    pub run: Arc<Run>,
    /// It is there to show a wrong answer, so it need not agree with the others.
    pub may_be_wrong: bool,
    pub limits: Limits,
    /// For one run on one input.
    pub timeout: Option<Duration>,
}

#[derive(Debug)]
pub(crate) enum Run {
    /// One step, or a pipeline.
    Steps(Vec<Step>),
    Command(CommandLine),
}

#[derive(Debug)]
pub(crate) enum Step {
    Shorthand(Shorthand),
    Operation(Box<Operation>),
    /// By the name that it is registered under.
    Function(String),
}

#[derive(Deserialize)]
enum Keyword<'a> {
    Pipeline(#[serde(borrow)] Vec<&'a RawValue>),
    Function(String),
    Command(String),
}

type Function =
    dyn Fn(&[&Machine], &mut Context) -> Result<Answer> + Send + Sync + std::panic::RefUnwindSafe;

/// The user's functions, by name.
#[derive(Clone, Default)]
pub(crate) struct Functions(pub BTreeMap<String, Arc<Function>>);

impl fmt::Debug for Functions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.0.keys()).finish()
    }
}

impl Run {
    pub fn read(piece: &Piece<'_>) -> Result<Self> {
        let keyword =
            Piece::variants::<Keyword<'_>>().contains(&piece.name()).then(|| piece.parse());
        Ok(match keyword.transpose()? {
            Some(Keyword::Command(line)) => {
                Self::Command(line.parse().map_err(|problem| piece.mistake(problem))?)
            }
            Some(Keyword::Pipeline(steps)) if steps.is_empty() => {
                return Err(piece.mistake("it lists no step"));
            }
            Some(Keyword::Pipeline(steps)) => {
                let step = |(at, raw)| Step::read(&piece.part(raw, &format!("[{at}]")));
                Self::Steps(steps.into_iter().enumerate().map(step).collect::<Result<_>>()?)
            }
            Some(Keyword::Function(_)) | None => Self::Steps(vec![Step::read(piece)?]),
        })
    }

    /// The names of the functions that it calls.
    pub fn functions(&self) -> impl Iterator<Item = &str> {
        let steps = if let Self::Steps(steps) = self { &steps[..] } else { &[] };
        steps
            .iter()
            .filter_map(|step| if let Step::Function(name) = step { Some(&**name) } else { None })
    }
}

impl Step {
    fn read(piece: &Piece<'_>) -> Result<Self> {
        let known = [
            Piece::variants::<Keyword<'_>>(),
            Piece::variants::<Shorthand>(),
            Piece::variants::<Operation>(),
        ];
        // A name may stand alone or with empty brackets, whether it has options or not.
        let other_form =
            piece.text.strip_suffix("()").map_or_else(|| format!("{}()", piece.text), String::from);
        let shorthand =
            piece.parse().or_else(|error| piece.with_text(&other_form).parse().or(Err(error)));
        match (known.map(|names| names.contains(&piece.name())), shorthand) {
            (_, Ok(shorthand)) => Ok(Self::Shorthand(shorthand)),
            ([true, ..], _) => match piece.parse()? {
                Keyword::Function(name) => Ok(Self::Function(name)),
                _ => Err(piece.mistake("the steps of a pipeline are operations and functions")),
            },
            ([.., true], _) => {
                let mut operation = piece.parse_unwrapped().or_else(|error| {
                    piece
                        .with_text(&other_form)
                        .parse_unwrapped()
                        .ok()
                        .filter(has_defaults)
                        .ok_or(error)
                })?;
                count_tapes_from_0(&mut operation, piece.text)
                    .ok_or_else(|| piece.mistake("in a file, tapes count from 1"))?;
                Ok(Self::Operation(operation.into()))
            }
            ([_, true, _], Err(error)) => Err(error),
            _ => Err(piece.unknown("a method", &known)),
        }
    }
}

fn has_defaults(operation: &Operation) -> bool {
    !matches!(operation, Operation::Join(_))
}

/// A default that the `text` leaves alone counts from 0 already. `None` if it names a tape 0.
fn count_tapes_from_0(operation: &mut Operation, text: &str) -> Option<()> {
    let before_strings = text.split('"').next().unwrap_or_default();
    let names = |option: &str| {
        before_strings.split(|it: char| !it.is_alphanumeric()).any(|word| word == option)
    };
    let tapes: Vec<&mut usize> = match operation {
        Operation::Project(tapes)
        | Operation::ProjectAway(tapes)
        | Operation::Disambiguate(tapes) => tapes.iter_mut().collect(),
        Operation::DeterminizeOn(options) | Operation::MinimizeOn(options) => {
            options.on.iter_mut().collect()
        }
        Operation::PushLabels(options) => options.on.iter_mut().collect(),
        Operation::Test(options) => options.on.iter_mut().collect(),
        Operation::Map(options) => options.on.iter_mut().collect(),
        Operation::AutoIntersect(options) if options.on != (0, 1) || names("on") => {
            vec![&mut options.on.0, &mut options.on.1]
        }
        Operation::Intersect(options) => options.on.iter_mut().flat_map(|(j, k)| [j, k]).collect(),
        Operation::Apply(options, _) => {
            let inputs =
                Some(&mut options.inputs).filter(|inputs| **inputs != [0] || names("inputs"));
            inputs.into_iter().flatten().chain(&mut options.outputs).collect()
        }
        _ => Vec::new(),
    };
    tapes.into_iter().try_for_each(|tape| tape.checked_sub(1).map(|lower| *tape = lower))
}
