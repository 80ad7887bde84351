//! The sections and entries of a lexicon file, and what is doubtful in them.

use std::cell::OnceCell;
use std::ops::Range;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use wmta_core::internal::{Advice, checkpoint, excerpt};
use wmta_core::{NoteKind, Result};

use super::entries::{END, Entries};
use super::splitter::Splitter;
use super::words::{Kind, Word, Words};
use crate::Dialect;
use crate::algebra::{Machine, Marked};
use crate::network::{Letter, Network, Symbol};
use crate::session::Session;
use crate::syntax::{Span, note_on_space};

/// How many tags, or lexicons that cannot be reached, are named.
const SHOWN: usize = 10;

struct Lexicon<'t> {
    name: &'t str,
    /// Its heading, or without one the first entry that names it.
    span: Span,
    is_defined: bool,
}

pub(super) struct Reader<'s, 't> {
    session: &'s mut Session,
    whole: Span,
    text: &'t str,
    words: Words<'t>,
    splitter: Splitter,
    /// Each tag that is no symbol, with its first entry.
    undeclared: FxHashMap<String, Span>,
    undeclared_in_expressions: FxHashMap<String, Span>,
    lexicons: Vec<Lexicon<'t>>,
    numbers: FxHashMap<&'t str, u32>,
    /// The names of all lexicons, also of later ones, once they are needed.
    headings: OnceCell<FxHashSet<&'t str>>,
    current: Option<u32>,
    entries: Entries,
    has_marks: bool,
    sides: [Vec<Symbol>; 2],
}

/// The two sides of an entry, which an unescaped `:` parts.
fn sides(form: &str) -> (&str, Option<&str>) {
    let mut bytes = form.bytes().enumerate();
    while let Some((at, byte)) = bytes.next() {
        match byte {
            b'%' => _ = bytes.next(),
            b':' => return (&form[..at], Some(&form[at + 1..])),
            _ => {}
        }
    }
    (form, None)
}

impl<'s, 't> Reader<'s, 't> {
    pub fn new(session: &'s mut Session, whole: Span, text: &'t str) -> Self {
        let (undeclared, undeclared_in_expressions, lexicons, numbers, entries, sides) =
            Default::default();
        let (words, splitter) = (Words::new(text), Splitter::new());
        Self {
            session,
            whole,
            text,
            words,
            splitter,
            undeclared,
            undeclared_in_expressions,
            lexicons,
            numbers,
            headings: OnceCell::new(),
            current: None,
            entries,
            has_marks: false,
            sides,
        }
    }

    fn span(&self, range: Range<usize>) -> Span {
        Span { start: range.start, end: range.end, ..self.whole }
    }

    fn spelt(&self, word: &Word) -> &'t str {
        &self.text[word.range.clone()]
    }

    /// A mistake, or in foma's dialect a note on what foma does.
    fn doubt(&mut self, span: Span, problem: &str, in_foma: &str) -> Result<()> {
        if !self.session.is_foma() {
            return Err(self.session.sources.refusal(span, problem, "{} reads it as foma does"));
        }
        self.session.sources.warn(
            span,
            NoteKind::Ambiguous,
            format!("{problem}; {in_foma}, as in foma"),
        );
        Ok(())
    }

    pub fn read(mut self) -> Result<Machine> {
        let (mut fields, mut count): (Vec<Word>, _) = (Vec::new(), 0);
        if self.session.options.dialect == Dialect::Hfst {
            for epsilon in ["@0@", "@_EPSILON_SYMBOL_@"] {
                self.splitter.declare(epsilon, &mut self.session.algebra.symbols)?;
            }
        }
        while let Some(word) = self.words.next() {
            if self.is_heading(&word) {
                self.drop_unfinished(&mut fields)?;
                match self.spelt(&word) {
                    "END" => break,
                    "Multichar_Symbols" | "MULTICHAR_SYMBOLS" => self.declarations()?,
                    "Definitions" | "DEFINITIONS" | "Declarations" => self.definitions()?,
                    _ => self.heading(&word)?,
                }
            } else if word.kind == Kind::Semicolon {
                self.entry(&fields, &word)?;
                fields.clear();
                count += 1;
                checkpoint(count)?;
            } else {
                self.note_space_at_edge(&word);
                fields.push(word);
            }
        }
        self.drop_unfinished(&mut fields)?;
        self.finish()
    }

    /// Within a form, a space beyond ASCII is meant. Beside a blank, it may have been typed for one.
    fn note_space_at_edge(&mut self, word: &Word) {
        let text = self.spelt(word);
        let is_at_edge = !text.is_ascii() && (self.words.are_symbols || text.trim() != text);
        if let Some(fact) = note_on_space(text)
            .filter(|_| is_at_edge && word.kind == Kind::Plain && !text.contains('%'))
        {
            self.session.sources.warn(self.span(word.range.clone()), NoteKind::Ambiguous, fact);
        }
    }

    /// Whether a word begins a section. All but `LEXICON` can also be entries, or be named by them.
    fn is_heading(&self, word: &Word) -> bool {
        let ends_entry_within =
            |count| self.words.clone().take(count).any(|next| next.kind == Kind::Semicolon);
        let ends_line = || {
            self.words
                .clone()
                .next()
                .is_none_or(|next| self.text[word.range.end..next.range.start].contains('\n'))
        };
        match self.spelt(word) {
            "LEXICON" | "Multichar_Symbols" | "MULTICHAR_SYMBOLS" => true,
            "END" if self.session.is_foma() && self.words.clone().next().is_some() => false,
            "Lexicon" => !ends_entry_within(2),
            "Definitions" | "DEFINITIONS" | "Declarations" | "END" => {
                !ends_entry_within(1) && (ends_line() || !ends_entry_within(2))
            }
            _ => false,
        }
    }

    fn drop_unfinished(&mut self, fields: &mut Vec<Word>) -> Result<()> {
        let Some((first, last)) = fields.first().zip(fields.last()) else { return Ok(()) };
        let span = self.span(first.range.start..last.range.end);
        fields.clear();
        match self.current {
            Some(_) => self.doubt(span, "this entry does not end with `;`", "it is dropped"),
            None => self.doubt(
                span,
                "expected `Multichar_Symbols`, `Definitions` or `LEXICON`",
                "this is dropped",
            ),
        }
    }

    /// The next word, unless it begins a section.
    fn next_in_section(&mut self) -> Option<Word> {
        let before = self.words.clone();
        let word = self.words.next()?;
        if self.is_heading(&word) && self.spelt(&word) != "END" {
            self.words = before;
            return None;
        }
        Some(word)
    }

    fn declarations(&mut self) -> Result<()> {
        self.words.are_symbols = true;
        while let Some(word) = self.next_in_section() {
            let (span, name) = (self.span(word.range.clone()), self.spelt(&word));
            self.note_space_at_edge(&word);
            match word.kind {
                Kind::Semicolon => self.doubt(
                    span,
                    "symbols are declared without `;`, and that symbol is written `%;`",
                    "it is skipped",
                )?,
                _ => self
                    .session
                    .compute(span, |algebra| self.splitter.declare(name, &mut algebra.symbols))?,
            }
        }
        self.words.are_symbols = false;
        Ok(())
    }

    fn definitions(&mut self) -> Result<()> {
        while let Some(word) = self.next_in_section() {
            let start = word.range.start;
            let name = self.text[start..]
                .split_once('=')
                .map(|(name, _)| name)
                .filter(|it| it.split_whitespace().count() == 1);
            let name = name.ok_or_else(|| {
                self.session.sources.mistake(
                    self.span(word.range),
                    "expected a definition, as in `Vowel = a | e ;`",
                )
            })?;
            let (expression, end) =
                self.session.parse(self.span(start + name.len() + 1..self.text.len()), &[])?;
            let value = self.session.evaluate(&expression)?;
            self.session.define(name.trim(), self.span(start..start + name.len()), value);
            self.words.at = end;
        }
        Ok(())
    }

    fn heading(&mut self, keyword: &Word) -> Result<()> {
        let Some(name) = self.words.next().filter(|name| name.kind == Kind::Plain) else {
            return Err(self.session.sources.mistake(
                self.span(keyword.range.clone()),
                "expected the lexicon's name after this",
            ));
        };
        let (number, span) = (self.number(&name), self.span(name.range.clone()));
        let lexicon = &mut self.lexicons[number as usize];
        if std::mem::replace(&mut lexicon.is_defined, true) {
            let fact = format!(
                "the lexicon `{}` stands twice; it has the entries of both",
                excerpt(lexicon.name)
            );
            self.session.sources.warn(span, NoteKind::Ambiguous, fact);
        } else {
            lexicon.span = span;
        }
        self.current = Some(number);
        Ok(())
    }

    fn number(&mut self, word: &Word) -> u32 {
        let (name, span) = (self.spelt(word), self.span(word.range.clone()));
        *self.numbers.entry(name).or_insert_with(|| {
            self.lexicons.push(Lexicon { name, span, is_defined: false });
            self.lexicons.len() as u32 - 1
        })
    }

    fn entry(&mut self, fields: &[Word], end: &Word) -> Result<()> {
        let span = self.span(fields.first().unwrap_or(end).range.start..end.range.end);
        let (gloss, fields) = match fields {
            [before @ .., _, gloss] if gloss.kind == Kind::Gloss => {
                (Some(gloss), &fields[..before.len() + 1])
            }
            _ => (None, fields),
        };
        let Some((next, form)) = fields.split_last().filter(|(next, _)| next.kind == Kind::Plain)
        else {
            // foma stops here, and keeps only the entries before it.
            let problem = "this entry names no lexicon to go on in; `#` ends the word";
            return Err(self.session.sources.mistake(span, problem));
        };
        let Some(lexicon) = self.current else {
            return self.doubt(span, "this entry stands before any `LEXICON`", "it is dropped");
        };
        if let Some(parted) = self.parted_at_colon(next).filter(|_| form.is_empty()) {
            let [form, name] = [&parted[0], &parted[1]].map(|word| excerpt(self.spelt(word)));
            let fact =
                format!("this is read as the form `{form}` and the lexicon `{name}`, as in HFST");
            self.session.sources.warn(span, NoteKind::Ambiguous, fact);
            return self.entry(&Vec::from_iter(parted.into_iter().chain(gloss.cloned())), end);
        }
        let link = [lexicon, if self.spelt(next) == "#" { END } else { self.number(next) }];
        let weight = self.weight(gloss)?;
        match form {
            [] => self.entries.push(link, std::iter::empty(), None, weight),
            [only] if only.kind == Kind::Expression => {
                let network = self.expression(only)?;
                self.entries.push(link, std::iter::empty(), Some(network), weight);
            }
            [only] => self.word(self.spelt(only), link, weight, span)?,
            [first, .., last] => {
                let joined: String = form.iter().map(|word| self.spelt(word)).collect();
                let (upper, lower) = sides(&joined);
                let is_pair = lower.is_some()
                    && form.len() <= 3
                    && self.spelt(first).trim_end_matches(':') == upper
                    && {
                        form.len() == 2
                            && self.spelt(last).trim_start_matches(':') == lower.unwrap_or_default()
                            || self.spelt(&form[1]) == ":"
                    };
                if is_pair && !self.session.is_foma() {
                    let fact = format!(
                        "this is read as `{}`, as in HFST; foma loses what precedes the blank",
                        excerpt(&joined)
                    );
                    self.session.sources.warn(span, NoteKind::Ambiguous, fact);
                    return self.word(&joined, link, weight, span);
                }
                let problem = match is_pair {
                    true => "there is a blank beside the `:`",
                    false => {
                        "an entry is one form and a lexicon, so a `;` is missing here, or a `%` before a blank"
                    }
                };
                self.doubt(span, problem, "only the last form counts")?;
                return self.entry(&[last.clone(), next.clone()], end);
            }
        }
        Ok(())
    }

    /// `a:` and `Next` for the word `a:Next`, unless some lexicon has that whole name.
    fn parted_at_colon(&self, word: &Word) -> Option<[Word; 2]> {
        let (whole, Range { start, end }) = (self.spelt(word), word.range.clone());
        let name = sides(whole).1.filter(|name| !name.is_empty() && !self.session.is_foma())?;
        let headings = || {
            let words = Vec::from_iter(Words::new(self.text).map(|word| self.spelt(&word)));
            words.windows(2).filter(|pair| pair[0] == "LEXICON").map(|pair| pair[1]).collect()
        };
        let cut = end - name.len();
        let parts = [start..cut, cut..end].map(|range| Word { kind: Kind::Plain, range });
        (!self.headings.get_or_init(headings).contains(whole)).then_some(parts)
    }

    /// HFST's `"weight: 1.5"`, wherever it stands in a gloss. The rest is a comment.
    fn weight(&mut self, gloss: Option<&Word>) -> Result<Letter> {
        let weight = gloss.and_then(|gloss| {
            let (before, after) = self.spelt(gloss).trim_matches('"').split_once("weight:")?;
            let weight = after
                .split_whitespace()
                .next()
                .unwrap_or_default()
                .trim_end_matches([',', ';', ')']);
            (before.trim().is_empty() || weight.contains(|it: char| it.is_ascii_digit()))
                .then_some(weight)
        });
        let Some((weight, span)) = weight.zip(gloss.map(|it| self.span(it.range.clone()))) else {
            return Ok(Letter::EPSILON);
        };
        if self.session.is_foma() {
            self.session.sources.warn(
                Span { end: 0, ..self.whole },
                NoteKind::Ignored,
                "the weights in glosses are ignored, as in foma",
            );
            return Ok(Letter::EPSILON);
        }
        self.has_marks = true;
        self.session
            .compute(span, |algebra| algebra.weights.mark(Some(weight.trim())).map(Letter::mark))
    }

    fn expression(&mut self, word: &Word) -> Result<Network> {
        let (expression, _) =
            self.session.parse(self.span(word.range.start + 1..word.range.end - 1), &[])?;
        let machine = self.session.machine(&expression)?;
        self.has_marks |= machine.network().is_none();
        let network = self.session.compute(expression.span, |algebra| {
            let is_context = machine.network().is_some_and(|network| network.has_boundary());
            is_context.then(|| algebra.weighted(&machine)).transpose()?;
            algebra.marked(&machine).map(Arc::unwrap_or_clone)
        })?;
        let names = network.known().iter().map(|&symbol| self.session.algebra.symbols.name(symbol));
        let own = names.filter(|name| {
            self.splitter.is_undeclared_tag(name) && self.spelt(word).contains(&name[1..])
        });
        for tag in Vec::from_iter(own.map(String::from)) {
            self.undeclared_in_expressions.entry(tag).or_insert(expression.span);
        }
        Ok(network)
    }

    fn word(&mut self, form: &str, link: [u32; 2], weight: Letter, span: Span) -> Result<()> {
        let ((upper, lower), [uppers, lowers]) = (sides(form), &mut self.sides);
        let symbols = &mut self.session.algebra.symbols;
        let split = self.splitter.split(upper, symbols, uppers);
        let split = split.and_then(|()| {
            lower.map_or(Ok(()), |lower| self.splitter.split(lower, symbols, lowers))
        });
        self.session.sources.placed(span, split)?;
        self.entries.push(
            link,
            Letter::zip(uppers, if lower.is_some() { lowers } else { uppers }),
            None,
            weight,
        );
        self.splitter
            .undeclared
            .take()
            .into_iter()
            .for_each(|tag| _ = self.undeclared.entry(tag).or_insert(span));
        Ok(())
    }

    fn finish(mut self) -> Result<Machine> {
        let start = Span { end: 0, ..self.whole };
        let root = self
            .numbers
            .get("Root")
            .copied()
            .filter(|&root| self.lexicons[root as usize].is_defined);
        if self.lexicons.is_empty() {
            return Err(self.session.sources.mistake(start, "this lexicon file has no `LEXICON`"));
        } else if root.is_none() {
            let fact = format!(
                "there is no `Root`, so words begin in the first lexicon, `{}`",
                excerpt(self.lexicons[0].name)
            );
            self.session.sources.warn(self.lexicons[0].span, NoteKind::Ambiguous, fact);
        }
        let (root, is_foma) = (root.unwrap_or(0), self.session.is_foma());
        self.session.sources.allow_more_warnings(start);
        self.warn_of_tags();
        self.warn_of_links(root);
        let finals: Vec<bool> =
            self.lexicons.iter().map(|lexicon| is_foma && !lexicon.is_defined).collect();
        self.session.compute(start, |algebra| {
            let (graph, known) = self.entries.graph(root, &finals, algebra.bounds)?;
            if !self.has_marks && algebra.weights.is_idempotent() {
                return Network::new(graph, &known, algebra.bounds).map(Machine::narrow);
            }
            let is_acceptor = graph
                .all_arcs()
                .iter()
                .all(|arc| arc.letter().is_identity() || arc.letter().is_mark());
            let machine = algebra.weights.import(
                Marked { graph: &graph, known: &known },
                2 - usize::from(is_acceptor),
                &algebra.symbols,
            )?;
            Ok(algebra.smaller(machine))
        })
    }

    fn warn_of_links(&mut self, root: u32) {
        let (mut links, mut pending) = (self.entries.links(), vec![root]);
        let mut is_reached = vec![false; self.lexicons.len()];
        while let Some(lexicon) = pending.pop() {
            is_reached.get_mut(lexicon as usize).into_iter().for_each(|it| *it = true);
            pending.extend(links.remove(&lexicon).unwrap_or_default());
        }
        let (is_foma, sources) = (self.session.is_foma(), &mut self.session.sources);
        let lexicons = || self.lexicons.iter().zip(is_reached.iter().copied());
        for (Lexicon { name, span, .. }, _) in
            lexicons().filter(|&(it, is_reached)| is_reached && !it.is_defined)
        {
            let reading = if is_foma {
                "so the word ends here, as in foma"
            } else {
                "so no word goes this way, as in HFST"
            };
            let advice = (!is_foma)
                .then(|| Advice::new("with {} the word ends here", &[("dialect", "foma")]));
            sources.warn_with(
                *span,
                NoteKind::Ambiguous,
                format!("the lexicon `{}` is not defined, {reading}", excerpt(name)),
                advice,
            );
        }
        let unreached: Vec<&Lexicon> = lexicons()
            .filter(|&(it, is_reached)| it.is_defined && !is_reached)
            .map(|it| it.0)
            .collect();
        if let Some(first) = unreached.first() {
            let fact = format!(
                "no word reaches the lexicon {}",
                listed(unreached.iter().map(|it| it.name))
            );
            sources.warn(first.span, NoteKind::Ignored, fact);
        }
    }

    fn warn_of_tags(&mut self) {
        for (tags, reading) in [
            (&self.undeclared, "so each character there is a symbol of its own"),
            (&self.undeclared_in_expressions, "so only an expression can have such a symbol"),
        ] {
            let mut tags = Vec::from_iter(tags);
            tags.sort_by_key(|&(tag, span)| (span.start, tag));
            if let Some(&(_, &span)) = tags.first() {
                let fact = format!(
                    "Multichar_Symbols lacks {}, {reading}",
                    listed(tags.iter().map(|it| &**it.0))
                );
                self.session.sources.warn(span, NoteKind::Ambiguous, fact);
            }
        }
    }
}

fn listed<'n>(mut names: impl ExactSizeIterator<Item = &'n str>) -> String {
    let shown: Vec<String> =
        names.by_ref().take(SHOWN).map(|name| format!("`{}`", excerpt(name))).collect();
    shown.join(", ")
        + &if names.len() > 0 { format!(" and {} more", names.len()) } else { String::new() }
}
