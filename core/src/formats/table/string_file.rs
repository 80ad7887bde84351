//! Pynini's string files.

use super::{TableOptions, WeightedRow};
use crate::formats::{FileWeight, Lines};
use crate::{Alphabet, Error, Label, Result};

/// A row without an output has its input there too, and one without a weight has one.
pub(super) fn read<W: FileWeight>(
    lines: &mut Lines<'_>,
    options: &TableOptions,
) -> Result<Vec<WeightedRow<W>>> {
    let mut rows = Vec::new();
    let mut to_skip = options.skip.unwrap_or(options.has_header.into());
    while let Some((line, text)) = lines.next_line()? {
        let (text, syntax) = (without_comment(text), |problem| Error::Syntax { line, problem });
        if text.is_empty() {
            continue;
        } else if let Some(fewer) = to_skip.checked_sub(1) {
            to_skip = fewer;
            continue;
        }
        let (input, output, weight) = match text.split('\t').collect::<Vec<_>>()[..] {
            [input] => (input, input, W::one()),
            [input, output] => (input, output, W::one()),
            [input, output, weight] => (
                input,
                output,
                weight.trim().parse().map_err(|error: W::Err| syntax(error.to_string()))?,
            ),
            ref cells => {
                return Err(syntax(format!(
                    "{} cells, but a row is an input, an output and a weight",
                    cells.len()
                )));
            }
        };
        rows.push(WeightedRow { line, cells: vec![input.into(), output.into()], weight });
    }
    Ok(rows)
}

/// A comment takes the blanks before it along. `\#` is the character.
fn without_comment(line: &str) -> String {
    let comment = line.match_indices('#').find(|&(at, _)| !line[..at].ends_with('\\'));
    comment.map_or(line, |(at, _)| line[..at].trim_end()).replace(r"\#", "#")
}

/// Splits a text without brackets or escapes.
type Plain<'a> = &'a dyn Fn(&str, &mut Alphabet) -> Result<Vec<Label>>;

/// The symbols of a cell. In brackets, a number is a code point, and each longer word is one symbol,
/// which is named with its brackets.
pub(super) fn split(cell: &str, alphabet: &mut Alphabet, plain: Plain<'_>) -> Result<Vec<Label>> {
    let (mut labels, mut run, mut rest) = (Vec::new(), String::new(), cell.chars());
    let unmatched =
        || Error::Invalid(r"a bracket has no partner; write \[ or \] for the character".into());
    while let Some(character) = rest.next() {
        match (character, rest.clone().next()) {
            ('\\', Some(escaped @ ('[' | ']' | '\\' | 'n' | 'r' | 't'))) => {
                rest.next();
                run.push(match escaped {
                    'n' => '\n',
                    'r' => '\r',
                    't' => '\t',
                    literal => literal,
                });
            }
            ('[', _) => {
                let bracketed = rest.as_str().split_once(']');
                let (inside, after) =
                    bracketed.filter(|(inside, _)| !inside.contains('[')).ok_or_else(unmatched)?;
                labels.extend(plain(&std::mem::take(&mut run), alphabet)?);
                for word in inside.split(' ').filter(|word| !word.is_empty()) {
                    labels.push(alphabet.intern(&bracketed_name(word))?);
                }
                rest = after.chars();
            }
            (']', _) => return Err(unmatched()),
            _ => run.push(character),
        }
    }
    labels.extend(plain(&run, alphabet)?);
    labels.retain(|label| !label.is_epsilon());
    Ok(labels)
}

fn bracketed_name(word: &str) -> String {
    let code = match word.as_bytes() {
        [b'0', b'x' | b'X', ..] => u32::from_str_radix(&word[2..], 16),
        [b'0', ..] => u32::from_str_radix(word, 8),
        _ => word.parse(),
    };
    let code = code.ok().filter(|_| !word.contains('+'));
    match code.and_then(char::from_u32) {
        Some('\0') => String::new(),
        Some(character) => character.into(),
        None if word.len() == 1 => word.into(),
        None => format!("[{word}]"),
    }
}
