//! Spelling any symbol name as one field.

use std::borrow::Cow;

use crate::diagnostics::excerpt;
use crate::strings::unknown::{has_mark, leading_mark};
use crate::{MAX_TAPES, Symbol};

const EPSILON: &str = "<eps>";

/// Whether a character has an escape.
#[inline]
pub(super) fn is_special(character: char) -> bool {
    match character {
        '!'..='~' => character == '\\',
        _ => character == '\u{feff}' || character.is_whitespace() || character.is_control(),
    }
}

/// A name as wmta text spells it: without blanks, control characters or what looks like the mark
/// of an unknown symbol, and `<eps>` for ε.
#[doc(hidden)]
pub fn escape(name: &str) -> Cow<'_, str> {
    match name {
        "" => EPSILON.into(),
        EPSILON => format!("\\{EPSILON}").into(),
        _ if !name.contains(is_special) && !has_mark(name) => name.into(),
        _ => {
            let mut field = String::new();
            for (at, character) in name.char_indices() {
                match character {
                    '<' if leading_mark(&name[at..]).is_some() => field.push_str("\\<"),
                    ' ' => field.push_str("\\s"),
                    '\\' | '\t' | '\n' | '\r' => field.extend(character.escape_default()),
                    _ if is_special(character) => field.extend(character.escape_unicode()),
                    _ => field.push(character),
                }
            }
            field.into()
        }
    }
}

/// The same as [`unescape`] for an open machine, in which a field may be the mark of an unknown symbol.
pub(crate) fn unescape_or_mark(field: &str) -> Result<Cow<'_, str>, String> {
    match leading_mark(field).filter(|digits| field.len() == digits.len() + "<?>".len()) {
        None => unescape(field),
        Some("") => Ok(Symbol::Unknown(None).name()),
        Some(digits) => match digits.parse() {
            Ok(number) if (1..=MAX_TAPES).contains(&usize::from(number)) => {
                Ok(Symbol::Unknown(Some(number)).name())
            }
            _ => Err(format!(
                "`{}` should number an unknown symbol from 1 to {MAX_TAPES}",
                excerpt(field)
            )),
        },
    }
}

/// The name that a field spells, or what is wrong with it.
pub fn unescape(field: &str) -> Result<Cow<'_, str>, String> {
    if field == EPSILON {
        return Ok("".into());
    } else if !field.contains('\\') || field == "\\" {
        return Ok(field.into());
    }
    let (mut name, mut rest) = (String::new(), field);
    while let Some((plain, escaped)) = rest.split_once('\\') {
        let (character, after) = take_escape(escaped).ok_or_else(|| {
            format!(r"`{}` has an unknown escape: write \\ for a backslash, or \s, \t, \n, \r, \< or \u{{e9}}", excerpt(field))
        })?;
        name.push_str(plain);
        name.push(character);
        rest = after;
    }
    Ok((name + rest).into())
}

/// Splits the text after a backslash into the character meant and the rest.
fn take_escape(text: &str) -> Option<(char, &str)> {
    let mut rest = text.chars();
    let character = match rest.next()? {
        's' => ' ',
        't' => '\t',
        'n' => '\n',
        'r' => '\r',
        literal @ ('\\' | '<') => literal,
        'u' => {
            let (digits, after) = rest.as_str().strip_prefix('{')?.split_once('}')?;
            return Some((char::from_u32(u32::from_str_radix(digits, 16).ok()?)?, after));
        }
        _ => return None,
    };
    Some((character, rest.as_str()))
}
