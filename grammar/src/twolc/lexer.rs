//! From the text of a twolc file to tokens.

use crate::syntax::is_blank;

/// Each that begins another comes after it.
const OPERATORS: [&str; 36] = [
    "<==>", "/<==", "<==", "==>", "<=>", "/<=", "<=", "=>", "<[", "$.", ".#.", "[", "]", "{", "}",
    "(", ")", "|", "&", "-", "/", "\\", "~", "$", "*", "+", "^", "?", ":", ";", "_", "=", "<", ">",
    ",", "\"",
];

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Kind {
    /// A symbol, a name or a keyword, without its escapes.
    Word(String),
    /// A rule's name, without its quotes.
    Quoted,
    Operator(&'static str),
    Mistake(&'static str),
    End,
}

pub(super) fn skip_blanks_and_comments(text: &str) -> &str {
    let mut rest = text.trim_start_matches(is_blank);
    while rest.starts_with('!') {
        let comment = rest.split_once(['\n', '\r']);
        rest = comment.map_or("", |(_, after)| after.trim_start_matches(is_blank));
    }
    rest
}

/// Angle brackets are operators only where tapes have names, and a comma only after `^`.
fn operator(text: &str, has_tapes: bool) -> Option<&'static str> {
    let first = *text.as_bytes().first()?;
    let fits = |it: &&str| it.as_bytes()[0] == first && text.starts_with(it);
    OPERATORS.into_iter().find(fits).filter(|it| has_tapes || !["<", ">", ","].contains(it))
}

/// The token with which a text begins, and its length.
pub(super) fn token(text: &str, has_tapes: bool) -> (Kind, usize) {
    const VARIABLES: &str = "Rule-variables";
    match operator(text, has_tapes) {
        _ if text.is_empty() => (Kind::End, 0),
        _ if text.starts_with(VARIABLES) => (Kind::Word(VARIABLES.into()), VARIABLES.len()),
        Some("\"") => quoted(text),
        Some(operator) => (Kind::Operator(operator), operator.len()),
        None => word(text, has_tapes),
    }
}

fn quoted(text: &str) -> (Kind, usize) {
    let mut characters = text.char_indices().skip(1);
    while let Some((at, character)) = characters.next() {
        match character {
            '"' => return (Kind::Quoted, at + 1),
            '%' if text[at + 1..]
                .split(['\n', '\r'])
                .next()
                .is_some_and(|it| it.matches('"').count() > 1) =>
            {
                _ = characters.next();
            }
            '\n' | '\r' => break,
            _ => {}
        }
    }
    (Kind::Mistake("this name is not closed on its line: add `\"`"), 1)
}

fn word(text: &str, has_tapes: bool) -> (Kind, usize) {
    let (mut name, mut rest) = (String::new(), text);
    let ends = |rest: &str| {
        rest.starts_with(|it| is_blank(it) || it == '!') || operator(rest, has_tapes).is_some()
    };
    while let Some(mut character) = rest.chars().next().filter(|_| !ends(rest)) {
        if character == '%' {
            rest = &rest[1..];
            let Some(escaped) = rest.chars().next().filter(|it| !['\n', '\r'].contains(it)) else {
                let problem = "`%` escapes the next character, and its line has none; was a blank trimmed from `% `?";
                return (Kind::Mistake(problem), text.len() - rest.len());
            };
            character = escaped;
        }
        name.push(character);
        rest = &rest[character.len_utf8()..];
    }
    (Kind::Word(name), text.len() - rest.len())
}
