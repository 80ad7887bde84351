//! A table of symbols and their new names.

use std::io::Read;

use super::rows::{SEPARATORS, split};
use crate::formats::att::EPSILON_NAMES;
use crate::formats::{Lines, Loaded};
use crate::text::escape::unescape;
use crate::{Error, Note, NoteKind, Result};

type Pair = (String, String);

/// Reads a symbol and its new name on each line, with blanks between or as two cells. Each is spelt as in wmta
/// text, and ε comes as the empty name.
///
/// # Errors
/// If a line has another number of names, or can be parted in two ways. The error gives the line.
pub fn read_renaming(input: &mut dyn Read, encoding: Option<&str>) -> Result<Loaded<Vec<Pair>>> {
    let (mut lines, mut pairs) = (Lines::encoded(input, encoding)?, Vec::new());
    let mut notes = Vec::from_iter(lines.note());
    while let Some((line, text)) = lines.next_line()? {
        // A spreadsheet saves an empty row as its separators, and Excel may name those in a first line.
        let is_empty = text.trim().is_empty()
            || SEPARATORS.iter().any(|&it| text.trim().bytes().all(|byte| byte == it));
        let names_separator = line == 1 && text.len() == 5 && text.starts_with("sep=");
        if !is_empty && !names_separator {
            pairs.push(pair(text).map_err(|problem| Error::Syntax { line, problem })?);
        }
    }
    notes.extend(pairs.is_empty().then(|| Note::new(NoteKind::Empty, "the table has no rows")));
    Ok(Loaded::new(pairs, notes))
}

fn pair(text: &str) -> Result<Pair, String> {
    let as_cells = SEPARATORS.iter().filter(|&&it| it == b'\t' || !text.contains('\t')).find_map(
        |&separator| {
            let cells = split(text, separator.into(), false)
                .ok()?
                .0
                .into_iter()
                .filter(|cell| !cell.is_empty());
            <[String; 2]>::try_from(Vec::from_iter(cells)).ok()
        },
    );
    let as_words = <[&str; 2]>::try_from(Vec::from_iter(text.split_whitespace())).ok();
    let has_blank =
        |cells: &[String; 2]| cells.iter().any(|cell| cell.contains(char::is_whitespace));
    let [old, new] = match (&as_cells, as_words) {
        (Some(cells), Some(_)) if has_blank(cells) && !text.contains('"') => {
            return Err("this can be parted at its blank or at its punctuation; put a tab between the two names".into());
        }
        (Some([old, new]), _) => [&**old, &**new],
        (None, Some(words)) => words,
        (None, None) => {
            return Err(
                "expected a symbol and its new name, with a tab between; <eps> drops a symbol"
                    .into(),
            );
        }
    };
    let name = |name: &str| {
        if EPSILON_NAMES.contains(&name) {
            Ok(String::new())
        } else {
            unescape(name).map(String::from)
        }
    };
    Ok((name(old)?, name(new)?))
}
