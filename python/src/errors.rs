//! Errors as exceptions and notes as warnings, both in the words of Python's arguments.

use std::io;

use pyo3::prelude::*;
use wmta::formats::SemiringName;
use wmta::{Error, Note, Setting, Tokens};

/// The argument that stands for a setting.
fn argument(Setting { name, value, .. }: &Setting) -> String {
    let is_placeholder = |value: &str| matches!(value, "N" | "T" | "FILE" | "NAME");
    match (*name, value.as_deref().filter(|value| !is_placeholder(value))) {
        ("count", _) => "n".into(),
        ("in", _) => "inputs".into(),
        ("table", _) => "wmta.read_table".into(),
        ("no_normalize", _) => "normalize=False".into(),
        ("on", Some("1=1")) => "on=[(0, 0)]".into(),
        ("on", Some("2=1")) => "on=[(1, 0)]".into(),
        ("trace", _) => "Grammar.trace".into(),
        ("keep_stages", _) => "stages=True".into(),
        (
            "allow_partial" | "allow_writes" | "allow_commands" | "weighted" | "header"
            | "verbatim" | "unranked" | "string_file" | "paths" | "transpositions" | "keep_best",
            _,
        ) => format!("{name}=True"),
        (_, None) => (*name).into(),
        (_, Some(number))
            if number.parse::<u64>().is_ok() && matches!(*name, "skip" | "tapes" | "max_delay") =>
        {
            format!("{name}={number}")
        }
        (_, Some(value)) => format!("{name}={value:?}"),
    }
}

/// A few messages name a command or a Rust function, and not a setting.
fn for_python(words: String) -> String {
    const WORDINGS: [(&str, &str); 4] = [
        ("`wmta convert tokens=\"bytes\"`", "with_tokens(\"bytes\")"),
        ("`wmta convert` changes its format", "wmta.read takes it"),
        ("`wmta convert`", "wmta.read"),
        (
            "a Rust program does that with Runner::register, and then runs the file",
            "give it in `functions`",
        ),
    ];
    WORDINGS.iter().fold(words, |words, (theirs, ours)| words.replace(theirs, ours))
}

fn class(error: &Error) -> &'static str {
    match error.root() {
        _ if error.is_limit() => "LimitError",
        Error::NoSuchTape { .. } => "ArgumentError",
        Error::Io(cause) if cause.kind() == io::ErrorKind::InvalidInput => "ArgumentError",
        Error::Io(_) => "FileError",
        Error::NotExact(_) => "InexactError",
        Error::Syntax { .. } | Error::Damaged { .. } => "ParseError",
        Error::Diverges(_)
        | Error::DivergesOverUnknown { .. }
        | Error::Infinite(_)
        | Error::Drifts(_)
        | Error::NotSequential(_)
        | Error::UnboundedDelay(_)
        | Error::Overflow { .. } => "DivergenceError",
        _ if has_place(error) => "ParseError",
        _ => "Error",
    }
}

fn has_place(error: &Error) -> bool {
    matches!(error, Error::At { .. })
        || matches!(error, Error::About { cause, .. } if has_place(cause))
}

pub fn exception(py: Python<'_>, error: &Error) -> PyErr {
    let words = match error.root() {
        Error::NoSuchTape { tape, tapes } => {
            format!(
                "there is no tape {tape}: the tapes are numbered from 0 to {}",
                tapes.saturating_sub(1)
            )
        }
        _ => for_python(error.worded(argument)),
    };
    let made =
        py.import("wmta._errors").and_then(|errors| errors.call_method1(class(error), (words,)));
    made.map_or_else(|failure| failure, PyErr::from_value)
}

pub fn warn(py: Python<'_>, notes: Vec<Note>) -> PyResult<()> {
    notes.into_iter().try_for_each(|note| {
        let kind = format!("{:?}", note.kind());
        py.import("wmta._errors")?
            .call_method1("tell", (kind, for_python(note.worded(argument))))
            .map(drop)
    })
}

/// For what takes no time, and so needs no [`call`](crate::call::call).
pub trait OrRaise<T> {
    fn or_raise(self, py: Python<'_>) -> PyResult<T>;
}

impl<T> OrRaise<T> for wmta::Result<T> {
    fn or_raise(self, py: Python<'_>) -> PyResult<T> {
        self.map_err(|error| exception(py, &error))
    }
}

pub fn bad_argument(problem: String) -> Error {
    io::Error::new(io::ErrorKind::InvalidInput, problem).into()
}

pub fn semiring_named(word: &str) -> wmta::Result<SemiringName> {
    word.parse().map_err(|error: Error| bad_argument(error.to_string()))
}

pub fn tokens_named(words: &[String]) -> wmta::Result<Vec<Tokens>> {
    let choices = [Tokens::Chars, Tokens::Words, Tokens::Bytes].map(|it| (it.as_str(), it));
    words.iter().map(|word| one_of("tokens", word, &choices)).collect()
}

/// The choice that a word names.
pub fn one_of<T: Copy>(name: &str, word: &str, choices: &[(&str, T)]) -> wmta::Result<T> {
    choices.iter().find(|choice| choice.0 == word).map(|choice| choice.1).ok_or_else(|| {
        let words = Vec::from_iter(choices.iter().map(|choice| format!("{:?}", choice.0)));
        bad_argument(format!("{name} is one of {}, not {word:?}", words.join(", ")))
    })
}
