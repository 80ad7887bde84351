//! Parsing the regular expressions of a twolc file. From the loosest: `|`, `&` and `-`; concatenation; `/`;
//! the suffixes; the prefixes.

use wmta_core::{NoteKind, Result};

use super::MAX_NESTING;
use super::parser::Parser;
use super::tree::{Atom, Binary, Expression, Form, Unary, Word};
use crate::syntax::Span;

const MAX_POWER: usize = 1000;

type Level<'a> = fn(&mut Parser<'a>) -> Result<Expression>;

impl<'a> Parser<'a> {
    /// One that is left out is the empty string.
    pub fn expression(&mut self) -> Result<Expression> {
        let operators = [("|", Binary::Union), ("&", Binary::Intersect), ("-", Binary::Subtract)];
        self.run(&operators, Self::sequence)
    }

    fn run(&mut self, operators: &[(&str, Binary)], operand: Level<'a>) -> Result<Expression> {
        let (start, first, mut rest) = (self.span, operand(self)?, Vec::new());
        while let Some(&(_, operator)) = operators.iter().find(|(it, _)| self.take(it)) {
            rest.push((operator, operand(self)?));
        }
        Ok(if rest.is_empty() {
            first
        } else {
            self.since(start, Form::Binary(first.into(), rest))
        })
    }

    fn since(&self, start: Span, form: Form) -> Expression {
        Expression { form, span: Span { end: self.last.end.max(start.start), ..start } }
    }

    fn sequence(&mut self) -> Result<Expression> {
        const OPENING: [&str; 10] = ["[", "{", "(", "?", ":", "\\", "~", "$", "$.", "<"];
        let (start, mut parts) = (self.span, Vec::new());
        while self.begins_word() || OPENING.contains(&self.spelt()) {
            parts.push(self.run(&[("/", Binary::Ignore)], Self::repeated)?);
        }
        Ok(if parts.len() == 1 {
            parts.remove(0)
        } else {
            self.since(start, Form::Sequence(parts))
        })
    }

    fn repeated(&mut self) -> Result<Expression> {
        let (start, depth, mut whole) = (self.span, self.depth, self.prefixed()?);
        loop {
            let operator = match self.spelt() {
                "*" => Unary::Repeat(0, None),
                "+" => Unary::Repeat(1, None),
                "^" => self.power()?,
                _ => break,
            };
            self.descend()?;
            self.advance();
            whole = self.since(start, Form::Unary(operator, whole.into()));
        }
        self.depth = depth;
        Ok(whole)
    }

    /// `^2` or `^2,3`, which becomes the current token.
    fn power(&mut self) -> Result<Unary> {
        let rest = self.text[self.span.end..].trim_start_matches(' ');
        let after = rest.trim_start_matches(|it: char| it.is_ascii_digit() || it == ',');
        let numbers = &rest[..rest.len() - after.len()];
        let (least, most) = numbers.split_once(',').unwrap_or((numbers, numbers));
        match (least.parse(), most.parse()) {
            (Ok(least), Ok(most)) if least <= most && most <= MAX_POWER => {
                self.span.end = self.text.len() - after.len();
                Ok(Unary::Repeat(least, Some(most)))
            }
            _ => {
                let problem = format!(
                    "expected a power up to {MAX_POWER}, as in a^2 and a^2,3; for the symbol, write %^"
                );
                Err(self.sources.mistake(self.span, problem))
            }
        }
    }

    fn descend(&mut self) -> Result<()> {
        self.depth += 1;
        match self.depth > MAX_NESTING {
            true => Err(self.sources.mistake(self.span, super::too_deep())),
            false => Ok(()),
        }
    }

    fn prefixed(&mut self) -> Result<Expression> {
        let start = self.span;
        let operator = match self.spelt() {
            "\\" => Unary::OtherPair,
            "~" => Unary::Complement,
            "$" => Unary::Containing,
            "$." => Unary::ContainingOne,
            "[" | "{" | "(" => return self.group(),
            _ => return self.pair_or_column(),
        };
        self.descend()?;
        self.advance();
        let operand = self.prefixed()?;
        self.depth -= 1;
        Ok(self.since(start, Form::Unary(operator, operand.into())))
    }

    fn group(&mut self) -> Result<Expression> {
        let (start, opening) = (self.span, self.spelt());
        self.descend()?;
        self.advance();
        let inner = self.expression()?;
        self.expect(match opening {
            "[" => "]",
            "{" => "}",
            _ => ")",
        })?;
        self.depth -= 1;
        if self.touches(":") {
            let fact =
                "a colon joins symbols or sets, so here it begins a further pair, as in HFST";
            self.sources.warn(self.span, NoteKind::Ambiguous, fact);
        }
        Ok(match opening {
            "(" => self.since(start, Form::Unary(Unary::Repeat(0, Some(1)), inner.into())),
            _ => self.since(start, inner.form),
        })
    }

    /// Whether this operator follows with no blank before it.
    fn touches(&self, operator: &str) -> bool {
        self.spelt() == operator && self.span.start == self.last.end
    }

    pub fn pair_or_column(&mut self) -> Result<Expression> {
        let start = self.span;
        if self.take("<") {
            let mut constraints = Vec::new();
            while !self.take(">") {
                let tape = self.word("a tape's name or `>`")?;
                self.expect("=")?;
                constraints.push((tape, self.side()?));
                self.take(",");
            }
            return Ok(self.since(start, Form::Column(constraints)));
        }
        let has_upper = self.spelt() != ":";
        let upper = if has_upper { self.side()? } else { None };
        let is_edge = upper.as_ref().is_some_and(|word| word.atom == Atom::Edge);
        let form = if !has_upper || self.touches(":") && !is_edge {
            self.advance();
            let has_lower =
                self.span.start == self.last.end && (self.begins_word() || self.spelt() == "?");
            let lower = if has_lower { self.side()? } else { None };
            if has_lower && self.touches(":") {
                let problem = "a pair has two sides; with `Tapes`, write a column as <tape=symbol tape=symbol>";
                return Err(self.sources.mistake(self.span, problem));
            }
            if upper.is_none() && lower.is_none() { Form::Any } else { Form::Pair([upper, lower]) }
        } else {
            match upper {
                Some(tape) if self.has_tapes && self.touches("[") => {
                    Form::Tier(tape, self.group()?.into())
                }
                upper => upper.map_or(Form::Any, Form::Word),
            }
        };
        Ok(self.since(start, form))
    }

    fn side(&mut self) -> Result<Option<Word>> {
        (!self.take("?")).then(|| self.word("a symbol, a pair or a bracket")).transpose()
    }
}
