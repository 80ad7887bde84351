//! From tokens to an expression, by recursive descent: a function for each level of precedence.

use wmta_core::internal::excerpt;
use wmta_core::{Error, NoteKind, Result};

use super::lexer::{self, Kind, Spelling, skip_blanks_and_comments};
use super::{Binary, Expression, Form, Sources, Span, TapeFunction, Unary};
use crate::Dialect;
use crate::network::Side;

/// Only brackets make the parser recurse, so this bounds its stack.
const MAX_NESTING: usize = 200;
const STATEMENTS: [&str; 2] = ["define", "regex"];

pub(super) type Level<'a> = fn(&mut Parser<'a>) -> Result<Expression>;

pub(crate) struct Parser<'a> {
    pub(super) sources: &'a mut Sources,
    /// The source, up to where the expression must end.
    pub(super) text: &'a str,
    pub(super) spelling: Spelling<'a>,
    is_function: &'a dyn Fn(&str) -> bool,
    pub(super) kind: Kind,
    pub(super) span: Span,
    /// Where the token before it ended.
    pub(super) last: Span,
    /// Whether a comma between two rules parts them, as it does the operands of `stages`.
    pub(super) commas_part_rules: bool,
    depth: usize,
}

impl<'a> Parser<'a> {
    /// A parser at the start of a part of `text`.
    pub fn new(
        sources: &'a mut Sources,
        text: &'a str,
        part: Span,
        dialect: Dialect,
        [is_defined, is_function]: [&'a dyn Fn(&str) -> bool; 2],
    ) -> Self {
        let (spelling, span) = (
            Spelling { dialect, splits_at_underscore: dialect == Dialect::Foma, is_defined },
            Span { end: part.start, ..part },
        );
        let text = &text[..part.end];
        let mut parser = Self {
            sources,
            text,
            spelling,
            is_function,
            kind: Kind::End,
            span,
            last: span,
            commas_part_rules: false,
            depth: 0,
        };
        parser.advance();
        parser
    }

    /// Takes a list in brackets that touch a word for a call, whatever the word.
    pub fn taking_any_call(self) -> Self {
        Self { is_function: &|name| tape_function(name).is_none(), ..self }
    }

    /// An expression and its `;`, which the last may lack; and where that ends.
    pub fn statement(mut self) -> Result<(Expression, usize)> {
        let expression = self.expression()?;
        match self.kind {
            Kind::End => Ok((expression, self.text.len())),
            Kind::Operator(";") => Ok((expression, self.span.end)),
            _ => Err(self.expected("`;`")),
        }
    }

    /// Where the statement ends, whatever it holds.
    pub fn end_of_statement(self) -> usize {
        let end = self.ahead().find(|(kind, _)| *kind == Kind::Operator(";"));
        end.map_or(self.text.len(), |(_, end)| end)
    }

    pub(super) fn expression(&mut self) -> Result<Expression> {
        let operators = [
            (".o.", Binary::Compose),
            (".x.", Binary::Cross),
            (".O.", Binary::ComposeLeniently),
            (".m>.", Binary::Merge { is_filler_first: true }),
            (".<m.", Binary::Merge { is_filler_first: false }),
        ];
        self.run(&operators, Self::rules)
    }

    /// An operand of a rule. In HFST, a restriction binds tighter than this.
    pub(super) fn ordered(&mut self) -> Result<Expression> {
        let operators = [("<", Binary::Precede), (">", Binary::Follow), ("<>", Binary::Shuffle)];
        self.run(&operators, |parser| match parser.boolean()? {
            first if parser.spelling.dialect == Dialect::Hfst => {
                parser.restriction(first, Self::boolean)
            }
            first => Ok(first),
        })
    }

    fn boolean(&mut self) -> Result<Expression> {
        let operators = [
            ("|", Binary::Union),
            ("&", Binary::Intersect),
            ("-", Binary::Subtract),
            (".P.", Binary::PriorityUnion(Side::Upper)),
            (".p.", Binary::PriorityUnion(Side::Lower)),
            ("→", Binary::Imply),
            ("↔", Binary::Agree),
        ];
        // Outside foma, the last two are arrows of rules.
        self.run(&operators[..if self.spelling.is_foma() { 7 } else { 5 }], Self::sequence)
    }

    /// Operands with any of these operators between them.
    fn run(
        &mut self,
        operators: &[(&'static str, Binary)],
        operand: Level<'a>,
    ) -> Result<Expression> {
        let (first, mut rest) = (operand(self)?, Vec::new());
        while let Some(&(_, operator)) = operators.iter().find(|(spelling, _)| self.take(spelling))
        {
            rest.push((operator, self.last, operand(self)?));
        }
        Ok(self.joined(first, rest))
    }

    fn joined(&self, first: Expression, rest: Vec<(Binary, Span, Expression)>) -> Expression {
        match rest.is_empty() {
            true => first,
            false => Expression {
                span: first.span.to(self.last),
                form: Form::Binary(first.into(), rest),
            },
        }
    }

    fn sequence(&mut self) -> Result<Expression> {
        const IGNORING: [(&str, Binary); 2] =
            [("/", Binary::Ignore), ("./.", Binary::IgnoreInside)];
        let (first, mut rest) = (self.run(&IGNORING, Self::complemented)?, Vec::new());
        while self.begins_operand() {
            rest.push((Binary::Concat, self.span, self.run(&IGNORING, Self::complemented)?));
        }
        Ok(self.joined(first, rest))
    }

    pub(super) fn begins_operand(&self) -> bool {
        match self.kind {
            Kind::Operator(operator) => {
                ["[", "(", "?", "\\", "~", "$", "$.", "$?", ".#.", "`", "∅", "₁", "₂", "⁻¹"]
                    .contains(&operator)
            }
            Kind::Word | Kind::Symbol(_) | Kind::Characters | Kind::File(..) => true,
            _ => false,
        }
    }

    fn complemented(&mut self) -> Result<Expression> {
        let operators = [
            ("~", Unary::Complement),
            ("$", Unary::Containing),
            ("$.", Unary::ContainingOne),
            ("$?", Unary::ContainingAtMostOne),
        ];
        self.prefixed(&operators, Self::repeated)
    }

    /// An operand with any number of these operators before it.
    fn prefixed(
        &mut self,
        operators: &[(&'static str, Unary)],
        operand: Level<'a>,
    ) -> Result<Expression> {
        let (start, mut prefixes) = (self.span, Vec::new());
        while let Some((_, operator)) = operators.iter().find(|(spelling, _)| self.take(spelling)) {
            prefixes.push((operator.clone(), self.last));
        }
        prefixes.reverse();
        let operand = operand(self)?;
        Ok(self.under(start, operand, prefixes))
    }

    fn under(&self, start: Span, operand: Expression, operators: Vec<(Unary, Span)>) -> Expression {
        match operators.is_empty() {
            true => operand,
            false => Expression {
                span: start.to(self.last),
                form: Form::Unary(operand.into(), operators),
            },
        }
    }

    /// Colons and suffixes apply from left to right, as in foma: `a+:b*` is `[[a+]:b]*`.
    fn repeated(&mut self) -> Result<Expression> {
        let mut whole = self.side_of_pair()?;
        for _ in 0..MAX_NESTING {
            let (mut sides, mut suffixes) = (Vec::new(), Vec::new());
            while self.take(":") {
                sides.push((Binary::Cross, self.last, self.side_of_pair()?));
            }
            whole = self.joined(whole, sides);
            while let Some(operator) = self.suffix() {
                self.note_doubtful_suffix(&whole);
                suffixes.push((operator, self.span));
                self.advance();
            }
            whole = self.under(whole.span, whole, suffixes);
            if self.kind != Kind::Operator(":") {
                return Ok(whole);
            }
        }
        Err(self.sources.mistake(
            self.span,
            format!("colons and suffixes alternate more than {MAX_NESTING} times"),
        ))
    }

    fn side_of_pair(&mut self) -> Result<Expression> {
        let (start, side) = (self.span, self.prefixed(&[("\\", Unary::OtherSymbol)], Self::atom)?);
        let is_negated = self.text[start.range()] == *"\\" && self.kind == Kind::Operator(":");
        if is_negated && self.spelling.dialect == Dialect::Hfst {
            let problem = "in HFST, `\\` applies to the whole pair; write [\\A]:B for one side";
            return Err(self.sources.mistake(side.span, problem));
        }
        Ok(side)
    }

    fn suffix(&self) -> Option<Unary> {
        Some(match self.kind {
            Kind::Power(least, most) => Unary::Repeat(least, most),
            Kind::Weight => Unary::Weigh(skip_blanks_and_comments(&self.spelt()[2..]).into()),
            Kind::Operator("*") => Unary::Repeat(0, None),
            Kind::Operator("+") => Unary::Repeat(1, None),
            Kind::Operator(".u" | "₁") => Unary::Side(Side::Upper),
            Kind::Operator(".l" | "₂") => Unary::Side(Side::Lower),
            Kind::Operator(".i" | "⁻¹") => Unary::Invert,
            Kind::Operator(".r") => Unary::Reverse,
            Kind::Operator(".f") => Unary::EliminateFlags,
            _ => return None,
        })
    }

    fn atom(&mut self) -> Result<Expression> {
        let (span, text, dialect) = (self.span, self.spelt(), self.spelling.dialect);
        self.note_doubtful_atom();
        let form = match &mut self.kind {
            Kind::Word if STATEMENTS.contains(&text) && dialect == Dialect::Wmta => {
                let problem = format!(
                    "`{text}` begins a statement: end the one before with `;`, or write \"{text}\" for a symbol"
                );
                return Err(self.sources.mistake(span, problem));
            }
            // With a space before it, a bracket begins an optional part.
            Kind::Word
                if self.text[span.end..].starts_with('(')
                    && is_function(text, self.is_function) =>
            {
                return self.nested(Self::call);
            }
            Kind::Word => Form::Word(text.into()),
            Kind::Operator("₁" | "₂" | "⁻¹") => Form::Symbol(text.into()),
            Kind::Symbol(name)
                if (dialect == Dialect::Hfst || !text.starts_with('"'))
                    && (self.spelling.is_defined)(name) =>
            {
                if name.chars().all(char::is_alphanumeric) {
                    let way_out = if dialect == Dialect::Hfst {
                        ""
                    } else {
                        "; in quotes it would be a symbol"
                    };
                    let fact =
                        format!("`{}` is the definition of that name{way_out}", excerpt(text));
                    self.sources.warn(span, NoteKind::Ambiguous, fact);
                }
                Form::Word(std::mem::take(name))
            }
            Kind::Symbol(name) => Form::Symbol(std::mem::take(name)),
            Kind::Characters => Form::Characters(text[1..text.len() - 1].into()),
            Kind::File(kind, path) => Form::File(*kind, std::mem::take(path)),
            Kind::Operator("?") => Form::Any,
            Kind::Operator(".#.") => Form::Boundary,
            Kind::Operator("∅") => Form::Nothing,
            Kind::Operator("[" | "(") => return self.nested(Self::group),
            Kind::Operator("`") => return self.nested(Self::substitution),
            _ => return Err(self.expected("a symbol, a string or a bracket")),
        };
        self.advance();
        Ok(Expression { form, span })
    }

    pub(super) fn nested(&mut self, parse: Level<'a>) -> Result<Expression> {
        if self.depth == MAX_NESTING {
            let problem = format!(
                "brackets nest more than {MAX_NESTING} deep; give the inner parts names with `define`"
            );
            return Err(self.sources.mistake(self.span, problem));
        }
        let is_foma = self.spelling.is_foma();
        let splits = std::mem::replace(&mut self.spelling.splits_at_underscore, is_foma);
        let parts_rules = std::mem::take(&mut self.commas_part_rules);
        self.depth += 1;
        let expression = parse(self)?;
        self.depth -= 1;
        self.commas_part_rules = parts_rules;
        // The closing bracket is passed only now, so that what follows is spelt as before.
        self.spelling.splits_at_underscore = splits;
        self.advance();
        Ok(expression)
    }

    /// An expression that ends with this closing bracket, which is not passed.
    pub(super) fn closed_by(
        &self,
        bracket: &'static str,
        start: Span,
        form: Form,
    ) -> Result<Expression> {
        match self.kind == Kind::Operator(bracket) {
            true => Ok(Expression { form, span: start.to(self.span) }),
            false => Err(self.expected(&format!("`{bracket}`"))),
        }
    }

    fn group(&mut self) -> Result<Expression> {
        let (start, is_optional) = (self.span, self.spelt() == "(");
        self.advance();
        let form = match self.kind {
            _ if is_optional => {
                Form::Unary(self.expression()?.into(), vec![(Unary::Optional, start)])
            }
            Kind::Operator("]") => Form::Symbol(String::new()),
            _ => self.expression()?.form,
        };
        self.closed_by(if is_optional { ")" } else { "]" }, start, form)
    }

    fn substitution(&mut self) -> Result<Expression> {
        let start = self.span;
        self.advance();
        self.expect("[")?;
        let operand = self.expression()?;
        let mut symbol = || {
            self.expect(",")?;
            match self.atom()? {
                Expression { form: Form::Word(name) | Form::Symbol(name), .. } => Ok(name),
                other => {
                    Err(self.sources.mistake(other.span, "a substitution takes one symbol here"))
                }
            }
        };
        let form = Form::Substitution(operand.into(), [symbol()?, symbol()?]);
        self.closed_by("]", start, form)
    }

    fn call(&mut self) -> Result<Expression> {
        let (start, name) = (self.span, self.spelt());
        self.advance();
        self.advance();
        self.commas_part_rules = name == "stages";
        let mut operands = vec![self.expression()?];
        let form = match tape_function(name).filter(|_| !(self.is_function)(name)) {
            Some(function) => {
                if function == TapeFunction::Join {
                    self.expect(",")?;
                    operands.push(self.expression()?);
                }
                Form::OnTapes(function, operands, self.tapes(function == TapeFunction::Join)?)
            }
            None => {
                while self.take(",") {
                    operands.push(self.expression()?);
                }
                Form::Call(name.into(), operands)
            }
        };
        self.closed_by(")", start, form)
    }

    /// Numbers, or pairs of them such as `1=2`, each after a comma.
    fn tapes(&mut self, are_pairs: bool) -> Result<Vec<(usize, Span)>> {
        let mut tapes = Vec::new();
        while tapes.is_empty() || self.kind == Kind::Operator(",") {
            self.expect(",")?;
            let start = self.span;
            while matches!(self.kind, Kind::Word | Kind::Symbol(_)) {
                self.advance();
            }
            let span = if self.span == start { start } else { start.to(self.last) };
            let numbers: Option<Vec<usize>> =
                self.text[span.range()].split('=').map(|it| it.trim().parse().ok()).collect();
            let expected = if are_pairs {
                "expected two tapes, as in 1=2"
            } else {
                "expected the number of a tape"
            };
            let numbers = numbers.filter(|numbers| numbers.len() == 1 + usize::from(are_pairs));
            tapes.extend(
                numbers
                    .ok_or_else(|| self.sources.mistake(span, expected))?
                    .into_iter()
                    .map(|it| (it, span)),
            );
        }
        Ok(tapes)
    }

    pub(super) fn advance(&mut self) {
        self.last = self.span;
        loop {
            let rest = skip_blanks_and_comments(&self.text[self.span.end..]);
            let (kind, length) = lexer::token(rest, self.spelling);
            let start =
                if kind == Kind::End { self.span.end } else { self.text.len() - rest.len() };
            (self.kind, self.span) = (kind, Span { start, end: start + length, ..self.span });
            if self.kind != Kind::Reserved || !self.spelling.is_foma() || self.spelt() == "}" {
                return;
            }
            self.sources.warn(
                self.span,
                NoteKind::Ignored,
                format!("`{}` is skipped, as in foma", self.spelt()),
            );
        }
    }

    /// The tokens from this one on, each with where it ends.
    pub(super) fn ahead(&self) -> impl Iterator<Item = (Kind, usize)> {
        let mut rest = &self.text[self.span.start..];
        std::iter::from_fn(move || {
            rest = skip_blanks_and_comments(rest);
            let (kind, length) = lexer::token(rest, self.spelling);
            rest = &rest[length..];
            (kind != Kind::End).then_some((kind, self.text.len() - rest.len()))
        })
    }

    pub(super) fn spelt(&self) -> &'a str {
        &self.text[self.span.range()]
    }

    /// Passes the next token if it is this operator.
    pub(super) fn take(&mut self, operator: &str) -> bool {
        let is_next = matches!(self.kind, Kind::Operator(next) if next == operator);
        if is_next {
            self.advance();
        }
        is_next
    }

    pub(super) fn expect(&mut self, operator: &str) -> Result<()> {
        if self.take(operator) { Ok(()) } else { Err(self.expected(&format!("`{operator}`"))) }
    }

    pub(super) fn expected(&self, what: &str) -> Error {
        let found = excerpt(self.spelt());
        let problem = match &self.kind {
            Kind::Mistake(problem) => problem.clone(),
            Kind::End => format!("expected {what} here"),
            Kind::Reserved => format!("`{found}` is reserved; for a symbol, write %{found}"),
            _ => format!("expected {what}, not `{found}`"),
        };
        // foma reads some forms that we refuse, and a context in brackets.
        match self.kind {
            Kind::Mistake(_) | Kind::Reserved => self.sources.mistake(self.span, problem),
            Kind::Operator("_") if self.depth > 0 => self.sources.mistake(self.span, problem),
            _ => self.sources.slip(self.span, problem),
        }
    }
}

fn tape_function(name: &str) -> Option<TapeFunction> {
    match name {
        "keep" => Some(TapeFunction::Keep),
        "drop" => Some(TapeFunction::Drop),
        "same" => Some(TapeFunction::Same),
        "join" => Some(TapeFunction::Join),
        _ => None,
    }
}

fn is_function(name: &str, is_users: &dyn Fn(&str) -> bool) -> bool {
    is_users(name) || tape_function(name).is_some() || name == "stages" || name.starts_with('_')
}
