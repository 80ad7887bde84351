use std::collections::hash_map::Entry;
use std::f64::consts::LN_10;

use rustc_hash::FxHashMap;

use super::{LAST_LINE, NEVER};
use crate::diagnostics::excerpt;
use crate::formats::Lines;
use crate::ngrams::{Ngram, Ngrams};
use crate::semiring::Semiring;
use crate::strings::{SENTENCE_END, SENTENCE_START, check_word};
use crate::{Alphabet, Error, Label, Result, SymbolTable, Tokens, Wmta};

/// The longest n-grams that a file may have.
const MAX_ORDER: usize = 255;

/// Reads what follows the line `\data\`, which had this number.
pub(in crate::formats) fn read<W: Semiring>(
    first: usize,
    lines: &mut Lines<'_>,
) -> Result<Wmta<W>> {
    let (ngrams, words) = read_ngrams(first, lines)?;
    let alphabet = Alphabet::from(words).with_tokens(Tokens::Words);
    ngrams.machine(vec![alphabet], &|token, _| Label::new(token))
}

fn read_ngrams(mut last: usize, lines: &mut Lines<'_>) -> Result<(Ngrams, SymbolTable)> {
    let mut reader = Reader { ngrams: vec![Ngrams::ROOT], ..Reader::default() };
    while let Some((line, text)) = lines.next_line()? {
        last = line;
        reader.line(text.trim_ascii()).map_err(|problem| Error::Syntax { line, problem })?;
    }
    reader.finish().map_err(|problem| Error::Syntax { line: last, problem })
}

#[derive(Default)]
struct Reader {
    /// How many n-grams of each length the header promises.
    promised: Vec<usize>,
    /// The length of those that are being read, and how many have come.
    order: usize,
    count: usize,
    has_ended: bool,
    words: SymbolTable,
    /// A context that the file does not list has no cost yet.
    ngrams: Vec<Ngram>,
    numbers: FxHashMap<[u32; 2], u32>,
}

impl Reader {
    fn line(&mut self, text: &str) -> Result<(), String> {
        match text {
            "" => Ok(()),
            _ if self.has_ended => {
                Err(format!("text follows `{LAST_LINE}`; a file holds one model"))
            }
            _ if text.starts_with('\\') => self.heading(text),
            _ if self.order == 0 => self.promise(text),
            _ => self.ngram(text),
        }
    }

    fn promise(&mut self, text: &str) -> Result<(), String> {
        let order = self.promised.len() + 1;
        let parts = text.strip_prefix("ngram").and_then(|rest| rest.split_once('='));
        let numbers = parts.map(|(order, count)| [order, count].map(|it| it.trim().parse().ok()));
        match numbers {
            _ if order > MAX_ORDER => Err(format!("a model's order is at most {MAX_ORDER}")),
            Some([Some(own), Some(count)]) if own == order => {
                self.promised.push(count);
                Ok(())
            }
            _ => Err(format!("`ngram {order}=COUNT` should stand here, not `{}`", excerpt(text))),
        }
    }

    fn heading(&mut self, text: &str) -> Result<(), String> {
        let Self { order, count, .. } = *self;
        if let Some(&promised) = self.promised.get(order.wrapping_sub(1)).filter(|&&it| it != count)
        {
            return Err(format!(
                "the header promises {promised} {order}-grams, and there are {count}"
            ));
        }
        self.has_ended = order == self.promised.len();
        let expected = match self.has_ended {
            true if order == 0 => "ngram 1=COUNT".into(),
            true => LAST_LINE.into(),
            false => format!(r"\{}-grams:", order + 1),
        };
        (self.order, self.count) = (order + 1, 0);
        match text == expected {
            true => Ok(()),
            false => Err(format!("`{expected}` should stand here, not `{}`", excerpt(text))),
        }
    }

    fn ngram(&mut self, text: &str) -> Result<(), String> {
        let (order, mut fields) = (self.order, text.split_ascii_whitespace());
        let shape = || {
            format!("a {order}-gram has a logarithm, {order} words, and perhaps one more logarithm")
        };
        let (cost, mut at) = (cost(fields.next().unwrap_or_default())?, 0);
        for _ in 0..order {
            let token = self.token(fields.next().ok_or_else(shape)?)?;
            at = self.continuation(at, token);
        }
        let back_off = fields.next().map_or(Ok(0.0), self::cost);
        let back_off = back_off.map_err(|problem| format!("{problem}; {}", shape()))?;
        let ngram = &mut self.ngrams[at as usize];
        if fields.next().is_some() {
            return Err(shape());
        } else if cost < 0.0 {
            return Err("the logarithm of a probability cannot be above 0".into());
        } else if !ngram.cost.is_nan() {
            return Err(format!("this {order}-gram stands twice"));
        }
        // No context is as long as the longest n-grams.
        (ngram.cost, ngram.back_off) =
            (cost, if order < self.promised.len() { back_off } else { 0.0 });
        self.count += 1;
        Ok(())
    }

    fn token(&mut self, word: &str) -> Result<u32, String> {
        match word {
            SENTENCE_START => Ok(Ngrams::START),
            SENTENCE_END => Ok(Ngrams::END),
            _ if self.order == 1 => check_word(word).map(|()| self.words.intern(word).id()),
            _ => (self.words.label(word).map(Label::id))
                .ok_or_else(|| format!("`{}` is not among the 1-grams", excerpt(word))),
        }
    }

    fn continuation(&mut self, context: u32, token: u32) -> u32 {
        match self.numbers.entry([context, token]) {
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(new) => {
                self.ngrams.push(Ngram { context, token, cost: f64::NAN, back_off: 0.0 });
                *new.insert(self.ngrams.len() as u32 - 1)
            }
        }
    }

    fn finish(mut self) -> Result<(Ngrams, SymbolTable), String> {
        if !self.has_ended {
            return Err(format!("the file ends without `{LAST_LINE}`; has it been cut short?"));
        }
        let [_, end] = [Ngrams::START, Ngrams::END].map(|token| self.continuation(0, token));
        if self.ngrams[end as usize].cost.is_nan() {
            return Err(format!(
                "`{SENTENCE_END}` is not among the 1-grams, so no sentence could end"
            ));
        }
        drop(self.numbers);
        let mut tree = Ngrams::sorted(self.ngrams);
        // A pruned model may lack the context of an n-gram. That costs what backing off gives.
        for at in 1..tree.all.len() {
            let Ngram { context, token, cost, .. } = tree.all[at];
            if cost.is_nan() {
                tree.all[at].cost = match context as usize {
                    0 => -NEVER * LN_10,
                    context => tree.all[context].back_off + tree.cost(tree.suffix(context), token),
                };
            }
        }
        Ok((tree, self.words))
    }
}

fn cost(field: &str) -> Result<f64, String> {
    match field.parse::<f64>() {
        Ok(f64::NEG_INFINITY) => Ok(-NEVER * LN_10),
        Ok(logarithm) if logarithm.abs() < 1e30 => Ok(-logarithm * LN_10),
        _ => Err(format!("`{}` is no logarithm", excerpt(field))),
    }
}
