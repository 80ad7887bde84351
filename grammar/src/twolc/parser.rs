//! The sections and rules of a twolc file.

use wmta_core::internal::excerpt;
use wmta_core::{Error, MAX_TAPES, NoteKind, Result};

use super::lexer::{self, Kind, skip_blanks_and_comments};
use super::tree::{Arrow, Atom, Choice, Expression, File, Form, Rule, Variables, Word};
use crate::algebra::Symbols;
use crate::syntax::{Sources, Span, note_on_space};

const SECTIONS: [&str; 6] =
    ["Alphabet", "Diacritics", "Rule-variables", "Sets", "Definitions", "Rules"];
const CLAUSES: [&str; 2] = ["where", "except"];

pub(super) struct Parser<'a> {
    pub sources: &'a mut Sources,
    symbols: &'a Symbols,
    pub text: &'a str,
    pub has_tapes: bool,
    pub kind: Kind,
    pub span: Span,
    /// The token before it.
    pub last: Span,
    pub depth: usize,
}

/// Whether a text begins as a twolc file does, and has rules.
pub(super) fn is_twolc(text: &str) -> bool {
    let (first, _) = lexer::token(skip_blanks_and_comments(text), false);
    let begins_rules = |line: &str| lexer::token(line, false).0 == Kind::Word("Rules".into());
    matches!(first, Kind::Word(word) if word == "Tapes" || SECTIONS[..5].contains(&&*word))
        && text.split([' ', '\t', '\n', '\r', ';']).any(begins_rules)
}

pub(super) fn parse(sources: &mut Sources, whole: Span, symbols: &Symbols) -> Result<File> {
    let (text, span) = (sources.text(whole), Span { end: 0, ..whole });
    let (kind, last) = (Kind::End, span);
    let mut parser =
        Parser { sources, symbols, text: &text, has_tapes: false, kind, span, last, depth: 0 };
    parser.advance();
    parser.file()
}

impl<'a> Parser<'a> {
    fn file(&mut self) -> Result<File> {
        let mut file = File::default();
        self.has_tapes = self.spelt() == "Tapes";
        if self.take("Tapes") {
            let start = self.span;
            file.tapes = self.words_until(";")?;
            if !(2..=MAX_TAPES).contains(&file.tapes.len()) {
                let problem = format!("name from 2 to {MAX_TAPES} tapes, with the surface last");
                return Err(self.sources.mistake(start.to(self.last), problem));
            }
        }
        while !self.take("Rules") {
            let section = self.spelt();
            if !SECTIONS.contains(&section) {
                return Err(self.expected("a section, such as `Alphabet`, `Sets` or `Rules`"));
            }
            self.advance();
            while self.goes_on() {
                match section {
                    "Alphabet" => file.alphabet.push(self.declarations()?),
                    "Diacritics" => file.diacritics.extend(self.words_until(";")?),
                    // A `where` clause says all that is needed.
                    "Rule-variables" => _ = self.words_until(";")?,
                    "Sets" => file.sets.push((self.defined_name()?, self.words_until(";")?)),
                    _ => {
                        file.definitions.push((self.defined_name()?, self.expression()?));
                        self.expect(";")?;
                    }
                }
            }
        }
        while self.goes_on() || self.kind != Kind::End {
            file.rules.push(self.rule()?);
        }
        Ok(file)
    }

    /// Passes spare semicolons, and tells whether the section has more.
    fn goes_on(&mut self) -> bool {
        while self.take(";") {}
        self.kind != Kind::End && !SECTIONS.contains(&self.spelt())
    }

    fn declarations(&mut self) -> Result<(Vec<Expression>, Vec<Variables>)> {
        let mut pairs = Vec::new();
        while !self.take(";") {
            if !self.begins_word() && self.spelt() != "<" {
                return Err(self.expected_symbol("a symbol, a pair or `;`"));
            }
            pairs.push(self.pair_or_column()?);
        }
        Ok((pairs, self.variables()?))
    }

    fn defined_name(&mut self) -> Result<Word> {
        let name = self.word("a name and `=`")?;
        match name.atom {
            Atom::Name(_) => self.expect("=").map(|()| name),
            _ => Err(self.sources.mistake(name.span, "this cannot be a name")),
        }
    }

    fn words_until(&mut self, end: &str) -> Result<Vec<Word>> {
        let mut words = Vec::new();
        while !self.take(end) {
            words.push(self.word(&format!("a symbol or `{end}`"))?);
        }
        Ok(words)
    }

    fn rule(&mut self) -> Result<Rule> {
        if self.kind != Kind::Quoted {
            return Err(self.expected("a rule's name in quotes"));
        }
        let (span, quoted) = (self.span, self.spelt());
        let name = quoted[1..quoted.len() - 1].into();
        self.advance();
        let is_double = self.take("<[");
        let centre = self.expression()?;
        if is_double {
            self.expect("]")?;
            self.expect(">")?;
        }
        let (mut contexts, mut exceptions) = (Vec::new(), Vec::new());
        let is_whole_word = self.has_tapes && !is_double && self.take(";");
        let arrow = (!is_whole_word).then(|| self.arrow(is_double)).transpose()?;
        if arrow.is_some() {
            if matches!(&centre.form, Form::Sequence(parts) if parts.is_empty()) && !is_double {
                return Err(self.sources.mistake(self.last, "expected a pair before the arrow"));
            }
            contexts = self.contexts()?;
            while self.take("except") {
                exceptions.extend(self.contexts()?);
            }
        }
        Ok(Rule { name, span, centre, arrow, contexts, exceptions, variables: self.variables()? })
    }

    fn arrow(&mut self, is_double: bool) -> Result<Arrow> {
        let spelt = self.spelt();
        if !matches!(self.kind, Kind::Operator(_)) || !spelt.contains('=') || spelt == "=" {
            return Err(self.expected("one of the arrows `=>`, `<=`, `<=>` and `/<=`"));
        } else if spelt.contains("==") != is_double {
            let problem = "the double arrows `==>`, `<==`, `<==>` and `/<==` go with a centre in `<[ ]>`, and the others with pairs";
            return Err(self.sources.mistake(self.span, problem));
        }
        self.advance();
        let [restricts, coerces] = [spelt.ends_with('>'), spelt.starts_with('<')];
        Ok(Arrow { restricts, coerces, prohibits: spelt.starts_with('/'), is_double })
    }

    fn contexts(&mut self) -> Result<Vec<[Expression; 2]>> {
        let mut contexts = Vec::new();
        while contexts.is_empty()
            || self.goes_on() && self.kind != Kind::Quoted && !CLAUSES.contains(&self.spelt())
        {
            let left = self.expression()?;
            self.expect("_")?;
            contexts.push([left, self.expression()?]);
            self.expect(";")?;
        }
        Ok(contexts)
    }

    fn variables(&mut self) -> Result<Vec<Variables>> {
        let choices =
            [("freely", Choice::Freely), ("matched", Choice::Matched), ("mixed", Choice::Mixed)];
        let mut blocks = Vec::new();
        while self.take(if blocks.is_empty() { "where" } else { "and" }) {
            let mut lists = Vec::new();
            while lists.is_empty()
                || ![";", "and", "freely", "matched", "mixed"].contains(&self.spelt())
            {
                let name = self.word("a variable, `matched`, `mixed`, `freely` or `;`")?;
                self.expect("in")?;
                lists.push(match self.take("(") {
                    true => (name, self.words_until(")")?),
                    false => (name, vec![self.word("a set, or symbols in round brackets")?]),
                });
            }
            let choice = choices.into_iter().find(|(keyword, _)| self.take(keyword));
            blocks.push(Variables { lists, choice: choice.map_or(Choice::Freely, |it| it.1) });
        }
        if !blocks.is_empty() {
            self.expect(";")?;
        }
        Ok(blocks)
    }

    pub fn begins_word(&self) -> bool {
        let is_keyword = SECTIONS.contains(&self.spelt()) || CLAUSES.contains(&self.spelt());
        matches!(self.kind, Kind::Word(_)) && !is_keyword || self.spelt() == ".#."
    }

    pub fn word(&mut self, what: &str) -> Result<Word> {
        let (span, spelt) = (self.span, self.spelt());
        let atom = match &self.kind {
            _ if !self.begins_word() => return Err(self.expected_symbol(what)),
            _ if spelt == "0" => Atom::Zero,
            _ if spelt == "#" => Atom::Hash,
            Kind::Word(name) => Atom::Name(self.symbols.normalized(name).into()),
            _ => Atom::Edge,
        };
        if let Some(fact) = note_on_space(spelt).filter(|_| !spelt.contains('%')) {
            self.sources.warn(span, NoteKind::Ambiguous, fact.replace("foma and ", ""));
        }
        self.advance();
        Ok(Word { atom, span })
    }

    pub fn advance(&mut self) {
        let rest = skip_blanks_and_comments(&self.text[self.span.end..]);
        let (kind, length) = lexer::token(rest, self.has_tapes);
        let start = if kind == Kind::End { self.span.end } else { self.text.len() - rest.len() };
        (self.last, self.kind) = (self.span, kind);
        self.span = Span { start, end: start + length, ..self.span };
    }

    pub fn spelt(&self) -> &'a str {
        &self.text[self.span.range()]
    }

    /// Passes the next token if it is this keyword or operator.
    pub fn take(&mut self, spelling: &str) -> bool {
        let is_next = self.spelt() == spelling;
        if is_next {
            self.advance();
        }
        is_next
    }

    pub fn expect(&mut self, spelling: &str) -> Result<()> {
        if self.take(spelling) { Ok(()) } else { Err(self.expected(&format!("`{spelling}`"))) }
    }

    fn expected_symbol(&self, what: &str) -> Error {
        match self.kind {
            Kind::Operator(operator) if operator.len() == 1 && !":;=".contains(operator) => {
                let problem =
                    format!("expected {what}; for the symbol `{operator}`, write %{operator}");
                self.sources.mistake(self.span, problem)
            }
            _ => self.expected(what),
        }
    }

    pub fn expected(&self, what: &str) -> Error {
        let problem = match self.kind {
            Kind::Mistake(problem) => problem.into(),
            Kind::End => format!("expected {what} here"),
            _ => format!("expected {what}, not `{}`", excerpt(self.spelt())),
        };
        self.sources.mistake(self.span, problem)
    }
}
