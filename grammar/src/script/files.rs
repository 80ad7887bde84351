//! The files that a script reads.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use wmta_algorithms::failure::spell_out;
use wmta_core::formats::{self, Archives, Lines, ReadOptions};
use wmta_core::internal::{Tokenizer, excerpt, files};
use wmta_core::semiring::{Commutative, Semiring};
use wmta_core::{Error, Note, NoteKind, Result, Tokens, Wmta, for_semiring};

use super::word_lists::word_list;
use crate::algebra::{Algebra, Machine, export};
use crate::network::Network;
use crate::session::Session;
use crate::syntax::{FileKind, Span};
use crate::value::Value;

/// How deep files may read each other.
const MAX_DEPTH: usize = 32;
/// A text is read once for each of its machines.
const MAX_TEXT_PARTS: usize = 1000;

impl Session {
    /// A file beside the text that names it, or else in the working folder.
    pub(super) fn find(&self, name: &str, span: Span) -> Result<PathBuf> {
        let name = name.trim_matches('"');
        if !self.options.allows_reads {
            return Err(self
                .sources
                .mistake(span, "no file may be read here; a `Grammar` reads them"));
        }
        let outer = self.sources.chain(span).map(|(_, span)| self.sources.folder(span).join(name));
        outer.chain([name.into()]).find(|path| files::is_file(path)).ok_or_else(|| {
            self.sources.slip(
                span,
                format!(
                    "there is no file `{}` beside this one, or in the working folder",
                    excerpt(name)
                ),
            )
        })
    }

    pub fn text_of(&mut self, path: &Path) -> Result<String> {
        let lines = Lines::encoded(files::open(path)?, self.options.encoding.as_deref())?;
        lines.note().into_iter().for_each(|note| self.sources.note(note.about(path.display())));
        lines.into_text()
    }

    /// The whole of a text that a statement names.
    pub(super) fn open(&mut self, name: &str, span: Span) -> Result<Span> {
        let path = self.find(name, span)?;
        let own = files::canonical(&path);
        if self.sources.chain(span).any(|(outer, _)| files::canonical(outer.as_ref()) == own) {
            return Err(self.sources.mistake(
                span,
                format!("`{}` is being read already, so this would never end", path.display()),
            ));
        } else if self.sources.chain(span).count() > MAX_DEPTH {
            return Err(self
                .sources
                .mistake(span, format!("files read each other more than {MAX_DEPTH} deep")));
        }
        self.count_call(span)?;
        let text = self
            .text_of(&path)
            .map_err(|error| self.sources.at(span, error.about(path.display())))?;
        if let Some(before) =
            text.lines().position(|line| self.algebra.symbols.normalized(line) != line)
        {
            self.sources.note(Note::on_normalizing(before + 1).about(path.display()));
        }
        Ok(self.sources.add(
            &text,
            &path.display().to_string(),
            path.parent().unwrap_or(&path),
            Some(span),
        ))
    }

    pub(super) fn source(&mut self, name: &str, span: Span) -> Result<()> {
        let whole = self.open(name, span)?;
        self.run(whole, false)
    }

    pub fn push_lexicon(&mut self, whole: Span, statement: Span) -> Result<()> {
        let machine = crate::lexc::compile(self, whole)?;
        let path = self.sources.chain(whole).next().map(|(name, _)| Path::new(name));
        let name = path.and_then(Path::file_name).unwrap_or_default().to_string_lossy();
        self.stack
            .push(Value::new(machine, Span { end: statement.start, ..statement }).named(&name));
        (self.has_two_tapes, self.staged) = (true, None);
        Ok(())
    }

    /// The whole intersection of the rules in a text.
    pub fn two_level_rules(&mut self, whole: Span) -> Result<Value> {
        let rules = crate::twolc::compile_in(&mut self.sources, whole, &self.options)?;
        let start = Span { end: 0, ..whole };
        let machine = self.compute(start, |algebra| algebra.weights.of_rules(&rules))?;
        Ok(Value::new(machine, start))
    }

    pub fn file_value(&mut self, kind: FileKind, name: &str, span: Span) -> Result<Value> {
        let machine = match kind {
            FileKind::Machine if crate::twolc::is_in(name.as_ref(), "") => {
                let whole = self.open(name, span)?;
                return Ok(Value { span, ..self.two_level_rules(whole)?.named(name) });
            }
            FileKind::Machine | FileKind::Att => {
                let options = match kind {
                    FileKind::Att => ReadOptions::new().xerox(self.att_epsilon.as_deref()),
                    _ => ReadOptions::new(),
                };
                let mut values = self.load(name, &options, span)?;
                return match values.pop().filter(|_| values.is_empty()) {
                    Some((_, only)) => Ok(only),
                    None => Err(self.sources.mistake(
                        span,
                        "this file does not hold just one machine; `load stack` takes several",
                    )),
                };
            }
            FileKind::Expression => {
                let whole = self.open(name, span)?;
                let (expression, _) = self.parse(whole, &[])?;
                return self.evaluate(&expression);
            }
            FileKind::Prolog => self.open(name, span).and_then(|whole| self.read_prolog(whole))?,
            FileKind::Words(list) => {
                let text = self.open(name, span).map(|whole| self.sources.text(whole))?;
                let has_edge = |line: &str| !list.is_spaced && line.trim() != line;
                if let Some(before) = text.lines().position(has_edge) {
                    let fact = format!(
                        "a blank at the edge of a line, as on line {} of `{}`, is a symbol, as in foma and HFST",
                        before + 1,
                        excerpt(name)
                    );
                    self.sources.warn(span, NoteKind::Ambiguous, fact);
                }
                self.compute(span, |algebra| word_list(algebra, &text, list))?
            }
        };
        Ok(Value::new(machine, span).named(name))
    }

    pub(super) fn load_definitions(&mut self, name: &str, span: Span) -> Result<()> {
        let values = self.load(name.trim_start_matches(['<', ' ']), &ReadOptions::new(), span)?;
        if values.iter().any(|(key, _)| key.is_empty()) {
            return Err(self
                .sources
                .mistake(span, "a machine in this file has no name; `load stack` takes it"));
        }
        values.into_iter().for_each(|(key, value)| self.define(&key, span, value));
        Ok(())
    }

    /// The machines in a file of any format with their keys, or those that the script has saved under its name.
    pub(super) fn load(
        &mut self,
        name: &str,
        options: &ReadOptions,
        span: Span,
    ) -> Result<Vec<(String, Value)>> {
        if let Some(values) = self.saved.get(Path::new(name)) {
            return Ok(values.clone());
        }
        let path = self.find(name, span)?;
        self.count_call(span)?;
        let options =
            self.options.encoding.iter().fold(options.clone(), |own, it| own.encoding(it));
        let read = |options: &ReadOptions| {
            formats::read_parts(&mut files::open(&path)?, options, Archives::All)
        };
        let files = match read(&options) {
            Ok(parts) => parts,
            // `--` parts the machines of a text.
            Err(error) => Some(Vec::from_iter(
                (1..)
                    .map_while(|part| read(&options.clone().part(part)).ok())
                    .take(MAX_TEXT_PARTS)
                    .flatten(),
            ))
            .filter(|parts| (2..MAX_TEXT_PARTS).contains(&parts.len()))
            .ok_or_else(|| self.sources.at(span, error.about(path.display())))?,
        };
        let value = |(key, file): (String, formats::Loaded)| {
            file.notes
                .into_iter()
                .filter(|note| note.kind() != NoteKind::Flags)
                .for_each(|note| self.sources.note(note.about(path.display())));
            let machine = for_semiring!(file.machine.semiring(), W => {
                self.adopt(&file.machine.into_typed::<W>()?, &path.display(), span)?
            });
            Ok((key, Value::new(machine, span).named(name)))
        };
        files.into_iter().map(value).collect()
    }

    /// A machine from outside the grammar, which an error calls by its origin.
    pub(crate) fn adopt<W: Commutative + Display>(
        &mut self,
        machine: &Wmta<W>,
        origin: &dyn Display,
        span: Span,
    ) -> Result<Machine> {
        let plain = spell_out(machine, self.options.limits);
        let plain = plain.map_err(|error| self.sources.at(span, error.about(origin)))?;
        self.has_read_words |= has_words(&plain);
        self.compute(span, |algebra| adopted(algebra, &plain))
    }
}

fn has_words<W: Semiring>(machine: &Wmta<W>) -> bool {
    let tokens = |tape| Tokenizer::new(vec![machine.tape(tape)], &[]).tokens();
    (0..machine.tapes()).any(|tape| tokens(tape) == Tokens::Words)
}

/// If it has weights or more than two tapes, it must be of the grammar's semiring.
fn adopted<W: Commutative + Display>(algebra: &mut Algebra, machine: &Wmta<W>) -> Result<Machine> {
    let (found, expected, mut has_marks) = (W::NAME, algebra.weights.semiring(), false);
    if machine.tapes() > 2 {
        let wide = Machine::of(machine.clone());
        let error = Error::UnequalSemirings { expected, found };
        return algebra.weights.can_hold(&wide).then_some(wide).ok_or(error);
    }
    let Algebra { symbols, weights, .. } = algebra;
    let (graph, known) = export(machine, symbols, &mut |weight| {
        let needs_mark = !weight.is_one() || found == expected && !weights.is_idempotent();
        has_marks |= needs_mark;
        match needs_mark {
            true if found != expected => Err(Error::UnequalSemirings { expected, found }),
            _ => needs_mark.then(|| weights.mark(Some(&weight.to_string()))).transpose(),
        }
    })?;
    let network = Network::new(graph, &known, algebra.bounds)?;
    if has_marks {
        algebra.import(&network, 2 - usize::from(network.is_acceptor()))
    } else {
        Ok(Machine::narrow(network))
    }
}
