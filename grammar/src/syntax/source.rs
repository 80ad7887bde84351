//! The texts of a grammar, and what is said about places in them.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use rustc_hash::FxHashSet;
use wmta_core::internal::{Advice, place};
use wmta_core::{Error, Note, NoteKind, Result};

/// More warnings than this about one text would not be read.
const MAX_WARNINGS: usize = 50;

/// A part of one of the texts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Span {
    pub source: usize,
    pub start: usize,
    pub end: usize,
}

impl Span {
    pub fn range(self) -> Range<usize> {
        self.start..self.end
    }

    /// From its start to the end of a later one.
    pub fn to(self, later: Self) -> Self {
        Self { end: later.end, ..self }
    }
}

struct Source {
    text: Arc<str>,
    /// What messages call it. Whoever gave the first text names that.
    name: String,
    folder: PathBuf,
    /// The statement that read it.
    read_at: Option<Span>,
    warnings: usize,
}

#[derive(Default)]
pub(crate) struct Sources {
    all: Vec<Source>,
    notes: Vec<Note>,
    warned: FxHashSet<(Span, String)>,
    /// Whether warnings are dropped.
    pub is_quiet: bool,
    /// Whether the latest error is a [slip](Self::slip).
    has_slipped: AtomicBool,
}

impl Sources {
    /// The span of a new text.
    pub fn add(&mut self, text: &str, name: &str, folder: &Path, read_at: Option<Span>) -> Span {
        self.all.push(Source {
            text: text.into(),
            name: name.into(),
            folder: folder.into(),
            read_at,
            warnings: 0,
        });
        Span { source: self.all.len() - 1, start: 0, end: text.len() }
    }

    /// The whole text in which a span lies.
    pub fn text(&self, span: Span) -> Arc<str> {
        Arc::clone(&self.all[span.source].text)
    }

    pub fn folder(&self, span: Span) -> &Path {
        &self.all[span.source].folder
    }

    /// The names of the texts that were being read at a place, from the innermost on.
    pub fn chain(&self, span: Span) -> impl Iterator<Item = (&str, Span)> {
        let outer = |span: &Span| self.all[span.source].read_at;
        std::iter::successors(Some(span), outer).map(|span| (&*self.all[span.source].name, span))
    }

    pub fn line(&self, span: Span) -> usize {
        1 + self.all[span.source].text.as_bytes()[..span.start]
            .iter()
            .filter(|&&byte| byte == b'\n')
            .count()
    }

    /// The error with a caret under its place, and before that the statements that led to its text.
    pub fn at(&self, span: Span, cause: Error) -> Error {
        let mut error = place::at(&self.all[span.source].text, span.range(), cause);
        for ((name, _), (_, statement)) in self.chain(span).zip(self.chain(span).skip(1)) {
            error = error.about(name).about(format_args!("line {}", self.line(statement)));
        }
        error
    }

    pub fn mistake(&self, span: Span, problem: impl Into<String>) -> Error {
        self.at(span, Error::Invalid(problem.into()))
    }

    /// A mistake for which foma skips the statement. After any other error, foma may have a machine.
    pub fn slip(&self, span: Span, problem: impl Into<String>) -> Error {
        self.has_slipped.store(true, Relaxed);
        self.mistake(span, problem)
    }

    /// Whether there has been a slip since the last call.
    pub fn take_slip(&self) -> bool {
        self.has_slipped.swap(false, Relaxed)
    }

    /// A mistake that foma lets pass.
    pub fn refusal(&self, span: Span, problem: impl Into<String>, in_foma: &'static str) -> Error {
        self.slip(span, problem).advising(Advice::new(in_foma, &[("dialect", "foma")]))
    }

    /// Gives a result's error its place, unless it is a cancellation.
    pub fn placed<T>(&self, span: Span, result: Result<T>) -> Result<T> {
        result.map_err(
            |cause| if matches!(cause, Error::Cancelled) { cause } else { self.at(span, cause) },
        )
    }

    pub fn warn(&mut self, span: Span, kind: NoteKind, fact: impl Into<String>) {
        self.warn_with(span, kind, fact.into(), None);
    }

    pub fn warn_with(&mut self, span: Span, kind: NoteKind, fact: String, advice: Option<Advice>) {
        let warnings = &mut self.all[span.source].warnings;
        if !self.is_quiet && *warnings <= MAX_WARNINGS && self.warned.insert((span, fact.clone())) {
            *warnings += 1;
            let note = match *warnings > MAX_WARNINGS {
                true => Note::new(kind, "further warnings about this file are left out"),
                false => Note::new(kind, fact).advising(advice),
            };
            self.tell(span, note);
        }
    }

    /// Lets warnings of another kind through, however many there have been.
    pub fn allow_more_warnings(&mut self, span: Span) {
        self.all[span.source].warnings = 0;
    }

    /// Keeps a note under its file and line.
    pub fn tell(&mut self, span: Span, note: Note) {
        let (name, line) = (&self.all[span.source].name, self.line(span));
        self.notes.push(
            note.about(format_args!(
                "{name}{}line {line}",
                if name.is_empty() { "" } else { ": " }
            )),
        );
    }

    pub fn note(&mut self, note: Note) {
        self.notes.push(note);
    }

    pub fn take_notes(&mut self) -> Vec<Note> {
        std::mem::take(&mut self.notes)
    }
}
