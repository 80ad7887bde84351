//! From tokens to a machine, by recursive descent: a function for each level of precedence.

use std::fmt::Display;
use std::str::FromStr;

use rustc_hash::FxHashMap;
use wmta_core::internal::excerpt;
use wmta_core::semiring::Commutative;
use wmta_core::{Error, Result, Wmta};

use super::evaluate::Evaluator;
use super::lexer::{Kind, Token};
use crate::support::place;

/// Only brackets make the parser recurse, so this bounds its stack.
const MAX_NESTING: usize = 200;
const MAX_POWER: usize = 100_000;
const STATEMENTS: [&str; 2] = ["define", "regex"];

pub(super) struct Parser<'a, W> {
    source: &'a str,
    /// The last is `End`, and is never passed.
    tokens: &'a [Token],
    next: usize,
    depth: usize,
    defined: FxHashMap<&'a str, Wmta<W>>,
    build: Evaluator,
}

impl<'a, W: Commutative + FromStr<Err: Display>> Parser<'a, W> {
    pub fn new(source: &'a str, tokens: &'a [Token], build: Evaluator) -> Self {
        Self { source, tokens, next: 0, depth: 0, defined: FxHashMap::default(), build }
    }

    /// Statements, of which the last may be a bare expression.
    pub fn script(mut self) -> Result<Wmta<W>> {
        let mut result = None;
        while self.peek().kind != Kind::End {
            self.next +=
                usize::from(self.word() == Some("read") && self.text(self.next + 1) == "regex");
            let keyword = self.word().filter(|word| STATEMENTS.contains(word));
            self.next += usize::from(keyword.is_some());
            if keyword == Some("define") {
                let name = self
                    .word()
                    .filter(|word| !STATEMENTS.contains(word))
                    .ok_or_else(|| self.expected("a name"))?;
                self.next += 1;
                if self.is_call(self.next - 1) {
                    return Err(self.mistake("wmta has no functions of one's own; for an optional part, put a space before it"));
                }
                let machine = self.expression()?;
                self.defined.insert(name, machine);
            } else if keyword.is_none() && result.is_some() {
                return Err(self.mistake(
                    "a script has only `define Name A;` and `regex A;`; leave other commands out",
                ));
            } else {
                result = Some(self.expression()?);
            }
            if self.peek().kind != Kind::End {
                self.expect(";")?;
            }
        }
        result.ok_or_else(|| self.expected("an expression, or `regex A;`"))
    }

    fn expression(&mut self) -> Result<Wmta<W>> {
        let mut left = self.boolean()?;
        while let Some((operator, at)) = self.take(&[".o.", ".x."]) {
            let right = self.boolean()?;
            let result = if operator == ".o." {
                self.build.compose(&left, &right)
            } else {
                self.build.cross(&left, &right)
            };
            left = self.placed(at, result)?;
        }
        Ok(left)
    }

    /// A run of unions is made at once, so that a long list takes linear time.
    fn boolean(&mut self) -> Result<Wmta<W>> {
        let (mut alternatives, mut last_bar) = (vec![self.sequence()?], self.next);
        loop {
            let operator = self.take(&["|", "&", "-"]);
            if let Some(("|", at)) = operator {
                last_bar = at;
                alternatives.push(self.sequence()?);
                continue;
            }
            let united = self.build.union(std::mem::take(&mut alternatives));
            let left = self.placed(last_bar, united)?;
            let Some((operator, at)) = operator else { return Ok(left) };
            let operands = vec![left, self.sequence()?];
            let result = if operator == "&" {
                self.build.intersect(operands)
            } else {
                self.build.difference(operands)
            };
            alternatives.push(self.placed(at, result)?);
        }
    }

    fn sequence(&mut self) -> Result<Wmta<W>> {
        let (mut last, mut parts) = (self.next, vec![self.complemented()?]);
        while matches!(
            self.peek().kind,
            Kind::Word(_) | Kind::String(_) | Kind::Operator("[" | "(" | "?" | "\\" | "~" | "$")
        ) {
            last = self.next;
            parts.push(self.complemented()?);
        }
        let result = self.build.concat(parts);
        self.placed(last, result)
    }

    fn complemented(&mut self) -> Result<Wmta<W>> {
        self.prefixed(&["~", "$"], Self::repeated)
    }

    /// An operand with any number of these operators before it.
    fn prefixed(
        &mut self,
        operators: &[&'static str],
        operand: fn(&mut Self) -> Result<Wmta<W>>,
    ) -> Result<Wmta<W>> {
        let prefixes: Vec<_> = std::iter::from_fn(|| self.take(operators)).collect();
        prefixes.into_iter().rev().try_fold(operand(self)?, |machine, (operator, at)| {
            let result = match operator {
                "$" => self.build.containing(machine),
                _ => self.build.complement(&machine, operator == "~"),
            };
            self.placed(at, result)
        })
    }

    fn repeated(&mut self) -> Result<Wmta<W>> {
        let mut machine = self.tuple()?;
        while let Some((operator, at)) = self.take(&["*", "+", "^", "::"]) {
            let result = match operator {
                "^" => {
                    let power = self.number(0, MAX_POWER, "a power")?;
                    self.build.power(machine, power)
                }
                "::" if self.peek().kind != Kind::Weight => return Err(self.expected("a weight")),
                "::" => {
                    let weight = self
                        .text(self.next)
                        .parse()
                        .map_err(|error: W::Err| self.mistake(error.to_string()))?;
                    self.next += 1;
                    self.build.weigh(machine, weight)
                }
                _ => self.build.closure(&machine, operator == "+"),
            };
            machine = self.placed(at, result)?;
        }
        Ok(machine)
    }

    fn tuple(&mut self) -> Result<Wmta<W>> {
        let mut machine = self.prefixed(&["\\"], Self::atom)?;
        while let Some((_, at)) = self.take(&[":"]) {
            let right = self.prefixed(&["\\"], Self::atom)?;
            let result = self.build.cross(&machine, &right);
            machine = self.placed(at, result)?;
        }
        Ok(machine)
    }

    fn atom(&mut self) -> Result<Wmta<W>> {
        let (at, text) = (self.next, self.text(self.next));
        let result = match &self.peek().kind {
            Kind::Word(_) if STATEMENTS.contains(&text) => {
                return Err(self.mistake(format!("`{text}` begins a statement: end the one before with `;`, or write \"{text}\" for a symbol")));
            }
            Kind::Word(_)
                if ["keep", "drop", "same", "join"].contains(&text) && self.is_call(at) =>
            {
                return self.nested(Self::call);
            }
            Kind::Word(label) => {
                self.defined.get(text).cloned().map_or_else(|| self.build.string(&[*label]), Ok)
            }
            Kind::String(labels) => self.build.string(labels),
            Kind::Operator("?") => self.build.any_symbol(),
            Kind::Operator("[" | "(") => return self.nested(Self::group),
            _ => return Err(self.expected("a symbol, a string or a bracket")),
        };
        self.next += 1;
        self.placed(at, result)
    }

    fn nested(&mut self, parse: fn(&mut Self) -> Result<Wmta<W>>) -> Result<Wmta<W>> {
        if self.depth == MAX_NESTING {
            return Err(self.mistake(format!("brackets nest more than {MAX_NESTING} deep; give the inner parts names with `define`")));
        }
        self.depth += 1;
        let machine = parse(self)?;
        self.depth -= 1;
        Ok(machine)
    }

    fn group(&mut self) -> Result<Wmta<W>> {
        let (at, is_optional) = (self.next, self.text(self.next) == "(");
        self.next += 1;
        let inside = if !is_optional && self.text(self.next) == "]" {
            self.build.string(&[])?
        } else {
            self.expression()?
        };
        self.expect(if is_optional { ")" } else { "]" })?;
        let alternatives =
            if is_optional { vec![inside, self.build.string(&[])?] } else { vec![inside] };
        let result = self.build.union(alternatives);
        self.placed(at, result)
    }

    fn call(&mut self) -> Result<Wmta<W>> {
        let (at, name) = (self.next, self.text(self.next));
        self.next += 2;
        let first = self.expression()?;
        self.expect(",")?;
        let second = (name == "join")
            .then(|| self.expression().and_then(|second| self.expect(",").map(|()| second)))
            .transpose()?;
        let mut tapes = Vec::new();
        loop {
            tapes.push(self.number(1, first.tapes(), "a tape")? - 1);
            if let Some(second) = &second {
                self.expect("=")?;
                tapes.push(self.number(1, second.tapes(), "a tape")? - 1);
            }
            if self.take(&[","]).is_none() {
                break;
            }
        }
        self.expect(")")?;
        let result = match (name, &second, &tapes[..]) {
            (_, Some(second), _) => self.build.join(
                &first,
                second,
                &tapes.chunks(2).map(|pair| (pair[0], pair[1])).collect::<Vec<_>>(),
            ),
            ("same", _, &[j, k]) => self.build.same(&first, j, k),
            ("same", _, _) => Err(Error::Invalid("same() takes a machine and two tapes".into())),
            _ => self.build.project(&first, &tapes, name == "keep"),
        };
        self.placed(at, result)
    }

    fn number(&mut self, least: usize, most: usize, what: &str) -> Result<usize> {
        let number =
            self.text(self.next).parse().ok().filter(|number| (least..=most).contains(number));
        let number =
            number.ok_or_else(|| self.expected(&format!("{what} from {least} to {most}")))?;
        self.next += 1;
        Ok(number)
    }

    fn peek(&self) -> &'a Token {
        &self.tokens[self.next]
    }

    fn text(&self, token: usize) -> &'a str {
        self.tokens.get(token).map_or("", |token| &self.source[token.span.clone()])
    }

    fn word(&self) -> Option<&'a str> {
        matches!(self.peek().kind, Kind::Word(_)).then(|| self.text(self.next))
    }

    /// Whether a bracket touches a word. With a space between, it is an optional part.
    fn is_call(&self, word: usize) -> bool {
        self.source[self.tokens[word].span.end..].starts_with('(')
    }

    /// Passes the next token if it is one of these operators, and tells which and where.
    fn take(&mut self, operators: &[&'static str]) -> Option<(&'static str, usize)> {
        let &operator =
            operators.iter().find(|&&operator| self.peek().kind == Kind::Operator(operator))?;
        self.next += 1;
        Some((operator, self.next - 1))
    }

    fn expect(&mut self, operator: &'static str) -> Result<()> {
        self.take(&[operator]).map(drop).ok_or_else(|| self.expected(&format!("`{operator}`")))
    }

    fn expected(&self, what: &str) -> Error {
        match self.text(self.next) {
            "" => self.mistake(format!("expected {what} here")),
            found => self.mistake(format!("expected {what}, not `{}`", excerpt(found))),
        }
    }

    fn mistake(&self, problem: impl Into<String>) -> Error {
        place::mistake(self.source, self.peek().span.clone(), problem)
    }

    fn placed(&self, token: usize, result: Result<Wmta<W>>) -> Result<Wmta<W>> {
        result.map_err(|cause| place::at(self.source, self.tokens[token].span.clone(), cause))
    }
}
