use std::fmt::Display;
use std::str::FromStr;

use super::header::{NO_TOKENS, TAPE_NAMES, TOKENS};
use super::write::Field;
use super::{Draft, FirstLine, Header, fields};
use crate::diagnostics::excerpt;
use crate::formats::Lines;
use crate::semiring::Semiring;
use crate::text::escape::{unescape, unescape_or_mark};
use crate::{Builder, Error, Result, Tokens, Wmta};

/// Reads wmta text. A header that names no semiring means tropical.
impl<W: Semiring + FromStr<Err: Display>> FromStr for Wmta<W> {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        read_text(Lines::new(text.as_bytes()))
    }
}

pub(super) fn read_text<W: Semiring + FromStr<Err: Display>>(
    mut lines: Lines<'_>,
) -> Result<Wmta<W>> {
    let header = match FirstLine::find(&mut lines)? {
        FirstLine::Nothing => return Builder::new(2).build(),
        FirstLine::Other(line, _) => {
            let problem = "the header is missing: begin with a line like `# wmta tapes=2`".into();
            return Err(Error::Syntax { line, problem });
        }
        FirstLine::Header(header) => header,
    };
    match (header.semiring.as_deref(), header.semiring()) {
        (Some(name), _) if name == Field(W::NAME).to_string() => read_body(&header, &mut lines),
        (_, Ok(built_in)) => match built_in.unwrap_or_default().as_str() {
            found if found == W::NAME => read_body(&header, &mut lines),
            found => Err(Error::UnequalSemirings { expected: W::NAME, found }),
        },
        (name, Err(_)) => Err(Error::Syntax {
            line: header.line,
            problem: format!(
                "the semiring is `{}`, and not {}",
                excerpt(name.unwrap_or_default()),
                W::NAME
            ),
        }),
    }
}

/// Reads the lines after the header.
pub(in crate::formats) fn read_body<W: Semiring + FromStr<Err: Display>>(
    header: &Header,
    lines: &mut Lines<'_>,
) -> Result<Wmta<W>> {
    let (mut draft, tapes) = (Draft::new(header.alphabets.clone()), header.alphabets.len());
    let (mut names, mut tokens) = (None, vec![None; tapes]);
    while let Some((line, text)) = lines.next_line()? {
        let read = match (text.strip_prefix(TAPE_NAMES), text.trim_start().strip_prefix(TOKENS)) {
            (Some(list), _) => tape_names(list, tapes).map(|own| names = Some(own)),
            (_, Some(list)) => tokenizations(list, tapes).map(|own| tokens = own),
            _ => read_line(text, header, &mut draft),
        };
        read.map_err(|problem| Error::Syntax { line, problem })?;
    }
    names.into_iter().try_fold(draft.finish()?.with_tokens(&tokens)?, Wmta::with_tape_names)
}

/// Reads one word for all tapes, or one for each.
fn tokenizations(list: &str, tapes: usize) -> Result<Vec<Option<Tokens>>, String> {
    let each = fields(list).map(|word| (word != NO_TOKENS).then(|| word.parse()).transpose());
    match *each.collect::<Result<Vec<_>>>().map_err(|error| error.to_string())? {
        [all] => Ok(vec![all; tapes]),
        ref each if each.len() == tapes => Ok(each.into()),
        ref each => Err(format!("{} tokenizations for {tapes} tapes", each.len())),
    }
}

fn tape_names(list: &str, tapes: usize) -> Result<Vec<String>, String> {
    let names: Vec<String> =
        fields(list).map(|name| unescape(name).map(String::from)).collect::<Result<_, _>>()?;
    match names.len() == tapes {
        true => Ok(names),
        false => {
            Err(format!("{} names for {tapes} tapes; write a space in a name as \\s", names.len()))
        }
    }
}

fn read_line<W: Semiring + FromStr<Err: Display>>(
    line: &str,
    header: &Header,
    draft: &mut Draft<W>,
) -> Result<(), String> {
    let (tapes, is_open) = (header.alphabets.len(), header.alphabets[0].is_open());
    let name = if is_open { unescape_or_mark } else { unescape };
    let count = fields(line).count();
    let mut rest = fields(line);
    match (rest.next(), rest.next()) {
        (None, _) => Ok(()),
        (Some(first), _) if first.starts_with('#') => match Header::settings(line) {
            Some(_) => Err("a second header: a file holds one machine, so split it here".into()),
            None => Ok(()),
        },
        (Some("start"), Some(state)) if count <= 3 => draft.set_initial(state, rest.next()),
        (Some("start"), _) => {
            Err("write an initial state as `start STATE` or `start STATE WEIGHT`".into())
        }
        (Some("known"), _) if is_open => {
            fields(line).skip(1).try_for_each(|field| draft.add_known(&name(field)?))
        }
        (Some("known"), _) => {
            Err("only an open machine lists what it knows: add `version=2` to the header".into())
        }
        (Some(state), weight) if count <= 2 => draft.set_final(state, weight),
        (Some(source), Some(target)) if count == tapes + 2 || count == tapes + 3 => {
            let weight = (count == tapes + 3).then(|| rest.next_back()).flatten();
            draft.add_arc([source, target], rest.map(name), weight)
        }
        _ => Err(format!(
            "{count} fields, but with tapes={tapes} an arc has {} (source, target and labels) or {} (and a weight); \
             write ε as <eps> and a space as \\s",
            tapes + 2,
            tapes + 3
        )),
    }
}
