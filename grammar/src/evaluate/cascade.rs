//! Cascades. A composition is done only when its machine is needed.

use std::sync::OnceLock;

use wmta_core::{NoteKind, Result};

use crate::algebra::{Composed, Machine};
use crate::network::Side;
use crate::session::Session;
use crate::syntax::Span;
use crate::value::{Body, Cascade, Stage, Value};

/// Compositions that are nested deeper are done at once, which bounds every walk over them.
const MAX_DEPTH: usize = 256;
/// Nor does a cascade have more stages than this, through its definitions.
const MAX_STAGES: usize = 4096;
/// How many characters of an expression name it.
const NAME_LENGTH: usize = 40;

impl Session {
    pub fn cascade(&mut self, mut parts: Vec<Value>, span: Span) -> Result<Value> {
        if parts.len() == 1 {
            return Ok(parts.remove(0));
        }
        self.deferred(parts, false, span)
    }

    /// The inverse of a cascade, which has the inverses of its stages from the last to the first.
    pub fn inverse(&mut self, cascade: Value, span: Span) -> Result<Value> {
        self.deferred(vec![cascade], true, span)
    }

    fn deferred(&mut self, mut parts: Vec<Value>, is_inverse: bool, span: Span) -> Result<Value> {
        let (mut depth, mut stages) = (1, 0);
        for part in &mut parts {
            if part
                .cascade()
                .is_some_and(|it| it.depth == MAX_DEPTH || stages + it.stages > MAX_STAGES)
            {
                part.body = Body::Machine(self.force(part)?);
            }
            depth = depth.max(part.cascade().map_or(1, |it| it.depth + 1));
            stages += part.cascade().map_or(1, |it| it.stages);
        }
        let (flags_pass, warns) = (self.flags_pass, self.call_depth == 0);
        let cascade = Cascade {
            parts,
            is_inverse,
            flags_pass,
            warns,
            depth,
            stages,
            composed: OnceLock::new(),
        };
        Ok(Value { span, name: None, body: Body::Cascade(cascade.into()) })
    }

    /// The machine of a value.
    pub fn force(&mut self, value: &Value) -> Result<Machine> {
        let cascade = match &value.body {
            Body::Machine(machine) => return Ok(machine.clone()),
            Body::Cascade(cascade) if let Some(machine) = cascade.composed.get() => {
                return Ok(machine.clone());
            }
            Body::Cascade(cascade) => cascade,
        };
        let (first, mut stages) = (self.force(&cascade.parts[0])?, Vec::new());
        if cascade.is_inverse {
            let inverse = self.compute(value.span, |algebra| algebra.invert(&first))?;
            return Ok(cascade.composed.get_or_init(|| inverse).clone());
        }
        // A closed machine, such as a lexicon, leads the rules: they are not composed with each other first.
        let is_closed = |machine: &Machine| {
            machine.network().is_none_or(|it| !it.is_open() || it.symbols_on(Side::Lower).is_some())
        };
        let mut is_led = is_closed(&first);
        for part in &cascade.parts[1..] {
            let known = stages.len();
            self.unfold(
                part,
                None,
                cascade.flags_pass,
                &|inner| {
                    is_led
                        && !inner.is_inverse
                        && inner.flags_pass == cascade.flags_pass
                        && inner.composed.get().is_none()
                },
                &mut stages,
            )?;
            is_led |= stages[known..].iter().any(|stage| is_closed(&stage.machine));
        }
        let machines: Vec<Machine> = stages.iter().map(|stage| stage.machine.clone()).collect();
        let Composed { machine, stage } =
            self.algebra.cascade(&first, &machines, cascade.flags_pass);
        let stage = stage.map(|stage| &stages[stage]);
        let machine = self.compute(stage.map_or(value.span, |stage| stage.span), |_| machine)?;
        if let Some(Stage { name, span, .. }) = stage.filter(|_| cascade.warns) {
            let fact = format!(
                "the cascade is empty from `{name}` on, which accepts no output of the stages before it"
            );
            self.sources.warn(*span, NoteKind::Empty, fact);
        }
        Ok(cascade.composed.get_or_init(|| machine).clone())
    }

    /// All stages of a value, through its definitions.
    pub fn stages_of(&mut self, value: &Value, stages: &mut Vec<Stage>) -> Result<()> {
        self.unfold(value, None, false, &|_| true, stages)
    }

    /// Appends a value's stages, looking into those cascades that are to be `opened`.
    fn unfold(
        &mut self,
        value: &Value,
        within: Option<&str>,
        flags_pass: bool,
        is_opened: &dyn Fn(&Cascade) -> bool,
        stages: &mut Vec<Stage>,
    ) -> Result<()> {
        if let Some(cascade) = value.cascade().filter(|cascade| is_opened(cascade)) {
            let known = stages.len();
            for (part, place) in cascade.parts.iter().zip(0..) {
                let flags_pass = flags_pass || place > 0 && cascade.flags_pass;
                self.unfold(part, value.name.as_deref().or(within), flags_pass, is_opened, stages)?;
            }
            if !cascade.is_inverse {
                return Ok(());
            } else if stages[known..].iter().all(|it| !it.flags_pass && it.machine.tapes <= 2) {
                stages[known..].reverse();
                return stages[known..].iter_mut().try_for_each(|stage| {
                    let inverse = self.compute(stage.span, |it| it.invert(&stage.machine));
                    inverse.map(|inverse| stage.machine = inverse)
                });
            }
            stages.truncate(known);
        }
        let name = match (&value.name, within) {
            (Some(name), _) => name.to_string(),
            (None, Some(within)) => format!("{within}: {}", self.beginning_of(value.span)),
            (None, None) => self.beginning_of(value.span),
        };
        stages.push(Stage { machine: self.force(value)?, name, span: value.span, flags_pass });
        Ok(())
    }

    fn beginning_of(&self, span: Span) -> String {
        let text = self.sources.text(span);
        let mut characters = text[span.range()]
            .split_whitespace()
            .flat_map(|word| " ".chars().chain(word.chars()))
            .skip(1);
        let beginning: String =
            characters.by_ref().take(NAME_LENGTH).filter(|it| !it.is_control()).collect();
        beginning + if characters.next().is_some() { "…" } else { "" }
    }
}
