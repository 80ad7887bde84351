//! Pointing a caret at a place in an expression or a pattern.

use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use crate::Error;

/// How many characters of the line are shown on either side.
const CONTEXT: usize = 40;

/// A problem with a part of a text.
pub fn mistake(source: &str, span: Range<usize>, problem: impl Into<String>) -> Error {
    at(source, span, Error::Invalid(problem.into()))
}

/// An error with its line, its column and a caret.
pub fn at(source: &str, span: Range<usize>, cause: Error) -> Error {
    let (before, rest) = source.split_at(span.start);
    let line_so_far = before.rsplit('\n').next().unwrap_or_default();
    let column = line_so_far.chars().count();
    let plain = |character: char| if character.is_control() { ' ' } else { character };

    let lead: String = (column > CONTEXT)
        .then_some('…')
        .into_iter()
        .chain(line_so_far.chars().skip(column.saturating_sub(CONTEXT)).map(plain))
        .collect();
    let rest = rest.split('\n').next().unwrap_or_default();
    let shown: String = rest
        .chars()
        .take(CONTEXT)
        .map(plain)
        .chain(rest.chars().nth(CONTEXT).map(|_| '…'))
        .collect();
    let marked: String = source[span]
        .chars()
        .take_while(|&character| character != '\n')
        .take(CONTEXT)
        .map(plain)
        .collect();
    Error::At {
        line: 1 + before.matches('\n').count(),
        column: column + 1,
        excerpt: format!(
            "  {lead}{}\n  {}{}",
            shown.trim_end(),
            " ".repeat(lead.width()),
            "^".repeat(marked.width().max(1))
        ),
        cause: Box::new(cause),
    }
}
