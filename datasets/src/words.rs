//! Made-up words, and the machines that list and correct them.

use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use wmta_core::semiring::{One, Semiring, Tropical};
use wmta_core::{Label, Result, Wmta};

use crate::table_1::check_size;
use crate::{line, numbered_symbols, seeded};

pub(crate) const LETTERS: usize = 26;

/// A word of 4 to 9 letters.
pub(crate) fn word(random: &mut ChaCha8Rng) -> Vec<Label> {
    (0..random.random_range(4..=9))
        .map(|_| Label::new(random.random_range(1..=LETTERS as u32)))
        .collect()
}

/// An acceptor with a chain of arcs for each of `count` random words. `weigh` is given a word's
/// rank, from 1.
///
/// # Errors
/// If the machine would be too large, or a weight is not valid.
pub fn word_list<W: Semiring>(
    count: usize,
    seed: u64,
    weigh: impl Fn(usize) -> W,
) -> Result<Wmta<W>> {
    check_size(&[count, 9])?;
    let mut random = seeded(seed);
    chains((1..=count).map(|rank| (word(&mut random), weigh(rank))))
}

/// The acceptor of the first word of a [`word_list`] with this seed, with two neighbours swapped.
pub fn misspelt_word(seed: u64) -> Result<Wmta<Tropical>> {
    let mut letters = word(&mut seeded(seed));
    letters.swap(1, 2);
    chains([(letters, Tropical::one())])
}

fn chains<W: Semiring>(words: impl IntoIterator<Item = (Vec<Label>, W)>) -> Result<Wmta<W>> {
    let (mut builder, ends) = line([numbered_symbols(LETTERS)], 1);
    for (letters, mut weight) in words {
        let mut state = ends[0];
        for (&letter, length) in letters.iter().zip(1..) {
            let next = if length == letters.len() { ends[1] } else { builder.add_state() };
            builder.add_labelled_arc(state, next, &[letter], weight);
            (state, weight) = (next, W::one());
        }
    }
    builder.build()
}

/// The edit transducer over the letters, in which every edit costs 1.
pub fn letter_edits() -> Result<Wmta<Tropical>> {
    let alphabet = numbered_symbols(LETTERS);
    let (mut builder, home) = line([alphabet.clone(), alphabet], 0);
    let labels = || (0..=LETTERS as u32).map(Label::new);
    for [from, to] in labels().flat_map(|from| labels().map(move |to| [from, to])).skip(1) {
        builder.add_labelled_arc(
            home[0],
            home[0],
            &[from, to],
            Tropical::new(f64::from(u8::from(from != to))),
        );
    }
    builder.build()
}

/// The strings over two letters whose `n`-th letter from the end is the first. The deterministic
/// machine has to remember the last `n` letters, in 2ⁿ states.
pub fn nth_from_end(n: usize) -> Result<Wmta<Tropical>> {
    check_size(&[n, 2])?;
    let (mut builder, states) = line([numbered_symbols(2)], n.max(1));
    let mut add = |from, to, letters: &[u32]| {
        letters.iter().for_each(|&letter| {
            builder.add_labelled_arc(from, to, &[Label::new(letter)], Tropical::one())
        })
    };
    add(states[0], states[0], &[1, 2]);
    add(states[0], states[1], &[1]);
    states[1..].windows(2).for_each(|ends| add(ends[0], ends[1], &[1, 2]));
    builder.build()
}
