use std::fmt::Display;
use std::str::FromStr;

use rustc_hash::FxHashMap;

use super::escape::unescape;
use super::state_names::StateNames;
use super::{Header, fields};
use crate::formats::Lines;
use crate::semiring::Semiring;
use crate::{Builder, Error, Label, Result, StateId, Wmta};

/// Reads wmta text. A header that names no semiring means tropical.
impl<W: Semiring + FromStr<Err: Display>> FromStr for Wmta<W> {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut lines = Lines::new(text.as_bytes());
        let Some(header) = Header::find(&mut lines)? else {
            return read_body(&Header::default(), &mut lines);
        };
        if header.semiring.as_deref() != Some(W::NAME) && header.semiring()?.as_str() != W::NAME {
            return Err(Error::UnequalSemirings {
                expected: W::NAME,
                found: header.semiring()?.as_str(),
            });
        }
        read_body(&header, &mut lines)
    }
}

/// Reads the lines after the header.
pub(in crate::formats) fn read_body<W>(header: &Header, lines: &mut Lines<'_>) -> Result<Wmta<W>>
where
    W: Semiring + FromStr<Err: Display>,
{
    let mut body = Body {
        builder: Builder::with_alphabets(header.alphabets.iter().cloned()),
        states: StateNames::default(),
        labels: vec![Label::EPSILON; header.alphabets.len()],
        initial: FxHashMap::default(),
        finals: Vec::new(),
    };
    while let Some((line, text)) = lines.next_line()? {
        body.read_line(text).map_err(|problem| Error::Syntax { line, problem })?;
    }
    if body.initial.is_empty() && !body.states.is_empty() {
        body.builder.set_initial(StateId::new(0), W::one());
    }
    body.states.restore_order(&mut body.builder);
    body.builder.build()
}

struct Body<W> {
    builder: Builder<W>,
    states: StateNames,
    labels: Vec<Label>,
    /// The weights given so far, to notice a second one that differs.
    initial: FxHashMap<StateId, W>,
    finals: Vec<Option<W>>,
}

impl<W: Semiring + FromStr<Err: Display>> Body<W> {
    fn read_line(&mut self, line: &str) -> Result<(), String> {
        let count = fields(line).count();
        let mut fields = fields(line);
        let tapes = self.labels.len();
        match (fields.next(), count) {
            (None, _) => Ok(()),
            (Some(first), _) if first.starts_with('#') => match Header::settings(line) {
                Some(_) => {
                    Err("a second header: a file holds one machine, so split it here".into())
                }
                None => Ok(()),
            },
            (Some("start"), 2 | 3) => {
                self.read_start(fields.next().unwrap_or_default(), fields.next())
            }
            (Some("start"), _) => {
                Err("write an initial state as `start STATE` or `start STATE WEIGHT`".into())
            }
            (Some(state), 1 | 2) => self.read_final(state, fields.next()),
            (Some(source), _) if count == tapes + 2 || count == tapes + 3 => {
                self.read_arc(source, fields)
            }
            _ => Err(format!(
                "{count} fields, but with tapes={tapes} an arc has {} (source, target and labels) or {} (and a weight); \
                 write ε as <eps> and a space as \\s",
                tapes + 2,
                tapes + 3
            )),
        }
    }

    fn read_start(&mut self, name: &str, weight: Option<&str>) -> Result<(), String> {
        let (state, weight) = (self.states.state(name, &mut self.builder)?, parse_weight(weight)?);
        self.builder.set_initial(state, weight);
        check_agreement(self.initial.insert(state, weight), weight, name, "initial")
    }

    fn read_final(&mut self, name: &str, weight: Option<&str>) -> Result<(), String> {
        let (state, weight) = (self.states.state(name, &mut self.builder)?, parse_weight(weight)?);
        self.builder.set_final(state, weight);
        self.finals.resize(self.finals.len().max(state.index() + 1), None);
        check_agreement(self.finals[state.index()].replace(weight), weight, name, "final")
    }

    fn read_arc<'a>(
        &mut self,
        source: &str,
        mut fields: impl Iterator<Item = &'a str>,
    ) -> Result<(), String> {
        let source = self.states.state(source, &mut self.builder)?;
        let target = self.states.state(fields.next().unwrap_or_default(), &mut self.builder)?;
        for (tape, (label, field)) in self.labels.iter_mut().zip(&mut fields).enumerate() {
            *label = self
                .builder
                .alphabet_mut(tape)
                .intern(&unescape(field)?)
                .map_err(|error| error.to_string())?;
        }
        self.builder.add_labelled_arc(source, target, &self.labels, parse_weight(fields.next())?);
        Ok(())
    }
}

fn parse_weight<W: Semiring + FromStr<Err: Display>>(field: Option<&str>) -> Result<W, String> {
    field.map_or(Ok(W::one()), |field| field.parse().map_err(|error: W::Err| error.to_string()))
}

fn check_agreement<W: Semiring>(
    earlier: Option<W>,
    weight: W,
    state: &str,
    role: &str,
) -> Result<(), String> {
    match earlier {
        Some(earlier) if earlier != weight => Err(format!(
            "state {state} already has another {role} weight: keep one of the two lines"
        )),
        _ => Ok(()),
    }
}
