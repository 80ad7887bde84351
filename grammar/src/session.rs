//! All that a grammar has defined so far.

use std::path::PathBuf;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use wmta_core::internal::{Advice, excerpt};
use wmta_core::{Error, NoteKind, Result};

use crate::algebra::{Algebra, Machine, Operation, Weights};
use crate::network::Symbol;
use crate::syntax::{Expression, Parser, Sources, Span};
use crate::value::Staged;
use crate::value::Value;
use crate::{Dialect, Options};

/// Its body is parsed at each call, as in foma, so it may call a function that is defined after it.
#[derive(Clone)]
pub(crate) struct Function {
    pub parameters: Vec<String>,
    pub body: Span,
}

pub(crate) struct Session {
    pub options: Options,
    pub sources: Sources,
    pub algebra: Algebra,
    pub definitions: FxHashMap<String, Value>,
    /// Those of one name differ in their number of parameters.
    pub functions: FxHashMap<String, Vec<Function>>,
    /// The parameters of the function that is being evaluated.
    pub arguments: Vec<(String, Value)>,
    /// Where each word that was no name was first taken for a symbol.
    pub used_as_symbol: FxHashMap<String, Span>,
    pub stack: Vec<Value>,
    pub last_popped: Option<Value>,
    /// The stacks and the definitions that were saved, whether or not their files were written.
    pub saved: FxHashMap<PathBuf, Vec<(String, Value)>>,
    /// HFST's lists, each with its name first.
    pub lists: Vec<(Symbol, Vec<Symbol>)>,
    /// A further name for ε in AT&T text.
    pub att_epsilon: Option<String>,
    /// Whether `compile-replace` runs the symbols of a stretch together.
    pub retokenizes: bool,
    pub has_quit: bool,
    /// foma's `flag-is-epsilon`.
    pub flags_pass: bool,
    /// Whether an acceptor is given two tapes at the end, as a lexicon has.
    pub has_two_tapes: bool,
    /// Whether a machine has been read that has a tape of words, so that the result may have one too.
    pub has_read_words: bool,
    /// How deep the evaluation and the calls in it are nested, and how many calls and files there have been.
    pub depth: usize,
    pub call_depth: usize,
    pub calls: usize,
    /// The end of the last text that was run.
    pub end: Option<Span>,
    pub staged: Option<Arc<Staged>>,
}

impl Session {
    pub fn new(weights: Box<dyn Weights>, options: Options) -> Self {
        let has_two_tapes = options.dialect != Dialect::Wmta;
        Self {
            algebra: Algebra::new(weights, options.limits, options.dialect, options.normalize),
            options,
            sources: Sources::default(),
            definitions: FxHashMap::default(),
            functions: FxHashMap::default(),
            arguments: Vec::new(),
            used_as_symbol: FxHashMap::default(),
            stack: Vec::new(),
            last_popped: None,
            saved: FxHashMap::default(),
            lists: Vec::new(),
            att_epsilon: None,
            retokenizes: true,
            has_quit: false,
            flags_pass: false,
            has_two_tapes,
            has_read_words: false,
            depth: 0,
            call_depth: 0,
            calls: 0,
            end: None,
            staged: None,
        }
    }

    pub fn is_foma(&self) -> bool {
        self.options.dialect == Dialect::Foma
    }

    /// Runs a parser on a part of a text, in which these further names are defined.
    pub fn parsing<T>(
        &mut self,
        part: Span,
        names: &[String],
        parse: impl FnOnce(Parser<'_>) -> T,
    ) -> T {
        let Self { sources, definitions, functions, options, .. } = self;
        let is_defined =
            |name: &str| definitions.contains_key(name) || names.iter().any(|own| own == name);
        let (is_function, text) = (|name: &str| functions.contains_key(name), sources.text(part));
        parse(Parser::new(sources, &text, part, options.dialect, [&is_defined, &is_function]))
    }

    /// The expression with which a part begins, and where its `;` ends.
    pub fn parse(&mut self, part: Span, names: &[String]) -> Result<(Expression, usize)> {
        self.parsing(part, names, |parser| parser.statement())
    }

    /// Gives the algebra's result its place, and so its remarks.
    pub fn compute<T>(
        &mut self,
        span: Span,
        compute: impl FnOnce(&mut Algebra) -> Result<T>,
    ) -> Result<T> {
        let result = compute(&mut self.algebra);
        for remark in std::mem::take(&mut self.algebra.remarks) {
            self.sources.warn(span, NoteKind::Ambiguous, remark);
        }
        self.sources.placed(span, result)
    }

    pub fn define(&mut self, name: &str, span: Span, value: Value) {
        if let Some(used) = self.used_as_symbol.remove(name) {
            let (line, file) =
                (self.sources.line(span), self.sources.chain(span).next().map(|it| it.0));
            let file = file
                .filter(|_| used.source != span.source)
                .map_or(String::new(), |it| format!(" of {it}"));
            let fact = format!(
                "`{}` is a symbol here, since it is defined only on line {line}{file}",
                excerpt(name)
            );
            self.sources.warn(used, NoteKind::Ambiguous, fact);
        }
        self.definitions.insert(name.into(), value.named(name));
    }

    pub fn result(&mut self) -> Result<Value> {
        if let Some(name) = &self.options.name {
            return self.definitions.get(name).cloned().ok_or_else(|| {
                Error::Invalid(format!(
                    "`{}` is not defined; {}",
                    excerpt(name),
                    self.defined_names()
                ))
            });
        } else if let Some(top) = self.stack.last() {
            return Ok(top.clone());
        }
        let advice = Advice::new("{} takes a definition", &[("name", "NAME")]);
        if let Some((popped, end)) = self.last_popped.clone().zip(self.end) {
            let fact =
                "the stack ends empty, so the result is the last machine that was taken off it";
            self.sources.warn_with(end, NoteKind::Ambiguous, fact.into(), Some(advice));
            return Ok(popped);
        }
        let error = Error::Invalid(
            "the script leaves no machine: expected an expression, or `regex A;` here".into(),
        );
        let error = if self.definitions.is_empty() { error } else { error.advising(advice) };
        Err(match self.end {
            Some(end) => self.sources.at(end, error),
            None => error,
        })
    }

    pub fn result_machine(&mut self) -> Result<(Machine, Span)> {
        let result = self.result()?;
        let mut machine = self.force(&result)?;
        if let Some(network) = machine.network().filter(|it| it.has_boundary()).cloned() {
            let fact =
                "`.#.` stands outside a context, so it is a symbol here, as in foma and HFST";
            self.sources.warn(result.span, NoteKind::Ambiguous, fact);
            let plain = self.compute(result.span, |algebra| {
                network.with_boundary_as(algebra.symbols.intern_or_fail(".#.")?, algebra.bounds)
            })?;
            machine = Machine::plain(plain, machine.tapes);
        }
        if self.has_two_tapes && machine.tapes == 1 {
            match machine.network() {
                Some(_) => machine.tapes = 2,
                None => {
                    machine = self
                        .compute(result.span, |it| it.run(Operation::Keep(&[0, 0]), &[&machine]))?
                }
            }
        }
        Ok((machine, result.span))
    }

    /// A clause that lists some.
    pub fn defined_names(&self) -> String {
        const SHOWN: usize = 40;
        let mut names: Vec<&str> = self.definitions.keys().map(String::as_str).collect();
        names.sort_unstable();
        match names.len() {
            0 => "there is no definition".into(),
            1..=SHOWN => format!("the definitions are {}", names.join(", ")),
            count => format!("the {count} definitions begin with {}", names[..SHOWN].join(", ")),
        }
    }
}
