//! From the parts of a rule to its machine.

use std::sync::Arc;

use wmta_core::{Error, NoteKind, Result};

use crate::Dialect;
use crate::algebra::{Algebra, Machine};
use crate::network::{Letter, Network, Side};
use crate::rules::{self, Group, Mode, Rule};
use crate::session::Session;
use crate::syntax::{Context, Expression, Mapping, Replacement, RuleGroup, Span};

impl Session {
    pub(super) fn rules(&mut self, groups: &[RuleGroup], span: Span) -> Result<Machine> {
        let mappings = || groups.iter().flat_map(|group| &group.mappings);
        let leftward =
            mappings().find(|mapping| mapping.arrow.is_leftward).map(|mapping| mapping.arrow_span);
        if let Some(span) = leftward.filter(|_| self.is_foma()) {
            self.sources.warn(
                span,
                NoteKind::Ambiguous,
                "this goes from the left, as in foma, and not from the right",
            );
        } else if let Some(other) =
            leftward.and(mappings().find(|it| it.arrow.length.is_some() && !it.arrow.is_leftward))
        {
            return Err(self.sources.mistake(
                other.arrow_span,
                "parallel rules go all from the left, or all from the right",
            ));
        }
        if let Some(second) =
            mappings().filter(|it| it.arrow.length.is_some()).nth(1).filter(|_| self.is_foma())
        {
            let fact = "as in foma, the leftmost match of each parallel rule is chosen apart from the others";
            self.sources.warn(second.arrow_span, NoteKind::Ambiguous, fact);
        }
        let (mut compiled, mut has_marks) = (Vec::new(), false);
        for RuleGroup { mappings, contexts, sides } in groups {
            let rules =
                mappings.iter().map(|it| self.rule(it, &mut has_marks)).collect::<Result<_>>()?;
            compiled.push(Group { rules, contexts: self.contexts(contexts)?, sides: *sides });
        }
        let is_leftward = leftward.is_some() && !self.is_foma();
        self.compute(span, |algebra| {
            let network = rules::replace(compiled, is_leftward, algebra.bounds)?;
            match has_marks {
                true => algebra.import(&network, 2).map(|machine| algebra.smaller(machine)),
                false => Ok(Machine::plain(network, 2)),
            }
        })
    }

    pub(super) fn restriction(
        &mut self,
        target: &Expression,
        contexts: &[Context],
        span: Span,
    ) -> Result<Machine> {
        let (target, contexts) =
            (self.language(target, "what is restricted")?, self.contexts(contexts)?);
        self.compute(span, |algebra| {
            Ok(Machine::plain(rules::restrict(&target, &contexts, algebra.bounds)?, 1))
        })
    }

    fn language(&mut self, expression: &Expression, role: &str) -> Result<Network> {
        let machine = self.machine(expression)?;
        self.compute(expression.span, |algebra| {
            algebra.set(&machine)?;
            algebra.language(&machine, role, Side::Lower).map(Arc::unwrap_or_clone)
        })
    }

    /// No context is one that always holds.
    fn contexts(&mut self, contexts: &[Context]) -> Result<Vec<[Network; 2]>> {
        let mut half = |half: &Option<Expression>| match half {
            Some(expression) => self.language(expression, "a context"),
            None => Ok(Network::string([])),
        };
        let contexts = if contexts.is_empty() { &[[None, None]] } else { contexts };
        contexts.iter().map(|[left, right]| Ok([half(left)?, half(right)?])).collect()
    }

    /// An operand of an arrow, as a machine of one tape.
    fn one_tape(&mut self, expression: &Expression, is_written: bool) -> Result<Machine> {
        let machine = self.machine(expression)?;
        self.compute(expression.span, |algebra| match machine.tapes {
            _ if machine.network().is_some_and(|network| network.has_boundary()) => algebra.weighted(&machine),
            1 => Ok(machine),
            _ => {
                if !is_written && !algebra.support(&machine)?.is_acceptor() {
                    return Err(Error::Invalid("what is replaced takes one tape; a transducer stands before an arrow alone".into()));
                }
                algebra.language(&machine, "a replacement", Side::Lower)?;
                algebra.side(&machine, Side::Lower)
            }
        })
    }

    fn rule(&mut self, mapping: &Mapping, has_marks: &mut bool) -> Result<Rule> {
        let Mapping { upper, arrow, arrow_span, lower, is_dotted } = mapping;
        let inserts_once = *is_dotted || self.options.dialect == Dialect::Hfst;
        let (center, operands) = match lower {
            Replacement::Implied => (self.machine(upper)?, [None, None]),
            Replacement::By(lower) => {
                let (upper, lower) = (self.one_tape(upper, false)?, self.one_tape(lower, true)?);
                (
                    self.compute(*arrow_span, |it| it.cross(&upper, &lower))?,
                    [Some(upper), Some(lower)],
                )
            }
            Replacement::Markup(marks) => {
                let upper = self.one_tape(upper, false)?;
                let mut inserted = |mark: &Option<Expression>| {
                    let mark = mark
                        .as_ref()
                        .map_or(Ok(Machine::epsilon()), |mark| self.one_tape(mark, true))?;
                    self.compute(*arrow_span, |it| it.cross(&Machine::epsilon(), &mark))
                };
                let parts = [&inserted(&marks[0])?, &upper, &inserted(&marks[1])?];
                (self.compute(*arrow_span, |it| it.concat(&parts))?, [Some(upper), None])
            }
        };
        *has_marks |= center.network().is_none() || !self.algebra.weights.is_idempotent();
        let mode = Mode {
            is_optional: arrow.is_optional,
            length: arrow.length,
            inserts_once,
            competes_alone: self.is_foma() && arrow.length.is_some(),
        };
        let rule = self.compute(*arrow_span, |algebra| {
            let mut target = |&side: &Side| match &operands[side as usize] {
                Some(operand) => Ok((side, Arc::unwrap_or_clone(algebra.support(operand)?))),
                None => Ok((side, algebra.support(&center)?.side(side, algebra.bounds)?)),
            };
            let targets = arrow.sides.iter().map(&mut target).collect::<Result<_>>()?;
            Ok(Rule { center: marked_center(algebra, &center)?, targets, mode })
        })?;
        if !inserts_once && rule.targets[0].1.graph().is_final(0) {
            let fact = "this matches the empty string any number of times, as in foma; `[..]` or `[. A .]` matches it once, as HFST's `0` does";
            self.sources.warn(*arrow_span, NoteKind::Ambiguous, fact);
        }
        Ok(rule)
    }
}

/// Where ⊕ is not idempotent, marks at both ends keep two ways to apply a rule from becoming one path.
fn marked_center(algebra: &mut Algebra, center: &Machine) -> Result<Network> {
    let marked = algebra.marked(center)?;
    if algebra.weights.is_idempotent() {
        return Ok(Arc::unwrap_or_clone(marked));
    }
    let mut bracket =
        || algebra.weights.mark(None).map(|mark| Network::string([Letter::mark(mark)]));
    Network::concat(&[&bracket()?, &marked, &bracket()?], algebra.bounds)
}
