//! foma's commands: their names, and those that change the stack.

use wmta_core::internal::excerpt;
use wmta_core::{Error, NoteKind, Result};

use super::inspect::{Listing, Test};
use super::keyword;
use super::writing::Output;
use crate::evaluate::Value;
use crate::network::Side::{self, Lower, Upper};
use crate::session::Session;
use crate::syntax::{Binary, FileKind, Span, Unary};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Command {
    Source,
    ReadLexicon,
    Read(FileKind),
    Load,
    Write(Output),
    System,
    Quit,
    Set,
    Push,
    Pop,
    Clear,
    Turn,
    Rotate,
    Undefine,
    Name,
    /// On the two top machines, or if it is associative on all.
    Combine(Binary),
    Change(&'static Unary),
    EliminateFlag,
    TwoSidedFlags,
    SubstituteSymbol,
    SubstituteDefined,
    /// Every machine is minimal already.
    Nothing,
    Echo,
    /// With the side of the input.
    Apply(Side),
    Print(Listing),
    Test(Test),
    /// It only prints, so a note says that it was left out.
    NotPrinted,
    Refused,
}

/// Each name that begins another comes after it. A word in brackets may be left out.
const COMMANDS: &[(&str, Command)] = &[
    ("source", Command::Source),
    ("read lexc", Command::ReadLexicon),
    ("read att", Command::Read(FileKind::Machine)),
    ("read text", Command::Read(FileKind::Text)),
    ("read spaced-text", Command::Read(FileKind::SpacedText)),
    ("read prolog", Command::Refused),
    ("read cmatrix", Command::NotPrinted),
    ("load defined", Command::Refused),
    ("loadd", Command::Refused),
    ("load (stack)", Command::Load),
    ("save defined", Command::Write(Output::Definitions)),
    ("save stack", Command::Write(Output::Stack)),
    ("ss", Command::Write(Output::Stack)),
    ("write att", Command::Write(Output::Att)),
    ("write prolog", Command::Write(Output::Prolog)),
    ("system", Command::System),
    ("quit", Command::Quit),
    ("exit", Command::Quit),
    ("bye", Command::Quit),
    ("set", Command::Set),
    ("push (defined)", Command::Push),
    ("pop (stack)", Command::Pop),
    ("clear (stack)", Command::Clear),
    ("turn (stack)", Command::Turn),
    ("rotate (stack)", Command::Rotate),
    ("undefine", Command::Undefine),
    ("name (net)", Command::Name),
    ("compose (net)", Command::Combine(Binary::Compose)),
    ("concatenate (net)", Command::Combine(Binary::Concat)),
    ("union (net)", Command::Combine(Binary::Union)),
    ("disjunct (net)", Command::Combine(Binary::Union)),
    ("intersect (net)", Command::Combine(Binary::Intersect)),
    ("conjunct (net)", Command::Combine(Binary::Intersect)),
    ("minus (net)", Command::Combine(Binary::Subtract)),
    ("crossproduct (net)", Command::Combine(Binary::Cross)),
    ("ignore (net)", Command::Combine(Binary::Ignore)),
    ("shuffle (net)", Command::Combine(Binary::Shuffle)),
    ("invert (net)", Command::Change(&Unary::Invert)),
    ("reverse (net)", Command::Change(&Unary::Reverse)),
    ("negate (net)", Command::Change(&Unary::Complement)),
    ("upper-side (net)", Command::Change(&Unary::Side(Upper))),
    ("lower-side (net)", Command::Change(&Unary::Side(Lower))),
    ("zero-plus (net)", Command::Change(&Unary::Repeat(0, None))),
    ("one-plus (net)", Command::Change(&Unary::Repeat(1, None))),
    ("eliminate flags", Command::Change(&Unary::EliminateFlags)),
    ("eliminate flag", Command::EliminateFlag),
    ("twosided flag-diacritics", Command::TwoSidedFlags),
    ("tfd", Command::TwoSidedFlags),
    ("substitute symbol", Command::SubstituteSymbol),
    ("substitute defined", Command::SubstituteDefined),
    ("minimize (net)", Command::Nothing),
    ("determinize (net)", Command::Nothing),
    ("prune (net)", Command::Nothing),
    ("sort (net) (in) (out)", Command::Nothing),
    ("compact sigma", Command::Nothing),
    ("echo", Command::Echo),
    ("(apply) down", Command::Apply(Upper)),
    ("(apply) up", Command::Apply(Lower)),
    ("(apply) med", Command::NotPrinted),
    ("(print) words", Command::Print(Listing::Pairs)),
    ("(print) pairs", Command::Print(Listing::Pairs)),
    ("(print) upper-words", Command::Print(Listing::Words(Upper))),
    ("(print) lower-words", Command::Print(Listing::Words(Lower))),
    ("(print) shortest-string", Command::Print(Listing::Shortest)),
    ("(print) size", Command::Print(Listing::Size)),
    ("(print) sigma", Command::Print(Listing::Symbols)),
    ("print defined", Command::Print(Listing::Definitions)),
    ("(print) random-words", Command::NotPrinted),
    ("(print) random-pairs", Command::NotPrinted),
    ("(print) random-upper", Command::NotPrinted),
    ("(print) random-lower", Command::NotPrinted),
    ("print", Command::NotPrinted),
    ("net", Command::NotPrinted),
    ("view (net)", Command::NotPrinted),
    ("show", Command::NotPrinted),
    ("help", Command::NotPrinted),
    ("apropos", Command::NotPrinted),
    ("test null", Command::Test(Test::Null)),
    ("test non-null", Command::Test(Test::NonNull)),
    ("test equivalent", Command::Test(Test::Equivalent)),
    ("test identity", Command::Test(Test::Identity)),
    ("test functional", Command::Test(Test::Functional)),
    ("test upper-universal", Command::Test(Test::Universal(Upper))),
    ("test lower-universal", Command::Test(Test::Universal(Lower))),
    ("test", Command::NotPrinted),
    ("complete (net)", Command::Refused),
    ("close sigma", Command::Refused),
    ("label net", Command::Refused),
    ("letter machine", Command::Refused),
    ("byte machine", Command::Refused),
    ("substring (net)", Command::Refused),
    ("factorize", Command::Refused),
    ("sequentialize", Command::Refused),
    ("extract", Command::Refused),
    ("ambiguous upper", Command::Refused),
    ("compile-replace", Command::Refused),
    ("assert-stack", Command::NotPrinted),
];

/// The variables that change only what foma prints, or how it works inside.
const HARMLESS: [&str; 19] = [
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
    "att-epsilon",
    "print-weight",
];

/// The words that foma lets one cut short, each with the number of letters that it needs.
const ABBREVIATED: [(&str, usize); 37] = [
    ("define", 2),
    ("regex", 2),
    ("source", 3),
    ("push", 2),
    ("pop", 2),
    ("turn", 2),
    ("rotate", 3),
    ("undefine", 3),
    ("compose", 5),
    ("concatenate", 4),
    ("union", 3),
    ("disjunct", 2),
    ("intersect", 3),
    ("conjunct", 4),
    ("minus", 4),
    ("crossproduct", 5),
    ("ignore", 5),
    ("shuffle", 3),
    ("invert", 3),
    ("reverse", 3),
    ("negate", 3),
    ("zero-plus", 2),
    ("one-plus", 2),
    ("minimize", 3),
    ("determinize", 3),
    ("prune", 3),
    ("complete", 5),
    ("substitute", 3),
    ("symbol", 3),
    ("defined", 3),
    ("factorize", 3),
    ("sequentialize", 3),
    ("eliminate", 4),
    ("print", 2),
    ("stack", 2),
    ("clear", 2),
    ("load", 3),
];

/// Whether a word is a keyword, or in foma's dialect its abbreviation.
pub(super) fn stands_for(word: &str, whole: &str, is_foma: bool) -> bool {
    let is_enough = |&(name, least): &(&str, usize)| name == whole && word.len() >= least;
    word == whole || is_foma && whole.starts_with(word) && ABBREVIATED.iter().any(is_enough)
}

impl Command {
    /// The command with which a text begins, its length, and its argument.
    pub fn parse(text: &str, is_foma: bool) -> Option<(Self, usize, &str)> {
        let line = text.lines().next()?;
        let after = |name: &str| {
            name.split(' ').try_fold(line, |rest, wanted| match keyword(rest.trim_start()) {
                (word, rest) if stands_for(word, wanted.trim_matches(['(', ')']), is_foma) => {
                    Some(rest)
                }
                _ => wanted.starts_with('(').then_some(rest),
            })
        };
        let (command, rest) =
            COMMANDS.iter().find_map(|&(name, command)| Some((command, after(name)?)))?;
        if !rest.is_empty() && !rest.starts_with([' ', '\t', ';', '\r', '>', '<']) {
            return None;
        }
        let is_comment = |(at, _): &(usize, &str)| rest[..*at].ends_with([' ', '\t']);
        let end = match command {
            Self::Echo | Self::Apply(_) | Self::System => None,
            _ => rest
                .match_indices(['#', '!'])
                .find(is_comment)
                .map(|it| it.0)
                .into_iter()
                .chain(rest.find(';'))
                .min(),
        };
        let argument = &rest[..end.unwrap_or(rest.len())];
        Some((command, line.len() - rest.len() + argument.trim_end().len(), argument.trim()))
    }

    fn takes_argument(self) -> bool {
        use Command::*;
        !matches!(
            self,
            Quit | Pop
                | Clear
                | Turn
                | Rotate
                | Combine(_)
                | Change(_)
                | TwoSidedFlags
                | Nothing
                | Test(_)
        )
    }
}

impl Session {
    /// Whether a command makes sense while the stack is empty.
    pub(super) fn can_begin(&self, command: Command, argument: &str, span: Span) -> bool {
        match command {
            Command::ReadLexicon | Command::Read(_) => true,
            Command::Source | Command::Load => self.find(argument, span).is_ok(),
            Command::Push => self.definitions.contains_key(argument),
            _ => false,
        }
    }

    pub(super) fn command(&mut self, command: Command, argument: &str, span: Span) -> Result<()> {
        if !command.takes_argument() && !argument.is_empty() {
            return Err(self.sources.mistake(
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
            Command::Load => self.load(argument, span).map(|values| self.stack.extend(values))?,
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
                if self.functions.remove(argument).is_none() {
                    self.definition_named(argument, span)?;
                }
                self.definitions.remove(argument);
            }
            Command::Pop => _ = self.pop(span)?,
            Command::Clear => {
                self.last_popped = self.stack.drain(..).next_back().or(self.last_popped.take())
            }
            Command::Turn => self.stack.reverse(),
            Command::Rotate if self.stack.len() > 1 => {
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
            | Command::EliminateFlag
            | Command::TwoSidedFlags
            | Command::SubstituteSymbol
            | Command::SubstituteDefined => self.change_top(command, argument, span)?,
            Command::Quit | Command::Rotate | Command::Nothing => {}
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
                return Err(self.sources.refusal(span, problem, "{} skips it"));
            }
        }
        Ok(())
    }

    /// The machine that lies so far under the top of the stack.
    pub(super) fn peek(&self, depth: usize, span: Span) -> Result<Value> {
        self.stack.iter().nth_back(depth).cloned().ok_or_else(|| {
            let wanted = if depth == 0 { "a machine" } else { "two machines" };
            self.sources.mistake(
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

    fn definition_named(&self, name: &str, span: Span) -> Result<Value> {
        let problem = || format!("`{}` is not defined; {}", excerpt(name), self.defined_names());
        self.definitions.get(name).cloned().ok_or_else(|| self.sources.mistake(span, problem()))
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
        let unquoted = |word: &str| match word.strip_prefix('"').and_then(|it| it.strip_suffix('"'))
        {
            Some(inside) => inside.to_owned(),
            None if word == "0" => String::new(),
            None => word.to_owned(),
        };
        let mut words = argument.split_once(" for ").map(|(new, old)| (new.trim(), old.trim()));
        if let Some((new, _)) = words.as_mut().filter(|(new, _)| !new.starts_with('"'))
            && let Some((first, _)) = new.split_once([' ', '\t'])
        {
            let problem = "this takes one symbol or name before `for`";
            if !self.is_foma() {
                return Err(self.sources.refusal(span, problem, "{} takes the first"));
            }
            self.sources.warn(
                span,
                NoteKind::Ignored,
                format!("{problem}, so only the first counts"),
            );
            *new = first;
        }
        let words = words.map(|(new, old)| (unquoted(new), unquoted(old)));
        let words = words.ok_or_else(|| {
            Error::Invalid(
                "write this as `substitute symbol NEW for OLD`, or with `defined NAME`".into(),
            )
        });
        let spliced = match (command, &words) {
            (Command::SubstituteDefined, Ok((name, _))) => {
                Some(self.definition_named(name, span).and_then(|it| self.force(&it))?)
            }
            _ => None,
        };
        let changed = self.compute(span, |algebra| match (command, spliced) {
            (Command::Change(operator), _) => algebra.unary(operator, &machine),
            (Command::EliminateFlag, _) => algebra.eliminate_flags(&machine, Some(argument)),
            (Command::TwoSidedFlags, _) => {
                let flags = algebra.symbols.flags().to_vec();
                algebra.rewrite(&machine, machine.tapes, &|it, bounds| {
                    it.with_flags_on_both_sides(&flags, bounds)
                })
            }
            (_, Some(spliced)) => {
                let (old, other) =
                    (algebra.symbols.intern_or_fail(&words?.1)?, algebra.set(&spliced)?);
                algebra.rewrite(&machine, machine.tapes.max(spliced.tapes), &|it, bounds| {
                    it.splicing(old, &other, bounds)
                })
            }
            (_, None) => words.and_then(|(new, old)| algebra.substitute(&machine, &old, &new)),
        })?;
        self.stack.pop();
        self.stack.push(top.changed_to(changed));
        Ok(())
    }

    fn set(&mut self, argument: &str, span: Span) -> Result<()> {
        let (variable, value) = argument.split_once([' ', '\t']).unwrap_or((argument, ""));
        match (variable, &*value.trim().to_ascii_uppercase()) {
            ("flag-is-epsilon", "ON" | "1") => self.flags_pass = true,
            ("flag-is-epsilon", "OFF" | "0") => self.flags_pass = false,
            ("flag-is-epsilon", _) => return Err(self.sources.mistake(span, "this is ON or OFF")),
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
