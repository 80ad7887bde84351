//! A pronunciation lexicon and a bigram model, as a speech recognizer has them.

use std::collections::BTreeMap;

use anyhow::Result;
use wmta::datasets::Corpus;
use wmta::semiring::{One, Tropical};
use wmta::{Alphabet, Builder, SymbolTable, Tuple, Wmta};

use crate::n_grams::back_off_model;

const CLOSURE_WORDS: usize = 24_000;

/// From phones to any sequence of words, and an acceptor that weighs those sequences.
pub fn lexicon_and_bigrams(
    festival: &str,
    corpus: &Corpus,
) -> Result<(Wmta<Tropical>, Wmta<Tropical>)> {
    let entries: Vec<(&str, Vec<&str>)> = festival.lines().filter_map(entry).collect();
    let words = Alphabet::from(entries.iter().map(|&(word, _)| word).collect::<SymbolTable>());

    let mut lexicon = Builder::with_alphabets([Alphabet::default(), words.clone()]);
    let home = lexicon.add_state();
    lexicon.set_initial(home, Tropical::one());
    lexicon.set_final(home, Tropical::one());
    for (word, phones) in entries {
        lexicon.add_tuple(home, home, &Tuple::new([phones, vec![word]], Tropical::one()));
    }
    Ok((lexicon.build()?, bigrams(corpus, words)?))
}

/// The same for the corpus's commonest words, as the closure of a union: each entry has a last state
/// of its own, and an ε-arc from there to the start. A word is said as Festival has it, as it is spelt,
/// and as it is spelt without its last letter.
pub fn closure_and_bigrams(
    festival: &str,
    corpus: &Corpus,
) -> Result<(Wmta<Tropical>, Wmta<Tropical>)> {
    let mut counts: BTreeMap<&str, usize> = BTreeMap::new();
    corpus.sentences().flatten().for_each(|word| *counts.entry(word).or_default() += 1);
    let mut commonest: Vec<&str> = counts.keys().copied().collect();
    commonest.sort_by_key(|word| std::cmp::Reverse(counts[word]));
    commonest.truncate(CLOSURE_WORDS);
    let words = Alphabet::from(commonest.iter().copied().collect::<SymbolTable>());
    let phones: BTreeMap<&str, Vec<&str>> = festival.lines().filter_map(entry).collect();

    let mut lexicon = Builder::with_alphabets([Alphabet::default(), words.clone()]);
    let start = lexicon.add_state();
    lexicon.set_initial(start, Tropical::one());
    lexicon.set_final(start, Tropical::one());
    for word in commonest {
        let letters: Vec<&str> = word.split_inclusive(|_| true).collect();
        let clipped = letters[..letters.len() - 1].to_vec();
        let ways = phones.get(word).cloned().into_iter().chain([letters, clipped]);
        for (way, cost) in ways.filter(|way| !way.is_empty()).zip([0.0, 1.0, 2.0]) {
            let last = lexicon.add_state();
            lexicon.add_tuple(start, last, &Tuple::new([way, vec![word]], Tropical::new(cost)));
            lexicon.set_final(last, Tropical::one());
            lexicon.add_arc(last, start, &["", ""], Tropical::one());
        }
    }
    Ok((lexicon.build()?, bigrams(corpus, words)?))
}

/// The word and the phones of a line such as `("about" nil (((ax) 0) ((b aw t) 1)))`.
pub fn entry(line: &str) -> Option<(&str, Vec<&str>)> {
    let (word, rest) = line.strip_prefix("(\"")?.split_once('"')?;
    let pieces = rest[rest.find('(')?..].split(['(', ')', ' ']);
    Some((word, pieces.filter(|piece| piece.starts_with(char::is_alphabetic)).collect()))
}

/// Words without a pronunciation are left out.
fn bigrams(corpus: &Corpus, words: Alphabet) -> Result<Wmta<Tropical>> {
    let known = |word: &&str| words.label(word).is_some();
    let sentences = corpus.sentences().map(|sentence| sentence.filter(known).collect());
    back_off_model(sentences, 2, words.clone())
}
