//! Pynini's string files.

use super::{TableOptions, WeightedRow};
use crate::formats::{FileWeight, Lines};
use crate::text::brackets::{Piece, for_each_piece};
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
    comment.map_or(line, |(at, _)| line[..at].trim_ascii_end()).replace(r"\#", "#")
}

/// Splits a text without brackets or escapes.
type Plain<'a> = &'a dyn Fn(&str, &mut Alphabet) -> Result<Vec<Label>>;

/// The symbols of a cell. In brackets, a lone number is a code point, and each longer word is one symbol,
/// which is named with its brackets.
pub(super) fn split(cell: &str, alphabet: &mut Alphabet, plain: Plain<'_>) -> Result<Vec<Label>> {
    let mut labels = Vec::new();
    for_each_piece(cell, |piece| {
        match piece {
            Piece::Text(text) => labels.extend(plain(text, alphabet)?),
            Piece::Code(0) | Piece::Name("") => {}
            Piece::Code(code) => {
                let name = char::from_u32(code).map_or_else(|| format!("[{code}]"), String::from);
                labels.push(alphabet.intern(&name)?);
            }
            Piece::Name(name) => labels.push(alphabet.intern(&format!("[{name}]"))?),
        }
        Ok(())
    })?;
    labels.retain(|label| !label.is_epsilon());
    Ok(labels)
}
