//! A pronunciation lexicon and a bigram model, as a speech recognizer has them.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::Result;
use wmta::datasets::Corpus;
use wmta::semiring::{One, Tropical};
use wmta::{Alphabet, Builder, StateId, SymbolTable, Tuple, Wmta};

/// What each seen bigram gives up of its count, for the unseen ones.
const DISCOUNT: f64 = 0.5;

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

/// The word and the phones of a line such as `("about" nil (((ax) 0) ((b aw t) 1)))`.
pub fn entry(line: &str) -> Option<(&str, Vec<&str>)> {
    let (word, rest) = line.strip_prefix("(\"")?.split_once('"')?;
    let pieces = rest[rest.find('(')?..].split(['(', ')', ' ']);
    Some((word, pieces.filter(|piece| piece.starts_with(char::is_alphabetic)).collect()))
}

/// A state for each word, and one without history that ε-arcs back off to. The empty word stands
/// for either end of a sentence, and words without a pronunciation are left out.
fn bigrams(corpus: &Corpus, words: Alphabet) -> Result<Wmta<Tropical>> {
    // What follows each word, and under `None` what occurs at all.
    let mut counts: BTreeMap<Option<&str>, BTreeMap<&str, f64>> = BTreeMap::new();
    for sentence in corpus.sentences() {
        let mut before = "";
        for word in sentence.filter(|word| words.label(word).is_some()).chain([""]) {
            for history in [Some(before), None] {
                *counts.entry(history).or_default().entry(word).or_default() += 1.0;
            }
            before = word;
        }
    }

    let mut model = Builder::with_alphabets([words]);
    let histories: BTreeSet<_> = counts.keys().copied().collect();
    let states: BTreeMap<Option<&str>, StateId> =
        histories.into_iter().map(|history| (history, model.add_state())).collect();
    model.set_initial(states[&Some("")], Tropical::one());
    for (history, next) in &counts {
        let (source, all) = (states[history], next.values().sum::<f64>());
        let cost = |count: f64| Tropical::new((all / count).ln());
        let discount = if history.is_some() { DISCOUNT } else { 0.0 };
        for (&word, &count) in next {
            match word {
                "" => model.set_final(source, cost(count - discount)),
                _ => model.add_arc(source, states[&Some(word)], &[word], cost(count - discount)),
            }
        }
        if history.is_some() {
            model.add_arc(source, states[&None], &[""], cost(discount * next.len() as f64));
        }
    }
    Ok(model.build()?)
}
