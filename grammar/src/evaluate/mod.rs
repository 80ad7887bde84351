//! From an expression to its value.

mod calls;
mod cascade;
mod rules;

use wmta_core::internal::normalized_characters;
use wmta_core::{Error, Result};

use crate::algebra::{Algebra, Machine, Operation};
use crate::network::{BOUNDARY, EPSILON, Network, Side};
use crate::session::Session;
use crate::syntax::{Binary, Expression, Form, Span, Unary};
use crate::value::Value;

/// Each level of precedence in each bracket can be a level of the tree, and functions add theirs.
const MAX_DEPTH: usize = 1700;
/// In a union of this many, a letter is a symbol on purpose, whatever is later defined.
const ALPHABET: usize = 4;

impl Session {
    pub fn evaluate(&mut self, expression: &Expression) -> Result<Value> {
        let span = expression.span;
        if self.depth == MAX_DEPTH {
            return Err(self.sources.mistake(span, "brackets and calls together nest too deep"));
        }
        self.depth += 1;
        let value = match &expression.form {
            Form::Unary(operand, operators) => self.unary_run(operand, operators, span),
            Form::Binary(first, rest) => self.binary_run(first, rest),
            Form::Call(name, operands) => self.call(name, operands, span),
            form => self.other_form(form, span),
        };
        self.depth -= 1;
        value
    }

    pub fn machine(&mut self, expression: &Expression) -> Result<Machine> {
        let value = self.evaluate(expression)?;
        self.force(&value)
    }

    #[inline(never)]
    fn other_form(&mut self, form: &Form, span: Span) -> Result<Value> {
        let machine = match form {
            Form::Word(word) if let Some(value) = self.named(word) => return Ok(value),
            Form::Word(word) => {
                if !self.used_as_symbol.contains_key(word) {
                    self.used_as_symbol.insert(word.clone(), span);
                }
                self.symbol(word, span)?
            }
            Form::Symbol(name) => self.symbol(name, span)?,
            Form::Characters(text) => self.compute(span, |algebra| algebra.characters(text))?,
            Form::Any => Machine::any_symbol(),
            Form::Boundary => Machine::plain(Network::symbol(BOUNDARY), 1),
            Form::Nothing => Machine::plain(Network::nothing(), 1),
            Form::File(kind, name) => return self.file_value(*kind, name, span),
            Form::OnTapes(function, operands, tapes) => {
                self.on_tapes(*function, operands, tapes, span)?
            }
            Form::Substitution(operand, [old, new]) => {
                let machine = self.machine(operand)?;
                self.compute(span, |algebra| algebra.substitute(&machine, old, new))?
            }
            Form::Rules(groups) => self.rules(groups, span)?,
            Form::Restriction(target, contexts) => self.restriction(target, contexts, span)?,
            Form::Unary(..) | Form::Binary(..) | Form::Call(..) => {
                unreachable!("`evaluate` takes these")
            }
        };
        Ok(Value::new(machine, span))
    }

    fn named(&self, name: &str) -> Option<Value> {
        let argument =
            self.arguments.iter().find(|(parameter, _)| parameter == name).map(|it| &it.1);
        argument.or_else(|| self.definitions.get(name)).cloned()
    }

    pub(super) fn symbol(&mut self, name: &str, span: Span) -> Result<Machine> {
        let name = self.algebra.symbols.normalized(name);
        self.compute(span, |algebra| {
            algebra.string(Some(&*name).filter(|name| !name.is_empty()).into_iter())
        })
    }

    fn unary_run(
        &mut self,
        operand: &Expression,
        operators: &[(Unary, Span)],
        span: Span,
    ) -> Result<Value> {
        let mut value = self.evaluate(operand)?;
        for (operator, at) in operators {
            value = match operator {
                Unary::Invert if value.is_cascade() => self.inverse(value, span)?,
                _ => {
                    let machine = self.force(&value)?;
                    Value::new(self.compute(*at, |it| it.unary(operator, &machine))?, span)
                }
            };
        }
        Ok(value)
    }

    /// A run of one associative operator is done at once, so that a long list takes linear time.
    fn binary_run(
        &mut self,
        first: &Expression,
        rest: &[(Binary, Span, Expression)],
    ) -> Result<Value> {
        let is_associative =
            |operator| matches!(operator, Binary::Union | Binary::Concat | Binary::Compose);
        let is_alphabet = rest.len() >= ALPHABET && rest.iter().all(|it| it.0 == Binary::Union);
        let mut operands = vec![self.operand(first, is_alphabet)?];
        for run in rest.chunk_by(|a, b| a.0 == b.0 && is_associative(a.0)) {
            for (_, _, operand) in run {
                operands.push(self.operand(operand, is_alphabet)?);
            }
            let (operator, at, last) = &run[run.len() - 1];
            operands = vec![self.combine(*operator, operands, *at, first.span.to(last.span))?];
        }
        Ok(operands.remove(0))
    }

    fn operand(&mut self, operand: &Expression, is_in_alphabet: bool) -> Result<Value> {
        match &operand.form {
            Form::Word(word)
                if is_in_alphabet && word.chars().count() == 1 && self.named(word).is_none() =>
            {
                Ok(Value::new(self.symbol(word, operand.span)?, operand.span))
            }
            _ => self.evaluate(operand),
        }
    }

    /// An operator, which stands `at` a place, on two operands, or if it is associative on any number.
    #[inline(never)]
    pub fn combine(
        &mut self,
        operator: Binary,
        operands: Vec<Value>,
        at: Span,
        span: Span,
    ) -> Result<Value> {
        if operator == Binary::Compose {
            return self.cascade(operands, span);
        }
        let machines: Vec<Machine> =
            operands.iter().map(|it| self.force(it)).collect::<Result<_>>()?;
        let (operands, flags_pass) = (Vec::from_iter(&machines), self.flags_pass);
        let (a, b) = (operands[0], operands[operands.len() - 1]);
        let lists =
            if let Binary::Merge { .. } = operator { self.lists.clone() } else { Vec::new() };
        let machine = self.compute(at, |algebra| match operator {
            Binary::Union => algebra.union(&operands),
            Binary::Concat => algebra.concat(&operands),
            Binary::Cross => algebra.cross(a, b),
            Binary::Intersect => algebra.intersect(a, b),
            Binary::Subtract => algebra.subtract(a, b),
            Binary::Imply => algebra.imply(a, b),
            Binary::Agree => {
                let (forth, back) = (algebra.imply(a, b)?, algebra.imply(b, a)?);
                algebra.intersect(&forth, &back)
            }
            Binary::Merge { is_filler_first } => {
                let [filler, template] = if is_filler_first { [a, b] } else { [b, a] };
                algebra.merge(template, filler, &lists)
            }
            Binary::Precede => algebra.precede(a, b),
            Binary::Follow => algebra.precede(b, a),
            Binary::PriorityUnion(side) => algebra.priority_union(a, b, side),
            Binary::Shuffle => algebra.on_sets(a, b, &Network::shuffle),
            Binary::Ignore | Binary::IgnoreInside => algebra.on_sets(a, b, &|a, b, bounds| {
                a.ignoring(b, operator == Binary::IgnoreInside, bounds)
            }),
            Binary::Compose | Binary::ComposeLeniently => {
                let composed = algebra.compose(a, b, flags_pass)?;
                algebra.priority_union(&composed, a, Side::Upper)
            }
        })?;
        Ok(Value::new(machine, span))
    }
}

impl Algebra {
    #[inline(never)]
    pub fn unary(&mut self, operator: &Unary, machine: &Machine) -> Result<Machine> {
        match operator {
            Unary::Optional => self.repeat(machine, 0, Some(1)),
            &Unary::Repeat(least, most) => self.repeat(machine, least, most),
            Unary::Weigh(weight) => {
                let weight = self.weights.mark(Some(weight))?;
                self.run(Operation::Weigh(weight), &[machine])
            }
            Unary::Complement => self.complement(machine, true),
            Unary::OtherSymbol => self.complement(machine, false),
            Unary::Containing => self.containing(machine),
            Unary::ContainingOne => self.containing_one(machine, false),
            Unary::ContainingAtMostOne => self.containing_one(machine, true),
            &Unary::Side(side) => self.side(machine, side),
            Unary::Invert => self.invert(machine),
            Unary::Reverse => self.reverse(machine),
            Unary::EliminateFlags => self.eliminate_flags(machine, None),
        }
    }

    /// The acceptor of a text with a symbol for each character.
    pub fn characters(&mut self, text: &str) -> Result<Machine> {
        match self.symbols.normalize && !text.is_ascii() {
            true => self.string(normalized_characters(text).iter().map(String::as_str)),
            false => self.string(text.split_inclusive(|_| true)),
        }
    }

    pub fn substitute(&mut self, machine: &Machine, old: &str, new: &str) -> Result<Machine> {
        let [old, new] = [old, new].map(|name| self.symbols.normalized(name));
        match [self.symbols.intern_or_fail(&old)?, self.symbols.intern_or_fail(&new)?] {
            [EPSILON, _] => {
                Err(Error::Invalid("ε is no symbol, so nothing can be put in its place".into()))
            }
            [old, new] => self.rewrite(machine, machine.tapes, &|network, bounds| {
                network.substituting(old, new, bounds)
            }),
        }
    }
}
