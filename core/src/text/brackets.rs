//! Pynini's strings, in which square brackets hold numbers and names of symbols.

use crate::{Error, Result};

/// A part of such a string.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Piece<'a> {
    /// What stands outside brackets, with its escapes undone.
    Text(&'a str),
    /// A number that is alone in its brackets, or a word of one byte there.
    Code(u32),
    /// Any other word in brackets. Between two blanks it is empty.
    Name(&'a str),
}

/// Visits the pieces of a string in order.
///
/// # Errors
/// If a bracket has no partner, or `visit` fails.
pub fn for_each_piece(string: &str, mut visit: impl FnMut(Piece<'_>) -> Result<()>) -> Result<()> {
    if !string.contains(['[', ']', '\\']) {
        return visit(Piece::Text(string));
    }
    let unmatched =
        || Error::Invalid(r"a bracket has no partner; write \[ or \] for the character".into());
    let (mut run, mut rest, mut is_inside) = (String::new(), string.chars().peekable(), false);
    while let Some(character) = rest.next() {
        match character {
            '\\' => run.push(match rest.next_if(|next| "[]\\nrt".contains(*next)) {
                Some('n') => '\n',
                Some('r') => '\r',
                Some('t') => '\t',
                escaped => escaped.unwrap_or('\\'),
            }),
            '[' if !is_inside => {
                visit(Piece::Text(&std::mem::take(&mut run)))?;
                is_inside = true;
            }
            ']' if is_inside => {
                let inside = std::mem::take(&mut run);
                match number(&inside) {
                    Some(code) => visit(Piece::Code(code))?,
                    None => inside.split(' ').try_for_each(|word| match word.as_bytes() {
                        &[byte] => visit(Piece::Code(byte.into())),
                        _ => visit(Piece::Name(word)),
                    })?,
                }
                is_inside = false;
            }
            '[' | ']' => return Err(unmatched()),
            _ => run.push(character),
        }
    }
    if is_inside { Err(unmatched()) } else { visit(Piece::Text(&run)) }
}

fn number(word: &str) -> Option<u32> {
    let code = match word.as_bytes() {
        [b'0', b'x' | b'X', ..] => u32::from_str_radix(&word[2..], 16),
        [b'0', ..] => u32::from_str_radix(word, 8),
        _ => word.parse(),
    };
    code.ok().filter(|_| !word.contains('+'))
}
