//! The notation of a join: a list of names for each operand, and the names of the result.

use std::fmt;
use std::ops::Range;
use std::str::FromStr;

use wmta_core::internal::excerpt;
use wmta_core::internal::place::mistake;
use wmta_core::{Error, MAX_TAPES, Result};

use crate::query::Query;

/// Finding a move recurses once for each operand.
const MAX_OPERANDS: usize = 256;

/// Which tapes of a join hold the same string, and which are kept.
///
/// Commas part the operands, each of which has a name for each of its tapes. The names after `->`
/// are the result's tapes. Without it, they are all names in order of first appearance. A name is
/// a run of letters, digits and `_`.
///
/// # Examples
/// ```
/// use wmta_algorithms::join::Pattern;
///
/// let triangle: Pattern = "en fr, fr de, en de".parse()?;
/// assert_eq!(triangle.to_string(), "en fr, fr de, en de -> en fr de");
/// assert!("en fr -> de".parse::<Pattern>().is_err());
/// # Ok::<(), wmta_core::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pattern {
    source: String,
    /// Where each operand's list stands in the source.
    spans: Vec<Range<usize>>,
    names: Vec<String>,
    /// The name of each tape of each operand.
    operands: Vec<Vec<usize>>,
    kept: Vec<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Token {
    Name,
    Comma,
    Arrow,
    End,
}

impl Pattern {
    /// The distinct names, in order of first appearance.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// For each operand and each of its tapes, the position of its name among [`names`](Self::names).
    pub fn operands(&self) -> &[Vec<usize>] {
        &self.operands
    }

    /// Fails unless there is a list for each machine, and a name for each tape. `subject` is what
    /// messages call an operand.
    #[doc(hidden)]
    pub fn check(&self, tapes: &[usize], subject: &dyn Fn(usize) -> String) -> Result<()> {
        let (lists, machines) = (self.operands.len(), tapes.len());
        if lists != machines {
            let end = self.spans[lists - 1].end;
            let span = self.spans.get(machines).map_or(end..end, |first| first.start..end);
            let problem = format!(
                "the pattern has {} for {}; give each machine one list, with commas between them",
                counted(lists, "list of names", "lists of names"),
                counted(machines, "machine", "machines")
            );
            return Err(mistake(&self.source, span, problem));
        }
        let Some(at) = (0..lists).find(|&at| self.operands[at].len() != tapes[at]) else {
            return Ok(());
        };
        let problem = format!(
            "{} has {}, and the pattern gives it {}",
            subject(at),
            counted(tapes[at], "tape", "tapes"),
            counted(self.operands[at].len(), "name", "names")
        );
        Err(mistake(&self.source, self.spans[at].clone(), problem))
    }

    pub(super) fn query(&self) -> Query {
        let Self { names, operands, kept, .. } = self.clone();
        Query { is_fixed: vec![false; names.len()], names, operands, kept }
    }

    fn add_operand(&mut self, list: &[Range<usize>]) -> Result<()> {
        let span = list[0].start..list[list.len() - 1].end;
        if self.operands.len() == MAX_OPERANDS {
            let problem = format!("a join has at most {MAX_OPERANDS} operands");
            return Err(mistake(&self.source, span, problem));
        }
        let mut number = |span: &Range<usize>| {
            let name = &self.source[span.clone()];
            self.names.iter().position(|own| own == name).unwrap_or_else(|| {
                self.names.push(name.into());
                self.names.len() - 1
            })
        };
        self.operands.push(list.iter().map(&mut number).collect());
        self.spans.push(span);
        Ok(())
    }

    fn keep(&mut self, list: &[Range<usize>]) -> Result<()> {
        for span in list {
            let name = position(&self.names, &self.source[span.clone()]);
            self.kept.push(
                name.map_err(|error| mistake(&self.source, span.clone(), error.to_string()))?,
            );
        }
        Ok(())
    }
}

pub(super) fn position(names: &[String], name: &str) -> Result<usize> {
    names.iter().position(|own| own == name).ok_or_else(|| {
        let [name, names] = [name, &names.join(", ")].map(excerpt);
        Error::NoSuchName(format!("no tape is named `{name}`; the pattern has {names}"))
    })
}

impl FromStr for Pattern {
    type Err = Error;

    /// # Errors
    /// [`Error::At`], with a caret under the mistake.
    fn from_str(source: &str) -> Result<Self> {
        let (spans, names, operands, kept) = Default::default();
        let mut pattern = Self { source: source.into(), spans, names, operands, kept };
        let (mut list, mut is_after_arrow, mut at) = (Vec::new(), false, 0);
        loop {
            let (token, span) = next_token(source, at)?;
            at = span.end;
            let refuse = |problem: &str| Err(mistake(source, span.clone(), problem));
            match token {
                Token::Name if list.len() == MAX_TAPES => {
                    return refuse(&format!("a machine has at most {MAX_TAPES} tapes"));
                }
                Token::Name => {
                    list.push(span);
                    continue;
                }
                Token::Comma if is_after_arrow => {
                    return refuse("the result is one machine, so part its names with blanks");
                }
                Token::Arrow if is_after_arrow => return refuse("a pattern has one arrow"),
                _ if list.is_empty() && is_after_arrow => {
                    return refuse("name the tapes of the result, or leave the arrow out");
                }
                _ if list.is_empty() => {
                    return refuse("expected a name for each tape of an operand, as in `x y, y z`");
                }
                _ if is_after_arrow => pattern.keep(&list)?,
                _ => pattern.add_operand(&list)?,
            }
            list.clear();
            is_after_arrow |= token == Token::Arrow;
            if token == Token::End {
                if !is_after_arrow {
                    pattern.kept.extend(0..pattern.names.len());
                }
                return Ok(pattern);
            }
        }
    }
}

fn next_token(source: &str, from: usize) -> Result<(Token, Range<usize>)> {
    let rest = source[from..].trim_start();
    let start = source.len() - rest.len();
    let is_in_name = |character: char| character.is_alphanumeric() || character == '_';
    let (token, length) = match rest.chars().next() {
        None => (Token::End, 0),
        Some(',') => (Token::Comma, 1),
        Some('→') => (Token::Arrow, '→'.len_utf8()),
        Some('-') if rest.starts_with("->") => (Token::Arrow, 2),
        Some(first) if is_in_name(first) => {
            (Token::Name, rest.find(|character| !is_in_name(character)).unwrap_or(rest.len()))
        }
        Some(other) => {
            let problem = "a pattern has names of letters, digits and `_`, with blanks between \
                           tapes, commas between operands, and `->` before the result";
            return Err(mistake(source, start..start + other.len_utf8(), problem));
        }
    };
    Ok((token, start..start + length))
}

fn counted(count: usize, one: &str, several: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { several })
}

/// Writes the pattern with its result spelt out.
impl fmt::Display for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let list = |names: &Vec<usize>| {
            names.iter().map(|&name| &*self.names[name]).collect::<Vec<_>>().join(" ")
        };
        let operands: Vec<String> = self.operands.iter().map(list).collect();
        write!(f, "{} -> {}", operands.join(", "), list(&self.kept))
    }
}
