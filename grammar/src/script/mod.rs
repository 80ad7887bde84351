//! A script's statements, one after another.

mod commands;
mod files;
mod inspect;
mod names;
mod output;
mod prolog;
mod substitute;
mod word_lists;
mod writing;

use wmta_core::internal::excerpt;
use wmta_core::{Error, NoteKind, Result};

use crate::Dialect;
use crate::session::{Function, Session};
use crate::syntax::{FileKind, Span, is_blank, note_on_space, skip_blanks_and_comments};
use names::{Command, stands_for};

/// The keyword with which a text begins, and what follows it.
fn keyword(text: &str) -> (&str, &str) {
    let (word, rest) =
        text.split_at(text.find(|it: char| !it.is_alphabetic() && it != '-').unwrap_or(text.len()));
    let is_whole = !rest.starts_with(|it: char| it.is_alphanumeric() || "%'_=".contains(it));
    if is_whole { (word, rest) } else { ("", text) }
}

/// The text of an expression, if a statement is `regex` and one.
fn after_regex(text: &str, dialect: Dialect) -> Option<&str> {
    let (is_foma, (word, rest)) = (dialect == Dialect::Foma, keyword(text));
    let (next, after) = keyword(rest.trim_start());
    // In foma, `re` is short for both words.
    match stands_for(word, "read", is_foma) {
        true if stands_for(next, "regex", is_foma) => Some(after),
        true if Command::parse(text, dialect).is_some() => None,
        _ => stands_for(word, "regex", is_foma).then_some(rest),
    }
}

/// The name and what follows it, if a statement is a definition.
fn after_define(text: &str, dialect: Dialect) -> Option<&str> {
    let (word, rest) = keyword(text);
    (word == "def" || stands_for(word, "define", dialect == Dialect::Foma)).then_some(rest)
}

/// The name and the expression of foma's `Name = A;`.
fn assignment(text: &str, dialect: Dialect) -> Option<(&str, &str)> {
    let (name, rest) = text
        .split_at(text.find(|it: char| is_blank(it) || it.is_ascii_punctuation() && it != '_')?);
    let body =
        rest.trim_start_matches([' ', '\t']).strip_prefix('=').filter(|it| !it.starts_with('>'))?;
    (dialect == Dialect::Foma && !name.is_empty() && body.contains(';')).then_some((name, body))
}

/// The lines before the one with which HFST or foma leave `apply`, and what follows that.
fn block_of_words(text: &str) -> Option<(&str, &str)> {
    let blocks = ["\n<ctrl-d>", "\nEND;"].into_iter().filter_map(|end| text.split_once(end));
    blocks.min_by_key(|(words, _)| words.len())
}

/// Whether a text begins with a statement that is no bare expression, or has none.
pub fn begins_statement(text: &str) -> bool {
    begins_statement_of(text, Dialect::Wmta)
}

fn begins_statement_of(text: &str, dialect: Dialect) -> bool {
    let text = skip_blanks_and_comments(text);
    text.is_empty()
        || after_define(text, dialect).or(after_regex(text, dialect)).is_some()
        || assignment(text, dialect).is_some()
        || Command::parse(text, dialect).is_some()
}

impl Session {
    fn after_regex<'t>(&self, text: &'t str) -> Option<&'t str> {
        after_regex(text, self.options.dialect)
    }

    fn after_define<'t>(&self, text: &'t str) -> Option<&'t str> {
        after_define(text, self.options.dialect)
    }

    /// Runs a whole text. It `may_be_bare` if an expression needs no `regex` before it.
    pub fn run(&mut self, whole: Span, may_be_bare: bool) -> Result<()> {
        let (text, mut at, mut bare) = (self.sources.text(whole), 0, None);
        self.staged = None;
        loop {
            let rest = skip_blanks_and_comments(&text[at..]);
            let part = Span { start: text.len() - rest.len(), ..whole };
            if rest.is_empty() || self.has_quit {
                break;
            } else if rest.starts_with(';') && at > 0 {
                at = part.start + 1;
                continue;
            }
            let is_definition = self.after_define(rest).is_some();
            if let Some(span) = bare.filter(|_| !is_definition) {
                let problem = "this expression would be thrown away; a statement begins with `define`, `regex` or a command";
                return Err(self.sources.refusal(span, problem, "{} skips it"));
            }
            let is_first = may_be_bare
                && self.stack.is_empty()
                && self.last_popped.is_none()
                && bare.is_none();
            if is_first && self.is_bare(part, rest, at == 0) {
                let (expression, end) = self.parse(part, &[])?;
                let value = self.evaluate(&expression)?;
                self.stack.push(value);
                (at, bare) = (end, Some(expression.span));
                continue;
            }
            self.sources.take_slip();
            at = self.statement(part, rest).or_else(|error| self.skip(part, rest, error))?;
        }
        let end = text.trim_end().len();
        self.end = Some(Span { start: end, end, ..whole });
        Ok(())
    }

    /// Whether a statement is an expression alone. With an empty stack, even most commands' names are symbols.
    fn is_bare(&mut self, part: Span, text: &str, is_first: bool) -> bool {
        let (word, command) = (keyword(text).0, Command::parse(text, self.options.dialect));
        let is_definition = word != "def" && self.after_define(text).is_some()
            || assignment(text, self.options.dialect).is_some();
        if is_definition || self.after_regex(text).is_some() || self.is_foma() && !is_first {
            return false;
        } else if word != "def" && command.is_none() && !self.is_foma() {
            return true;
        }
        let (whole, next_line) = (
            self.sources.text(part),
            text.split_once('\n').map_or("", |it| skip_blanks_and_comments(it.1)),
        );
        if !next_line.is_empty() && begins_statement(next_line) {
            return false;
        }
        // Only a parse that counts may warn.
        self.sources.is_quiet = true;
        let is_last = self
            .parse(part, &[])
            .is_ok_and(|(_, end)| skip_blanks_and_comments(&whole[end..]).is_empty());
        self.sources.is_quiet = false;
        let is_command = match command {
            Some((command, _, argument)) => self.can_begin(command, argument, part),
            None => word == "def" && self.options.name.is_some(),
        };
        if is_last && !is_command && (word == "def" || command.is_some()) {
            let fact = format!(
                "`{word}` is read as a symbol, since this is one expression; write \"{word}\" to say so"
            );
            self.sources.warn(part, NoteKind::Ambiguous, fact);
        }
        is_last && !is_command
    }

    /// Runs a statement, and tells where it ends.
    fn statement(&mut self, part: Span, text: &str) -> Result<usize> {
        let from = |rest: &str| Span { start: part.end - rest.len(), ..part };
        if let Some(name) = self.after_regex(text).and_then(|it| it.trim_start().strip_prefix('<'))
        {
            let line = name.split(['\n', ';']).next().unwrap_or(name);
            let span = Span { end: from(name).start + line.trim_end().len(), ..part };
            let value = self.file_value(FileKind::Expression, line.trim(), span)?;
            self.stack.push(value);
            return Ok(span.end);
        } else if let Some((name, body)) =
            assignment(text, self.options.dialect).filter(|_| self.after_regex(text).is_none())
        {
            let (expression, end) = self.parse(from(body), &[])?;
            let value = self.evaluate(&expression)?;
            self.define(name, Span { end: part.start + name.len(), ..part }, value);
            return Ok(end);
        } else if let Some(rest) = self.after_regex(text) {
            let (expression, end) = self.parse(from(rest), &[])?;
            let value = self.evaluate(&expression)?;
            self.stack.push(value);
            return Ok(end);
        } else if let Some(rest) = self.after_define(text) {
            let rest = skip_blanks_and_comments(rest);
            return self.definition(from(rest), rest);
        }
        let parsed = Command::parse_statement(text, self.options.dialect);
        let words = match parsed {
            Some((Command::Echo | Command::Apply(_), ..)) => "",
            Some((.., argument)) => argument,
            None => text.lines().next().unwrap_or(text),
        };
        note_on_space(words)
            .into_iter()
            .for_each(|it| self.sources.warn(part, NoteKind::Ambiguous, it));
        let Some((command, length, argument)) = parsed else {
            let word = text.split(is_blank).next().unwrap_or(text);
            let word = if Command::parse(keyword(text).0, Dialect::Wmta).is_some() {
                text.lines().next().unwrap_or(text).trim_end()
            } else {
                word
            };
            let problem = format!(
                "`{}` begins no statement; before an expression, write `regex`",
                excerpt(word)
            );
            let span = Span { end: part.start + word.len(), ..part };
            return Err(match self.options.dialect {
                Dialect::Hfst => self.sources.mistake(span, problem),
                _ => self.sources.refusal(span, problem, "{} skips the line"),
            });
        };
        let span = Span { end: part.start + length, ..part };
        if let (Command::Apply(side), "") = (command, argument)
            && let Some((words, rest)) = block_of_words(text)
        {
            words
                .lines()
                .skip(1)
                .filter(|it| !it.is_empty())
                .try_for_each(|it| self.apply(side, it, span))?;
            return Ok(from(rest).start);
        }
        self.command(command, argument, span).map(|()| span.end)
    }

    /// foma goes on after some mistakes. Any other error may be about a statement that it runs.
    fn skip(&mut self, part: Span, text: &str, error: Error) -> Result<usize> {
        if !self.sources.take_slip() || !self.is_foma() {
            return Err(error);
        }
        let fact = format!("this statement is skipped: {}", without_place(&error));
        self.sources.warn(part, NoteKind::Ignored, fact);
        let body = assignment(text, self.options.dialect).map(|(_, body)| body);
        Ok(match self.after_regex(text).or(self.after_define(text)).or(body).is_some() {
            true => self.parsing(part, &[], |parser| parser.end_of_statement()),
            false => part.start + text.find('\n').unwrap_or(text.len()),
        })
    }

    /// What follows `define`, up to where it ends.
    fn definition(&mut self, part: Span, text: &str) -> Result<usize> {
        let ends_name = |it: char| is_blank(it) || it.is_ascii_punctuation() && !"'=_".contains(it);
        let (mut name, mut rest) = text.split_at(text.find(ends_name).unwrap_or(text.len()));
        // A name goes on up to a blank where no expression could begin, and in foma everywhere.
        let goes_on = |it| {
            "-.+*&|:^/<>".contains(it) || self.is_foma() && !is_blank(it) && !"(;".contains(it)
        };
        if rest.starts_with(goes_on) && (self.is_foma() || !rest.starts_with(".#.")) {
            (name, rest) =
                text.split_at(text.find(|it| is_blank(it) || it == ';').unwrap_or(text.len()));
        }
        let (span, from) = (Span { end: part.start + name.len(), ..part }, |rest: &str| Span {
            start: part.end - rest.len(),
            ..part
        });
        if name.is_empty() && rest.starts_with(|it| !is_blank(it) && it != ';') {
            return Err(self.sources.refusal(
                span,
                "expected a name here",
                "{} takes any up to a blank",
            ));
        } else if rest.starts_with('%') {
            let fact = format!("the name is `{}`, since `%` begins the expression", excerpt(name));
            self.sources.warn(span, NoteKind::Ambiguous, fact);
        }
        note_on_space(name)
            .into_iter()
            .for_each(|it| self.sources.warn(span, NoteKind::Ambiguous, it));
        if ["", "define", "regex", "0", "ε"].contains(&name) {
            return Err(self.sources.mistake(span, "expected a name here"));
        } else if let Some(list) = rest.strip_prefix('(') {
            let (list, body) = list.split_once(')').unwrap_or((list, ""));
            let parameters: Vec<String> = list.split(',').map(|it| it.trim().into()).collect();
            if parameters.iter().any(|it| it.is_empty() || it.contains(ends_name)) {
                let problem = "expected the names of a function's parameters; before an optional part, put a space";
                return Err(self.sources.mistake(from(rest), problem));
            }
            return self.define_function(name, parameters, from(body));
        }
        let after = skip_blanks_and_comments(rest);
        let ends_line = rest[..rest.len() - after.len()].contains('\n') || after.is_empty();
        let is_next_statement = match self.stack.is_empty() {
            true => {
                begins_statement(after)
                    && (self.is_foma() || matches!(keyword(after).0, "define" | "regex" | ""))
            }
            false => begins_statement_of(after, self.options.dialect),
        };
        if after.strip_prefix('=').is_some_and(|it| it.starts_with(is_blank)) {
            let fact = "the `=` is a symbol of this definition, as in foma and HFST";
            self.sources.warn(from(after), NoteKind::Ambiguous, fact);
        }
        let (value, end) = if after.starts_with(';') || ends_line && is_next_statement {
            (self.pop(span)?, span.end)
        } else {
            let (expression, end) = self.parse(from(rest), &[])?;
            (self.evaluate(&expression)?, end)
        };
        self.define(name, span, value);
        Ok(end)
    }

    fn define_function(
        &mut self,
        name: &str,
        parameters: Vec<String>,
        body: Span,
    ) -> Result<usize> {
        // It is parsed now only for its mistakes, and it may call functions that are still unknown.
        let end = self.parsing(body, &parameters, |parser| parser.taking_any_call().statement())?.1;
        let functions = self.functions.entry(name.into()).or_default();
        functions.retain(|other| other.parameters.len() != parameters.len());
        functions.push(Function { parameters, body: Span { end, ..body } });
        Ok(end)
    }
}

fn without_place(error: &Error) -> String {
    match error {
        Error::About { cause, .. } => without_place(cause),
        Error::At { line, column, cause, .. } => format!("{cause} (line {line}, column {column})"),
        _ => error.to_string(),
    }
}
