//! Functions: the user's, foma's, and those on tapes.

use wmta_algorithms::decide::Property;
use wmta_core::internal::{checkpoint, excerpt};
use wmta_core::{Error, Result};

use crate::algebra::{Extract, Machine, Operation};
use crate::network::Network;
use crate::session::Session;
use crate::syntax::{Binary, Expression, Span, TapeFunction, Unary};
use crate::value::Value;

const MAX_CALL_DEPTH: usize = 50;
/// With so few levels, calls can still multiply beyond any patience.
const MAX_CALLS: usize = 100_000;

impl Session {
    #[inline(never)]
    pub(super) fn call(
        &mut self,
        name: &str,
        operands: &[Expression],
        span: Span,
    ) -> Result<Value> {
        let operands: Vec<Value> =
            operands.iter().map(|it| self.evaluate(it)).collect::<Result<_>>()?;
        let Some(functions) = self.functions.get(name) else {
            return self.built_in(name, &operands, span);
        };
        let Some(function) =
            functions.iter().find(|it| it.parameters.len() == operands.len()).cloned()
        else {
            let counts: Vec<String> =
                functions.iter().map(|it| it.parameters.len().to_string()).collect();
            let problem = format!(
                "`{}` takes {} operands, not {}",
                excerpt(name),
                counts.join(" or "),
                operands.len()
            );
            return Err(self.sources.slip(span, problem));
        };
        if self.call_depth == MAX_CALL_DEPTH {
            return Err(self.sources.mistake(
                span,
                format!(
                    "calls nest more than {MAX_CALL_DEPTH} deep; does `{}` call itself?",
                    excerpt(name)
                ),
            ));
        }
        self.count_call(span)?;
        let (body, _) = self.parse(function.body, &function.parameters)?;
        let outer = std::mem::replace(
            &mut self.arguments,
            function.parameters.into_iter().zip(operands).collect(),
        );
        self.call_depth += 1;
        let value = self.evaluate(&body);
        self.call_depth -= 1;
        self.arguments = outer;
        value.map(|mut value| {
            value.span = span;
            value
        })
    }

    /// Counts a call of a function, or a file that is read.
    pub fn count_call(&mut self, span: Span) -> Result<()> {
        self.calls += 1;
        if self.calls > MAX_CALLS {
            return Err(self.sources.at(
                span,
                Error::Invalid(format!(
                    "a grammar calls functions and reads files at most {MAX_CALLS} times"
                )),
            ));
        }
        checkpoint(self.calls)
    }

    #[inline(never)]
    fn built_in(&mut self, name: &str, operands: &[Value], span: Span) -> Result<Value> {
        if let ("stages", [only]) = (name, operands)
            && !only.is_cascade()
        {
            // With one stage it is no call, but a symbol or a definition and an optional part.
            let word = self.definitions.get(name).cloned();
            let word =
                word.map_or_else(|| self.symbol(name, span).map(|it| Value::new(it, span)), Ok)?;
            let only = self.force(only)?;
            let optional = self.compute(span, |algebra| algebra.unary(&Unary::Optional, &only))?;
            return self.combine(
                Binary::Concat,
                vec![word, Value::new(optional, span)],
                span,
                span,
            );
        } else if name == "stages" {
            return Ok(Value::new(self.join_stages(operands)?.0, span));
        }
        let machines: Vec<Machine> =
            operands.iter().map(|it| self.force(it)).collect::<Result<_>>()?;
        let truth = |holds: bool| {
            if holds { Machine::epsilon() } else { Machine::plain(Network::nothing(), 1) }
        };
        let machine = self.compute(span, |algebra| {
            let part = match name {
                "_ambdom" => Some(Extract::AmbiguousInputs),
                "_ambpart" => Some(Extract::Ambiguous),
                "_unambpart" => Some(Extract::Unambiguous),
                _ => None,
            };
            if let (Some(part), [only]) = (part, &machines[..]) {
                return algebra.extract(only, part);
            }
            let (networks, bounds) = (
                machines.iter().map(|it| algebra.set(it)).collect::<Result<Vec<_>>>()?,
                algebra.bounds,
            );
            let has = |network, property| {
                algebra.refute(network, property).map(|witness| truth(witness.is_none()))
            };
            match (name, &networks[..]) {
                ("_eq", [all, left, right]) => Ok(Machine::plain(
                    all.with_equal_copies(left, right, bounds)?,
                    machines[0].tapes,
                )),
                ("_notid", [network]) => Ok(Machine::plain(network.changed_inputs(bounds)?, 1)),
                ("_isidentity", [network]) => Ok(truth(network.is_identity())),
                ("_isfunctional", [network]) => has(network, Property::Functional),
                ("_isunambiguous", [network]) => has(network, Property::Unambiguous),
                ("_eq", _) => Err(Error::Invalid("_eq takes a machine and two delimiters".into())),
                _ if part.is_some()
                    || ["_notid", "_isidentity", "_isfunctional", "_isunambiguous"]
                        .contains(&name) =>
                {
                    Err(Error::Invalid(format!("{name} takes one operand")))
                }
                _ => Err(Error::Invalid(format!(
                    "`{name}` is a function of foma's that wmta does not have"
                ))),
            }
        })?;
        Ok(Value::new(machine, span))
    }

    pub(super) fn on_tapes(
        &mut self,
        function: TapeFunction,
        operands: &[Expression],
        tapes: &[(usize, Span)],
        span: Span,
    ) -> Result<Machine> {
        let machines: Vec<Machine> =
            operands.iter().map(|it| self.machine(it)).collect::<Result<_>>()?;
        let index = |(&(tape, span), machine): (&(usize, Span), &Machine)| match (1..=machine.tapes)
            .contains(&tape)
        {
            true => Ok(tape - 1),
            false => Err(self.sources.mistake(
                span,
                format!("expected a tape from 1 to {}, not `{tape}`", machine.tapes),
            )),
        };
        let tapes: Vec<usize> =
            tapes.iter().zip(machines.iter().cycle()).map(index).collect::<Result<_>>()?;
        let pairs: Vec<(usize, usize)> =
            tapes.chunks_exact(2).map(|pair| (pair[0], pair[1])).collect();
        let operation = match (function, &tapes[..]) {
            (TapeFunction::Keep, _) => Operation::Keep(&tapes),
            (TapeFunction::Drop, _) => Operation::Drop(&tapes),
            (TapeFunction::Join, _) => Operation::Join(&pairs),
            (TapeFunction::Same, &[j, k]) => Operation::Same(j, k),
            (TapeFunction::Same, _) => {
                return Err(self.sources.mistake(span, "same() takes a machine and two tapes"));
            }
        };
        self.compute(span, |algebra| algebra.run(operation, &Vec::from_iter(&machines)))
    }
}
