//! A machine as the lines of a text build it up. wmta text and AT&T text share this.

use std::borrow::Cow;
use std::fmt::Display;
use std::str::FromStr;

use rustc_hash::FxHashMap;

use crate::formats::state_names::StateNames;
use crate::semiring::Semiring;
use crate::strings::unknown::is_reserved;
use crate::text::escape::unescape;
use crate::{Alphabet, Builder, Label, Result, StateId, Wmta};

/// Each method takes the fields of a line, and may say what is wrong with them.
pub(in crate::formats) struct Draft<W> {
    builder: Builder<W>,
    states: StateNames,
    labels: Vec<Label>,
    /// The weights given so far, to notice a second one that differs.
    initial: FxHashMap<StateId, W>,
    finals: FxHashMap<StateId, W>,
}

impl<W: Semiring + FromStr<Err: Display>> Draft<W> {
    pub fn new(alphabets: Vec<Alphabet>) -> Self {
        let (states, initial, finals) = Default::default();
        Self {
            labels: vec![Label::EPSILON; alphabets.len()],
            builder: Builder::with_alphabets(alphabets),
            states,
            initial,
            finals,
        }
    }

    pub fn set_initial(&mut self, name: &str, weight: Option<&str>) -> Result<(), String> {
        let (state, weight) = (self.states.state(name, &mut self.builder)?, parse_weight(weight)?);
        self.builder.set_initial(state, weight);
        check_agreement(self.initial.insert(state, weight), weight, name, "initial")
    }

    pub fn set_final(&mut self, name: &str, weight: Option<&str>) -> Result<(), String> {
        let (state, weight) = (self.states.state(name, &mut self.builder)?, parse_weight(weight)?);
        self.builder.set_final(state, weight);
        check_agreement(self.finals.insert(state, weight), weight, name, "final")
    }

    /// Makes a symbol known to an open machine, whether an arc has it or not.
    pub fn add_known(&mut self, name: &str) -> Result<(), String> {
        if name.is_empty() || is_reserved(name) {
            return Err("`known` lists symbols, and neither ε nor unknown ones".into());
        }
        self.builder.alphabet_mut(0).intern(name).map(drop).map_err(|error| error.to_string())
    }

    /// There is a name for each tape.
    pub fn add_arc<'f>(
        &mut self,
        [source, target]: [&str; 2],
        names: impl Iterator<Item = Result<Cow<'f, str>, String>>,
        weight: Option<&str>,
    ) -> Result<(), String> {
        let (source, target) = (
            self.states.state(source, &mut self.builder)?,
            self.states.state(target, &mut self.builder)?,
        );
        for (tape, (label, name)) in self.labels.iter_mut().zip(names).enumerate() {
            *label = self
                .builder
                .alphabet_mut(tape)
                .intern(&name?)
                .map_err(|error| error.to_string())?;
        }
        self.builder.add_labelled_arc(source, target, &self.labels, parse_weight(weight)?);
        Ok(())
    }

    /// Without any initial state, the first state named is one.
    pub fn finish(mut self) -> Result<Wmta<W>> {
        if self.initial.is_empty() && !self.states.is_empty() {
            self.builder.set_initial(StateId::new(0), W::one());
        }
        self.states.restore_order(&mut self.builder);
        self.builder.build()
    }
}

/// A user's weight may have blanks, which are escaped.
pub(super) fn parse_weight<W: Semiring + FromStr<Err: Display>>(
    field: Option<&str>,
) -> Result<W, String> {
    let Some(field) = field else { return Ok(W::one()) };
    field.parse().or_else(|error: W::Err| {
        unescape(field).ok().and_then(|text| text.parse().ok()).ok_or_else(|| error.to_string())
    })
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
