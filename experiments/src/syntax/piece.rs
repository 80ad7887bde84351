//! Reading a piece of RON, which knows where in its file it stands.

use ron::error::SpannedError;
use ron::extensions::Extensions;
use ron::value::RawValue;
use serde::Deserialize;
use wmta_core::{Error, Result};

/// A value that is read once it is known what it should be.
#[derive(Clone, Debug)]
pub(crate) struct Piece<'a> {
    pub text: &'a str,
    /// The line that it begins on.
    line: usize,
    /// The path to it, such as `cases[1].data`.
    field: String,
}

impl<'a> Piece<'a> {
    pub fn whole(text: &'a str) -> Self {
        Self { text, line: 1, field: String::new() }
    }

    /// A value that was read from this piece.
    pub fn part(&self, raw: &'a RawValue, field: &str) -> Self {
        let text = raw.trim().get_ron();
        let offset = text.as_ptr().addr().saturating_sub(self.text.as_ptr().addr());
        let line =
            self.line + self.text.get(..offset).map_or(0, |before| before.matches('\n').count());
        Self { text, line, field: self.path(field) }
    }

    /// Another text in its place.
    pub fn with_text<'t>(&self, text: &'t str) -> Piece<'t> {
        Piece { text, line: self.line, field: self.field.clone() }
    }

    /// The name that it begins with, as in `Compose(…)`.
    pub fn name(&self) -> &str {
        self.text.split(|it: char| !it.is_alphanumeric() && it != '_').next().unwrap_or_default()
    }

    /// The variants of an enum, which it tells when it is asked for one that it lacks.
    pub fn variants<T: Deserialize<'static>>() -> &'static [&'static str] {
        match ron::from_str::<T>("_").map_err(|error| error.code) {
            Err(ron::Error::NoSuchEnumVariant { expected, .. }) => expected,
            _ => &[],
        }
    }

    pub fn parse<T: Deserialize<'a>>(&self) -> Result<T> {
        self.parse_with(Extensions::IMPLICIT_SOME)
    }

    /// The same with a variant's options in its own brackets: `Best(count: 3)` for `Best((count: 3))`.
    pub fn parse_unwrapped<T: Deserialize<'a>>(&self) -> Result<T> {
        self.parse_with(Extensions::IMPLICIT_SOME | Extensions::UNWRAP_VARIANT_NEWTYPES)
    }

    pub fn mistake(&self, problem: impl std::fmt::Display) -> Error {
        self.located(1, ".", problem)
    }

    /// That its name is none of these.
    pub fn unknown(&self, kind: &str, known: &[&[&str]]) -> Error {
        let mut known = known.concat();
        known.sort_unstable();
        known.dedup();
        let found = wmta_core::internal::excerpt(if self.name().is_empty() {
            self.text
        } else {
            self.name()
        });
        self.mistake(format_args!("`{found}` is not {kind}; there are: {}", known.join(", ")))
    }

    fn parse_with<T: Deserialize<'a>>(&self, extensions: Extensions) -> Result<T> {
        let located =
            |error: SpannedError, field: &str| self.located(error.span.end.line, field, error.code);
        let options = ron::Options::default().with_default_extension(extensions);
        let mut parser = ron::Deserializer::from_str_with_options(self.text, &options)
            .map_err(|error| located(error, "."))?;
        let value = serde_path_to_error::deserialize(&mut parser).map_err(|error| {
            let field = error.path().to_string();
            located(parser.span_error(error.into_inner()), &field)
        })?;
        parser.end().map(|()| value).map_err(|error| located(parser.span_error(error), "."))
    }

    fn located(&self, line: usize, field: &str, problem: impl std::fmt::Display) -> Error {
        let problem = match self.path(field) {
            path if path.is_empty() => problem.to_string(),
            path => format!("field `{path}`: {problem}"),
        };
        Error::Syntax { line: self.line + line - 1, problem }
    }

    fn path(&self, inner: &str) -> String {
        match (&*self.field, inner) {
            (own, ".") | ("", own) => own.into(),
            (own, index) if index.starts_with('[') => format!("{own}{index}"),
            (own, inner) => format!("{own}.{inner}"),
        }
    }
}
