//! Made-up machines that each stress one part of an algorithm.

use rand::RngExt;
use rand::seq::{IndexedRandom, index};
use wmta_core::internal::PrefixTree;
use wmta_core::semiring::{One, Real, Tropical};
use wmta_core::{Alphabet, Builder, Error, Label, Result, StateId, Wmta};

use crate::table_1::{check_size, words_of};
use crate::words::{LETTERS, word};
use crate::{line, numbered_symbols, seeded};

/// Two acceptors with `outer` arcs at each of eight states, around a one-state transducer with
/// `middle` arcs. The labels are drawn from `symbols` symbols, and one path always matches.
///
/// # Errors
/// Unless `outer` is from 1 to `symbols` and `middle` from 1 to its square.
pub fn fans(symbols: usize, outer: usize, middle: usize, seed: u64) -> Result<[Wmta<Real>; 3]> {
    const LENGTH: usize = 8;
    check_size(&[symbols, symbols])?;
    if !(1..=symbols).contains(&outer) || !(1..=symbols * symbols).contains(&middle) {
        return Err(Error::Invalid(format!(
            "{symbols} symbols cannot fill states of {outer} and {middle} distinct arcs"
        )));
    }
    let (alphabet, mut random) = (numbered_symbols(symbols), seeded(seed));
    // Number 0 is always drawn, and is the path that matches.
    let mut draw = |among: usize, count: usize| {
        index::sample(&mut random, among - 1, count - 1).into_iter().map(|n| n + 1).chain([0])
    };
    let label = |number: usize| Label::new(number as u32 + 1);

    let (mut centre, home) = line([alphabet.clone(), alphabet.clone()], 0);
    for pair in draw(symbols * symbols, middle) {
        centre.add_labelled_arc(
            home[0],
            home[0],
            &[label(pair / symbols), label(pair % symbols)],
            Real::one(),
        );
    }
    let mut acceptor = || {
        let (mut builder, states) = line([alphabet.clone()], LENGTH);
        for ends in states.windows(2) {
            draw(symbols, outer).for_each(|symbol| {
                builder.add_labelled_arc(ends[0], ends[1], &[label(symbol)], Real::one())
            });
        }
        builder.build()
    };
    Ok([acceptor()?, centre.build()?, acceptor()?])
}

/// A transducer of `length` steps, each of which copies, deletes or inserts one of two symbols.
/// Every arc weighs 1, so a total is a number of paths.
///
/// # Errors
/// If the machine would be too large.
pub fn epsilon_chain(length: usize, seed: u64) -> Result<Wmta<Real>> {
    check_size(&[length, 3])?;
    let (alphabet, mut random) = (numbered_symbols(2), seeded(seed));
    let (mut builder, states) = line([alphabet.clone(), alphabet], length);
    for ends in states.windows(2) {
        let [copied, deleted, inserted] = [(); 3].map(|()| Label::new(random.random_range(1..=2)));
        for labels in [[copied, copied], [deleted, Label::EPSILON], [Label::EPSILON, inserted]] {
            builder.add_labelled_arc(ends[0], ends[1], &labels, Real::one());
        }
    }
    builder.build()
}

/// A one-state transducer that keeps a word with probability ½, and otherwise turns it into one
/// of `rivals` words drawn for it.
///
/// # Errors
/// If the alphabet is bare ids, or the machine would be too large.
pub fn confusions(alphabet: &Alphabet, rivals: usize, seed: u64) -> Result<Wmta<Real>> {
    let (words, mut random) = (words_of(alphabet)?, seeded(seed));
    check_size(&[words.len(), rivals.saturating_add(1)])?;
    let (mut builder, home) = line([alphabet.clone(), alphabet.clone()], 0);
    for &word in &words {
        builder.add_labelled_arc(home[0], home[0], &[word, word], Real::new(0.5));
        for &rival in words.sample(&mut random, rivals) {
            builder.add_labelled_arc(
                home[0],
                home[0],
                &[word, rival],
                Real::new(0.5 / rivals as f64),
            );
        }
    }
    builder.build()
}

/// Two lexicons of `entries` pairs of words each, of which half are in both. A word has 4 to 9
/// of 26 letters, and those on the first tape are drawn from `first_words` words.
///
/// Each is a prefix tree, or has a chain of arcs for each entry.
///
/// # Errors
/// If the machines would be too large.
pub fn pair_lexicons(
    entries: usize,
    first_words: usize,
    as_tree: bool,
    seed: u64,
) -> Result<[Wmta<Real>; 2]> {
    check_size(&[entries.max(first_words), 10])?;
    let (alphabet, mut random) = (numbered_symbols(LETTERS), seeded(seed));
    let mut word = || word(&mut random);
    let firsts: Vec<Vec<Label>> = (0..first_words.max(1)).map(|_| word()).collect();
    let all: Vec<[Vec<Label>; 2]> = firsts
        .iter()
        .cycle()
        .take(entries + entries / 2)
        .map(|first| [first.clone(), word()])
        .collect();

    let lexicon = |entries: &[[Vec<Label>; 2]]| {
        let (mut builder, root) = line([alphabet.clone(), alphabet.clone()], 0);
        builder.set_final(root[0], Real::new(0.0));
        let mut prefixes = PrefixTree::default();
        for entry in entries {
            let end = (0..entry[0].len().max(entry[1].len())).fold(root[0], |state, position| {
                let labels = entry
                    .each_ref()
                    .map(|word| word.get(position).copied().unwrap_or(Label::EPSILON));
                // The states of a tree are numbered as its prefixes are.
                let letter = Label::new(labels[0].id() * (LETTERS as u32 + 1) + labels[1].id());
                let known = prefixes.count();
                if as_tree
                    && let child = prefixes.append(state.number(), letter)
                    && child < known
                {
                    return StateId::new(child);
                }
                let child = builder.add_state();
                builder.add_labelled_arc(state, child, &labels, Real::one());
                child
            });
            builder.set_final(end, Real::one());
        }
        builder.build()
    };
    Ok([lexicon(&all[..entries])?, lexicon(&all[entries / 2..])?])
}

/// ⟨w, ε⟩⟨ε, w⟩ for a random word w of this length: one tuple, with the longest delay possible.
///
/// # Errors
/// If the machine would be too large.
pub fn delayed_copy(length: usize, seed: u64) -> Result<Wmta<Real>> {
    check_size(&[length, 2])?;
    let (alphabet, mut random) = (numbered_symbols(LETTERS), seeded(seed));
    let word: Vec<Label> =
        (0..length).map(|_| Label::new(random.random_range(1..=LETTERS as u32))).collect();
    let labels = word
        .iter()
        .map(|&label| [label, Label::EPSILON])
        .chain(word.iter().map(|&label| [Label::EPSILON, label]));
    let (mut builder, states) = line([alphabet.clone(), alphabet], 2 * length);
    states.windows(2).zip(labels).for_each(|(ends, labels)| {
        builder.add_labelled_arc(ends[0], ends[1], &labels, Real::one())
    });
    builder.build()
}

/// The one-state machine that aligns a string on each of `strings` tapes. It has an arc for each
/// column of symbols and gaps, which costs 1 for each pair of its entries that differ.
///
/// With `shows_steps`, a further tape tells which strings each column has a symbol of, as in `x-x`.
///
/// # Errors
/// If there is no string, or the machine would be too large.
pub fn alignment_machine(
    strings: usize,
    symbols: &[&str],
    shows_steps: bool,
) -> Result<Wmta<Tropical>> {
    let entries: Vec<&str> = [""].into_iter().chain(symbols.iter().copied()).collect();
    let columns = entries.len().saturating_pow(strings.min(64) as u32);
    check_size(&[columns, strings])?;
    let mut builder = Builder::new(strings + usize::from(shows_steps));
    let home = builder.add_state();
    builder.set_initial(home, Tropical::one());
    builder.set_final(home, Tropical::one());
    for number in 1..columns {
        let entry = |tape: usize| entries[number / entries.len().pow(tape as u32) % entries.len()];
        let mut column: Vec<&str> = (0..strings).rev().map(entry).collect();
        let differences = (1..strings).flat_map(|at| {
            column[..at].iter().filter(move |&&other| other != entry(strings - 1 - at))
        });
        let cost = Tropical::new(differences.count() as f64);
        let step: String =
            column.iter().map(|entry| if entry.is_empty() { '-' } else { 'x' }).collect();
        column.extend(shows_steps.then_some(&*step));
        builder.add_arc(home, home, &column, cost);
    }
    builder.build()
}

/// `count` copies of a random string of these symbols. In each copy, each symbol is changed, dropped
/// or doubled with the probability `mutation`.
pub fn relatives<'s>(
    symbols: &[&'s str],
    count: usize,
    length: usize,
    mutation: f64,
    seed: u64,
) -> Vec<Vec<&'s str>> {
    let mut random = seeded(seed);
    let ancestor: Vec<&str> =
        (0..length).filter_map(|_| symbols.choose(&mut random).copied()).collect();
    let mut mutated = |&symbol: &&'s str| match random
        .random_bool(mutation.clamp(0.0, 1.0))
        .then(|| random.random_range(0..6))
    {
        None => vec![symbol],
        Some(0) => Vec::new(),
        Some(1) => vec![symbol; 2],
        Some(_) => symbols.choose(&mut random).copied().into_iter().collect(),
    };
    (0..count).map(|_| ancestor.iter().flat_map(&mut mutated).collect()).collect()
}
