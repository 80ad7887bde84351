//! From text to tokens.

use std::ops::Range;

use wmta_core::formats::refuse_flag_diacritic;
use wmta_core::internal::normalized;
use wmta_core::{Alphabet, Label, Result, Tokens};

use crate::support::place::mistake;

/// Longest first, where one begins another.
const OPERATORS: [&str; 21] = [
    ".o.", ".x.", "::", ":", "|", "&", "-", "*", "+", "^", "(", ")", "[", "]", ";", ",", "=", "?",
    "\\", "~", "$",
];

/// Xerox operators outside the subset. Reading one as a symbol would give a wrong machine.
const REFUSED: [(&[&str], &str); 11] = [
    (
        &["(->)", "(<-)", "(@->)", "@->", "->@", "<->", "->", "<-", "@>", ">@", "→", "←", "↔"],
        "replacement",
    ),
    (&["=>", "||", "//", "\\\\", "\\/", "_"], "a rule's context"),
    (&["...", "[.", ".]", ".#."], "part of a replacement rule"),
    (&["$?", "$."], "containing at most one, or just one"),
    (&["./.", "/"], "ignoring"),
    (&["<>", "<", ">", "∥"], "shuffle or order"),
    (&["^{", "^<", "^>"], "a range of powers"),
    (&[".P.", ".p.", ".O.", ".-u.", ".-l."], "priority union or lenient composition"),
    (
        &[".u", ".l", ".1", ".2", ".i", ".r", ".f"],
        "a projection, inversion or reversal; keep() does the first two",
    ),
    (
        &["∘", "×", "∪", "∩", "∨", "∧", "∅", "Σ", "¬"],
        "foma's spelling of an operator; write it in ASCII",
    ),
    (&["@", "`", "!", ".", "}"], "reserved"),
];

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Kind {
    /// Unquoted: a symbol, or a keyword, a defined name or a number.
    Word(Label),
    /// Symbols that can be nothing else. With none it is ε.
    String(Vec<Label>),
    /// What follows `::`.
    Weight,
    Operator(&'static str),
    End,
}

#[derive(Clone, Debug)]
pub(super) struct Token {
    pub kind: Kind,
    pub span: Range<usize>,
}

/// The tokens, and one alphabet for all their symbols, so that joining machines costs nothing.
pub(super) fn tokens(source: &str, normalize: bool) -> Result<(Vec<Token>, Alphabet)> {
    let mut lexer = Lexer { source, at: 0, alphabet: Alphabet::default(), normalize };
    let mut tokens: Vec<Token> = Vec::new();
    loop {
        let end_of_last = lexer.at;
        lexer.skip_blanks_and_comments();
        let start = lexer.at;
        if lexer.rest().is_empty() {
            tokens.push(Token { kind: Kind::End, span: end_of_last..end_of_last });
            return Ok((tokens, lexer.alphabet));
        }
        let kind = if tokens.last().is_some_and(|last| last.kind == Kind::Operator("::")) {
            lexer.weight()
        } else {
            lexer.token()?
        };
        if let Kind::String(labels) = &kind {
            labels
                .iter()
                .try_for_each(|&label| refuse_flag_diacritic(&lexer.alphabet.name(label)))
                .map_err(|problem| mistake(source, start..lexer.at, problem))?;
        }
        tokens.push(Token { kind, span: start..lexer.at });
    }
}

struct Lexer<'a> {
    source: &'a str,
    at: usize,
    alphabet: Alphabet,
    normalize: bool,
}

impl<'a> Lexer<'a> {
    fn rest(&self) -> &'a str {
        &self.source[self.at..]
    }

    fn skip_blanks_and_comments(&mut self) {
        let mut rest = self.rest().trim_start();
        while rest.starts_with('#') {
            rest = rest.split_once('\n').map_or("", |(_, after)| after.trim_start());
        }
        self.at = self.source.len() - rest.len();
    }

    fn weight(&mut self) -> Kind {
        let mut previous = 'e';
        let is_part = |character: char| {
            let may_be_signed = matches!(std::mem::replace(&mut previous, character), 'e' | 'E');
            character.is_ascii_alphanumeric()
                || character == '.'
                || (may_be_signed && matches!(character, '-' | '+'))
        };
        let length = self.rest().len() - self.rest().trim_start_matches(is_part).len();
        self.at += [".o.", ".x."]
            .iter()
            .filter_map(|operator| self.rest()[..length].find(operator))
            .min()
            .unwrap_or(length);
        Kind::Weight
    }

    fn token(&mut self) -> Result<Kind> {
        let rest = self.rest();
        let operator = OPERATORS.into_iter().find(|operator| rest.starts_with(operator));
        let refused = REFUSED.iter().flat_map(|(spellings, meaning)| {
            spellings.iter().map(move |spelling| (spelling, meaning))
        });
        let refused = refused
            .filter(|(spelling, _)| rest.starts_with(**spelling))
            .max_by_key(|(spelling, _)| spelling.len());
        if let Some((spelling, meaning)) = refused
            .filter(|(spelling, _)| operator.is_none_or(|operator| operator.len() < spelling.len()))
        {
            let problem = format!(
                "`{spelling}` ({meaning}) is Xerox notation that wmta does not have; for a symbol, write \"{spelling}\""
            );
            return Err(mistake(self.source, self.at..self.at + spelling.len(), problem));
        } else if let Some(operator) = operator {
            self.at += operator.len();
            return Ok(Kind::Operator(operator));
        }
        match rest.as_bytes()[0] {
            b'"' => {
                let name = unescape(self.enclosed('"')?);
                Ok(Kind::String(vec![self.symbol(&name)?]))
            }
            b'{' => Ok(Kind::String(Tokens::Chars.split(self.enclosed('}')?, &mut self.alphabet)?)),
            _ => self.word(),
        }
    }

    /// The text up to a closing mark on the same line.
    fn enclosed(&mut self, closing: char) -> Result<&'a str> {
        let inside = self.rest()[1..].split_once([closing, '\n']).map(|(inside, _)| inside);
        match inside.filter(|inside| self.rest()[1 + inside.len()..].starts_with(closing)) {
            Some("") => Err(mistake(
                self.source,
                self.at..self.at + 2,
                "this holds no symbol; write 0 for ε, and %\" for a quote",
            )),
            Some(inside) => {
                self.at += inside.len() + 2;
                Ok(inside)
            }
            None => Err(mistake(
                self.source,
                self.at..self.at + 1,
                format!("this is not closed on its line: add `{closing}`"),
            )),
        }
    }

    fn word(&mut self) -> Result<Kind> {
        let (mut name, mut is_escaped) = (String::new(), false);
        while let Some(character) =
            self.rest().chars().next().filter(|&character| name.is_empty() || !ends_word(character))
        {
            self.at += character.len_utf8();
            if character != '%' {
                name.push(character);
                continue;
            }
            let escaped = self.rest().chars().next().ok_or_else(|| {
                mistake(
                    self.source,
                    self.at - 1..self.at,
                    "`%` escapes the next character, and there is none",
                )
            })?;
            self.at += escaped.len_utf8();
            name.push(escaped);
            is_escaped = true;
        }
        Ok(match &*name {
            _ if is_escaped => Kind::String(vec![self.symbol(&name)?]),
            "0" | "ε" => Kind::String(Vec::new()),
            _ => Kind::Word(self.symbol(&name)?),
        })
    }

    fn symbol(&mut self, name: &str) -> Result<Label> {
        self.alphabet.intern(&if self.normalize { normalized(name) } else { name.into() })
    }
}

fn ends_word(character: char) -> bool {
    character.is_whitespace() || "!\"#$&()*+,-./:;<=>?@[\\]^`{|}~→←↔¬∥∘×∪∩∨∧∅".contains(character)
}

/// In quotes, `\u00e9` is a character, as in foma. Any other backslash stands for itself.
fn unescape(quoted: &str) -> String {
    let mut parts = quoted.split("\\u");
    let first = parts.next().unwrap_or_default().to_owned();
    parts.fold(first, |mut name, part| {
        let digits =
            part.get(..4).filter(|digits| digits.bytes().all(|byte| byte.is_ascii_hexdigit()));
        match digits.and_then(|digits| char::from_u32(u32::from_str_radix(digits, 16).ok()?)) {
            Some(character) => name.extend([character.encode_utf8(&mut [0; 4]), &part[4..]]),
            None => name.extend(["\\u", part]),
        }
        name
    })
}
