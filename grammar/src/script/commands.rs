//! The commands that change the stack or the settings.

use wmta_core::formats::ReadOptions;
use wmta_core::internal::excerpt;
use wmta_core::{NoteKind, Result};

use super::names::Command;
use crate::Dialect;
use crate::algebra::{Machine, Operation};
use crate::network::{IDENTITY, Letter, Network};
use crate::session::Session;
use crate::syntax::{Binary, Span, Unary};
use crate::value::Value;

/// The variables that change only what foma prints, or how it works inside.
const HARMLESS: [&str; 18] = [
    "compose-tristate",
    "hopcroft-min",
    "lexc-align",
    "med-cutoff",
    "med-limit",
    "minimal",
    "name-nets",
    "print-pairs",
    "print-sigma",
    "print-space",
    "quit-on-fail",
    "quote-special",
    "recursive-define",
    "show-flags",
    "sort-arcs",
    "verbose",
    "char-encoding",
    "print-weight",
];

impl Session {
    /// Whether a command makes sense while the stack is empty.
    pub(super) fn can_begin(&self, command: Command, argument: &str, span: Span) -> bool {
        match command {
            Command::ReadLexicon | Command::Read(_)
                if self.sources.text(span)[span.start..].starts_with("re") =>
            {
                true
            }
            Command::ReadLexicon
            | Command::Read(_)
            | Command::Source
            | Command::Load
            | Command::LoadDefinitions => {
                self.find(argument.trim_start_matches(['<', ' ']), span).is_ok()
            }
            Command::Push => self.definitions.contains_key(argument),
            _ => false,
        }
    }

    pub(super) fn command(&mut self, command: Command, argument: &str, span: Span) -> Result<()> {
        if !command.takes_argument() && !argument.is_empty() {
            return Err(self.sources.slip(
                span,
                format!("this command takes nothing after it, not `{}`", excerpt(argument)),
            ));
        }
        let name =
            || self.sources.text(span)[span.range()].trim_end_matches(argument).trim().to_owned();
        match command {
            Command::Source => self.source(argument, span)?,
            Command::ReadLexicon => {
                let whole = self.open(argument.trim_start_matches(['<', ' ']), span)?;
                self.push_lexicon(whole, span)?;
            }
            Command::Read(kind) => {
                let value = self.file_value(kind, argument.trim_start_matches(['<', ' ']), span)?;
                self.stack.push(value);
            }
            Command::Load => {
                let values = self.load(argument, &ReadOptions::new(), span)?;
                self.stack.extend(values.into_iter().map(|(_, value)| value));
            }
            Command::LoadDefinitions => self.load_definitions(argument, span)?,
            Command::List => self.define_list(argument, span)?,
            Command::Unlist => {
                let name =
                    self.compute(span, |algebra| algebra.symbols.intern_or_fail(argument))?;
                self.lists.retain(|list| list.0 != name);
            }
            Command::Write(output) => self.write(output, argument, span)?,
            Command::System => self.sources.warn(
                span,
                NoteKind::Ignored,
                "`system` is skipped: a script runs no program",
            ),
            Command::Set => self.set(argument, span)?,
            Command::Push => {
                self.definition_named(argument, span).map(|value| self.stack.push(value))?
            }
            Command::Undefine => {
                let count = if self.is_foma() { 1 } else { usize::MAX };
                for name in argument.splitn(count, [' ', '\t']).filter(|name| !name.is_empty()) {
                    if self.functions.remove(name).is_none() {
                        self.definition_named(name, span)?;
                    }
                    self.definitions.remove(name);
                }
            }
            Command::Pop => _ = self.pop(span)?,
            Command::Clear => {
                self.last_popped = self.stack.drain(..).next_back().or(self.last_popped.take())
            }
            Command::Turn if !self.is_foma() => self.stack.reverse(),
            Command::Rotate if self.options.dialect == Dialect::Hfst => self.stack.reverse(),
            Command::Turn | Command::Rotate if self.stack.len() > 1 => {
                let top = self.stack.len() - 1;
                self.stack.swap(0, top);
            }
            Command::Name => self.pop(span).map(|top| self.stack.push(top.named(argument)))?,
            Command::Combine(operator) => self.combine_stack(operator, span)?,
            Command::Change(Unary::Invert) if self.peek(0, span)?.is_cascade() => {
                let top = self.peek(0, span)?;
                let inverse = self.inverse(top.clone(), top.span)?;
                self.stack.splice(self.stack.len() - 1.., [inverse]);
            }
            Command::Change(_)
            | Command::Extract(_)
            | Command::Sequentialize
            | Command::EliminateFlag
            | Command::TwoSidedFlags
            | Command::Substitute(_)
            | Command::CompileReplace(_)
            | Command::Alphabet { .. } => self.change_top(command, argument, span)?,
            Command::Quit => self.has_quit = true,
            Command::Turn | Command::Rotate | Command::Nothing => {}
            Command::Echo => self.print(span, argument),
            Command::Apply(side) => self.apply(side, argument, span)?,
            Command::Print(listing) => self.list(listing, argument, span)?,
            Command::Test(test) => self.test(test, span)?,
            Command::NotPrinted => {
                let fact = format!(
                    "`{}` is skipped: it changes no machine, and wmta does not have it",
                    name()
                );
                self.sources.warn(span, NoteKind::Ignored, fact);
            }
            Command::Refused => {
                let problem = format!("`{}` is a command that wmta does not have", name());
                return Err(self.sources.mistake(span, problem));
            }
        }
        Ok(())
    }

    /// The machine that lies so far under the top of the stack.
    pub(super) fn peek(&self, depth: usize, span: Span) -> Result<Value> {
        self.stack.iter().nth_back(depth).cloned().ok_or_else(|| {
            let wanted = if depth == 0 { "a machine" } else { "two machines" };
            self.sources.slip(
                span,
                format!("this needs {wanted} on the stack, which has {}", self.stack.len()),
            )
        })
    }

    pub(super) fn pop(&mut self, span: Span) -> Result<Value> {
        let top = self.peek(0, span)?;
        self.last_popped = self.stack.pop();
        Ok(top)
    }

    pub(super) fn definition_named(&self, name: &str, span: Span) -> Result<Value> {
        let problem = || format!("`{}` is not defined; {}", excerpt(name), self.defined_names());
        self.definitions.get(name).cloned().ok_or_else(|| self.sources.slip(span, problem()))
    }

    /// The top of the stack is the first operand.
    fn combine_stack(&mut self, operator: Binary, span: Span) -> Result<()> {
        self.peek(1, span)?;
        let takes_all = !matches!(operator, Binary::Subtract | Binary::Cross | Binary::Ignore);
        let left = if takes_all { 0 } else { self.stack.len() - 2 };
        let operands: Vec<Value> = self.stack[left..].iter().rev().cloned().collect();
        let combined = match operator {
            Binary::Intersect | Binary::Shuffle => {
                operands[1..].iter().try_fold(operands[0].clone(), |all, next| {
                    self.combine(operator, vec![all, next.clone()], span, span)
                })
            }
            _ => self.combine(operator, operands, span, span),
        }?;
        self.stack.splice(left.., [combined]);
        Ok(())
    }

    fn change_top(&mut self, command: Command, argument: &str, span: Span) -> Result<()> {
        let top = self.peek(0, span)?;
        let machine = self.force(&top)?;
        let changed = match command {
            Command::Substitute(kind) => self.substitute(kind, &machine, argument, span)?,
            Command::CompileReplace(side) => self.compile_replace(&machine, side, span)?,
            _ => self.compute(span, |algebra| match command {
                Command::Change(operator) => algebra.unary(operator, &machine),
                Command::Extract(part) => algebra.extract(&machine, part),
                Command::Sequentialize => algebra.run(Operation::Determinize, &[&machine]),
                Command::Alphabet { of_pairs } => {
                    let network = algebra.support(&machine)?;
                    let symbols = network
                        .known()
                        .iter()
                        .copied()
                        .chain(network.is_open().then_some(IDENTITY));
                    let letters: Vec<Letter> = match of_pairs {
                        true => network.graph().all_arcs().iter().map(|arc| arc.letter()).collect(),
                        false => symbols.map(Letter::same).collect(),
                    };
                    Network::of_letters(letters.into_iter(), network.known(), algebra.bounds)
                        .map(Machine::narrow)
                }
                Command::EliminateFlag => algebra.eliminate_flags(&machine, Some(argument)),
                _ => {
                    let flags = algebra.symbols.flags().to_vec();
                    algebra.rewrite(&machine, machine.tapes, &|it, bounds| {
                        it.with_flags_on_both_sides(&flags, bounds)
                    })
                }
            })?,
        };
        self.stack.pop();
        self.stack.push(top.changed_to(changed));
        Ok(())
    }

    /// `list V a e i`, for a merge.
    fn define_list(&mut self, argument: &str, span: Span) -> Result<()> {
        let symbols = self.compute(span, |algebra| {
            let intern = |name| algebra.symbols.intern_or_fail(&algebra.symbols.normalized(name));
            argument.split_ascii_whitespace().map(intern).collect::<Result<Vec<_>>>()
        })?;
        let Some((&name, members)) = symbols.split_first().filter(|it| !it.1.is_empty()) else {
            return Err(self.sources.mistake(span, "write this as `list NAME a b c;`"));
        };
        self.lists.retain(|list| list.0 != name);
        self.lists.push((name, members.into()));
        Ok(())
    }

    fn set(&mut self, argument: &str, span: Span) -> Result<()> {
        let (variable, value) = argument.split_once([' ', '\t']).unwrap_or((argument, ""));
        match (variable, value.trim()) {
            ("flag-is-epsilon", "ON" | "1") => self.flags_pass = true,
            ("flag-is-epsilon", "OFF" | "0") => self.flags_pass = false,
            ("retokenize", value @ ("ON" | "OFF")) => self.retokenizes = value == "ON",
            ("flag-is-epsilon" | "retokenize", _) => {
                let fact =
                    "this is skipped, as in foma and HFST: the value is ON or OFF, in capitals";
                self.sources.warn(span, NoteKind::Ignored, fact);
            }
            ("att-epsilon", name) => self.att_epsilon = Some(name.into()),
            ("obey-flags", "ON" | "1") => {}
            _ if HARMLESS.contains(&variable) => {}
            _ => self.sources.warn(
                span,
                NoteKind::Ignored,
                format!("wmta has no setting `{}`, so this is skipped", excerpt(argument)),
            ),
        }
        Ok(())
    }
}
