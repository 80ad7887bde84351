//! `read text` and `read spaced-text`.

use wmta_core::Result;

use crate::Dialect;
use crate::algebra::{Algebra, Machine};
use crate::lexc::Entries;
use crate::network::{Letter, Symbol};
use crate::syntax::WordList;

pub(super) fn word_list(algebra: &mut Algebra, text: &str, list: WordList) -> Result<Machine> {
    let is_spaced = list.is_spaced;
    let (mut words, mut lines) =
        (Entries::default(), text.lines().map(|line| line.trim_end_matches('\r')));
    let has_word = |line: &&str| !line.trim_matches(|it| is_spaced && it == ' ').is_empty();
    if algebra.dialect == Dialect::Hfst {
        for line in lines.by_ref() {
            words.push_word(pairs(algebra, line, list)?.into_iter());
        }
    }
    while let Some(line) = lines.find(has_word) {
        let upper = symbols(algebra, line, is_spaced)?;
        let output = is_spaced.then(|| lines.next()).flatten().filter(has_word);
        let lower = output.map(|line| symbols(algebra, line, true)).transpose()?;
        words.push_word(Letter::zip(&upper, lower.as_ref().unwrap_or(&upper)));
    }
    words.network(algebra.bounds).map(Machine::narrow)
}

fn symbols(algebra: &mut Algebra, line: &str, is_spaced: bool) -> Result<Vec<Symbol>> {
    let line = algebra.symbols.normalized(line);
    let names: Vec<&str> = match is_spaced {
        true => line.split(' ').filter(|name| !name.is_empty()).collect(),
        false => line.split_inclusive(|_| true).collect(),
    };
    let name = |name| match name {
        "0" | "@_EPSILON_SYMBOL_@" if is_spaced => "",
        "%0" if is_spaced => "0",
        name => name,
    };
    names.into_iter().map(|it| algebra.symbols.intern_or_fail(name(it))).collect()
}

/// A line as HFST reads it. For a command, a colon parts the two sides of a word, or of a spaced symbol, and `\` escapes.
fn pairs(
    algebra: &mut Algebra,
    line: &str,
    WordList { is_spaced, is_command }: WordList,
) -> Result<Vec<Letter>> {
    let (mut words, mut characters) = (vec![vec![String::new()]], line.chars());
    while let Some(character) = characters.next() {
        let last = words.len() - 1;
        match character {
            ' ' if is_spaced => words.push(vec![String::new()]),
            ':' if is_command && words[last].len() == 1 => words[last].push(String::new()),
            _ => {
                let literal = if character == '\\' && is_command {
                    characters.next().unwrap_or('\\')
                } else {
                    character
                };
                words[last].last_mut().into_iter().for_each(|side| side.push(literal));
            }
        }
    }
    let mut letters = Vec::new();
    for sides in words {
        let mut side = |text: &str| match text {
            _ if !is_spaced => symbols(algebra, text, false),
            "@0@" | "@_EPSILON_SYMBOL_@" => Ok(Vec::new()),
            _ => Ok(vec![algebra.symbols.intern_or_fail(text)?]),
        };
        letters.extend(Letter::zip(&side(&sides[0])?, &side(&sides[sides.len() - 1])?));
    }
    Ok(letters)
}
