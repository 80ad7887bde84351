//! Made-up machines that each stress one part of composition.

use rand::RngExt;
use rand::seq::{IndexedRandom, index};
use wmta_core::semiring::{One, Real};
use wmta_core::{Alphabet, Error, Label, Result, Wmta};

use crate::table_1::{check_size, words_of};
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
