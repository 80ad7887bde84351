//! Parsing replace rules and restrictions.

use wmta_core::{NoteKind, Result};

use super::lexer::Kind;
use super::parser::Level;
use super::tree::Context;
use super::{Arrow, Expression, Form, Mapping, Parser, Replacement, RuleGroup};
use crate::Dialect;
use crate::network::Side::{self, Lower, Upper};
use crate::rules::Length;

fn arrow(spelling: &str) -> Option<Arrow> {
    let inner = spelling.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    let (sides, length): (&[_], _) = match inner.unwrap_or(spelling) {
        "->" | "→" => (&[Upper], None),
        "<-" => (&[Lower], None),
        "<->" | "↔" => (&[Upper, Lower], None),
        "@<-" | "<-@" => (&[Lower], Some(Length::Longest)),
        "@->" | "->@" => (&[Upper], Some(Length::Longest)),
        "@>" | ">@" => (&[Upper], Some(Length::Shortest)),
        _ => return None,
    };
    Some(Arrow {
        sides,
        is_optional: inner.is_some(),
        length,
        is_leftward: spelling.contains(">@") || spelling == "<-@",
    })
}

impl<'a> Parser<'a> {
    /// Rules, a restriction, or just their first operand.
    pub(super) fn rules(&mut self) -> Result<Expression> {
        let (first, is_dotted) = self.perhaps_dotted()?;
        let start = first.span;
        let form = match self.kind {
            // In HFST a restriction is an operand, so this would be a second one, which wants brackets.
            Kind::Operator("=>") if !is_dotted && self.spelling.dialect != Dialect::Hfst => {
                return self.restriction(first, Self::ordered);
            }
            _ if is_dotted || self.arrow().is_some() => {
                let mut groups = vec![self.group_of_rules((first, is_dotted))?];
                while self.take(",,") {
                    let first = self.perhaps_dotted()?;
                    groups.push(self.group_of_rules(first)?);
                }
                Form::Rules(groups)
            }
            _ => return Ok(first),
        };
        Ok(Expression { form, span: start.to(self.last) })
    }

    /// An operand, with the contexts to which it is restricted if some follow.
    pub(super) fn restriction(
        &mut self,
        target: Expression,
        half: Level<'a>,
    ) -> Result<Expression> {
        if self.kind != Kind::Operator("=>") {
            return Ok(target);
        }
        let (start, contexts) = (target.span, self.contexts(half)?);
        Ok(Expression {
            form: Form::Restriction(target.into(), contexts),
            span: start.to(self.last),
        })
    }

    fn arrow(&self) -> Option<Arrow> {
        if let Kind::Operator(spelling) = self.kind { arrow(spelling) } else { None }
    }

    fn perhaps_dotted(&mut self) -> Result<(Expression, bool)> {
        let dotted = |parser: &mut Self| {
            let start = parser.span;
            parser.advance();
            let form = if parser.begins_operand() {
                parser.expression()?.form
            } else {
                Form::Symbol(String::new())
            };
            parser.closed_by(".]", start, form)
        };
        match self.kind {
            Kind::Operator("[.") => Ok((self.nested(dotted)?, true)),
            _ => Ok((self.ordered()?, false)),
        }
    }

    fn group_of_rules(&mut self, first: (Expression, bool)) -> Result<RuleGroup> {
        let mut mappings = self.mappings(first)?;
        let Some(sides) = self.sides_of_contexts() else {
            return Ok(RuleGroup { mappings, contexts: Vec::new(), sides: [Upper; 2] });
        };
        let mut contexts = self.contexts(Self::ordered)?;
        while !self.commas_part_rules && self.takes_before(",", |it| arrow(it).is_some()) {
            let (comma, problem) =
                (self.last, "rules with contexts of their own are parted by `,,`");
            if !self.spelling.is_foma() {
                return Err(self.sources.refusal(comma, problem, "{} gives them all each context"));
            }
            let fact = format!("{problem}; after `,` they share all their contexts, as in foma");
            self.sources.warn(comma, NoteKind::Ambiguous, fact);
            let next = self.perhaps_dotted()?;
            mappings.extend(self.mappings(next)?);
            match self.sides_of_contexts() {
                Some(others) if others == sides => contexts.extend(self.contexts(Self::ordered)?),
                Some(_) => return Err(self.sources.mistake(self.span, problem)),
                None => {}
            }
        }
        // HFST inverts the whole of a rule whose arrow points left, with the sides of its contexts.
        let is_inverted =
            self.spelling.dialect == Dialect::Hfst && mappings[0].arrow.sides == [Lower];
        let sides = sides.map(|side| if is_inverted { side.other() } else { side });
        Ok(RuleGroup { mappings, contexts, sides })
    }

    fn mappings(&mut self, first: (Expression, bool)) -> Result<Vec<Mapping>> {
        let mut mappings = vec![self.mapping(first)?];
        while !self.commas_part_rules && self.takes_before(",", |it| arrow(it).is_some()) {
            let next = self.perhaps_dotted()?;
            mappings.push(self.mapping(next)?);
        }
        Ok(mappings)
    }

    /// Where the left and the right contexts are matched, if contexts begin here.
    fn sides_of_contexts(&self) -> Option<[Side; 2]> {
        match self.kind {
            Kind::Operator("||") => Some([Upper, Upper]),
            Kind::Operator("//") => Some([Lower, Upper]),
            Kind::Operator("\\\\") => Some([Upper, Lower]),
            Kind::Operator("\\/") => Some([Lower, Lower]),
            _ => None,
        }
    }

    fn mapping(&mut self, (upper, is_upper_dotted): (Expression, bool)) -> Result<Mapping> {
        let (arrow, arrow_span) =
            (self.arrow().ok_or_else(|| self.expected("an arrow such as `->`"))?, self.span);
        self.note_doubtful_arrow();
        self.advance();
        let (before, is_lower_dotted) =
            match self.begins_operand() || self.kind == Kind::Operator("[.") {
                true => self.perhaps_dotted().map(|(lower, is_dotted)| (Some(lower), is_dotted))?,
                false => (None, false),
            };
        let lower = match self.take("...") {
            true => Replacement::Markup([before, self.perhaps(Self::ordered)?]),
            false => before.map_or(Replacement::Implied, Replacement::By),
        };
        let is_misplaced = |(side, is_dotted)| is_dotted && !arrow.sides.contains(&side);
        if [(Upper, is_upper_dotted), (Lower, is_lower_dotted)].into_iter().any(is_misplaced) {
            return Err(self
                .sources
                .mistake(arrow_span, "`[. .]` belongs on the side that the arrow leaves"));
        }
        Ok(Mapping {
            upper,
            arrow,
            arrow_span,
            lower,
            is_dotted: is_upper_dotted || is_lower_dotted,
        })
    }

    fn perhaps(&mut self, operand: Level<'a>) -> Result<Option<Expression>> {
        self.begins_operand().then(|| operand(self)).transpose()
    }

    /// The contexts after the operator that introduces them, in which `a_b` is `a _ b`.
    fn contexts(&mut self, half: Level<'a>) -> Result<Vec<Context>> {
        let (splits, mut contexts) =
            (std::mem::replace(&mut self.spelling.splits_at_underscore, true), Vec::new());
        self.advance();
        while contexts.is_empty()
            || [",", ",,"].iter().any(|comma| self.takes_before(comma, |it| it == "_"))
        {
            let left = self.perhaps(half)?;
            self.expect("_")?;
            contexts.push([left, self.perhaps(half)?]);
        }
        self.spelling.splits_at_underscore = splits;
        Ok(contexts)
    }

    /// Passes a comma if such an operator is the next that belongs to a rule. Otherwise the comma
    /// parts the operands of a function.
    fn takes_before(&mut self, comma: &'static str, is_wanted: impl Fn(&str) -> bool) -> bool {
        let mut depth = 0;
        let decides = |(kind, _): (Kind, usize)| {
            let Kind::Operator(operator) = kind else { return None };
            match operator {
                "[" | "[." | "(" => depth += 1,
                "]" | ".]" | ")" if depth > 0 => depth -= 1,
                ";" => return Some(false),
                _ if depth > 0 => {}
                _ if is_wanted(operator) => return Some(true),
                "]" | ".]" | ")" | "," | ",," | ".o." | "=>" => return Some(false),
                _ if arrow(operator).is_some() => return Some(false),
                _ => {}
            }
            None
        };
        self.kind == Kind::Operator(comma)
            && self.ahead().skip(1).find_map(decides) == Some(true)
            && self.take(comma)
    }
}
