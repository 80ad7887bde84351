//! The middle operands of Table 1 in Allauzen and Mohri's paper.

use rand::RngExt;
use wmta_core::internal::Budget;
use wmta_core::semiring::{One, Real, Tropical};
use wmta_core::{Alphabet, Builder, Error, Label, Limits, Result, Wmta};

use crate::{line, seeded};

const EPSILON: Label = Label::EPSILON;

pub(crate) fn words_of(alphabet: &Alphabet) -> Result<Vec<Label>> {
    let table = alphabet
        .table()
        .ok_or_else(|| Error::Invalid("bare ids do not say which words there are".into()))?;
    Ok(table.iter().map(|(label, _)| label).collect())
}

/// Fails before a two-tape machine is built that the default limits would not allow.
pub(crate) fn check_size(factors: &[usize]) -> Result<()> {
    let arcs = factors.iter().fold(1, |product: usize, &factor| product.saturating_mul(factor));
    Budget::for_machine::<Real>(Limits::default(), 2, 0).check_arcs(arcs)
}

/// The n-gram kernel: a path of weight 1 for each pair of equal n-grams of length 1 to `order`,
/// one on each tape. It has 3 × `order` + 2 arcs a word.
///
/// # Errors
/// If the order is 0, the alphabet is bare ids, or the machine would be too large.
pub fn kernel_transducer(alphabet: &Alphabet, order: usize) -> Result<Wmta<Real>> {
    let words = words_of(alphabet)?;
    check_size(&[words.len() + 1, 3, order.saturating_add(1)])?;
    let mut builder = Builder::with_alphabets([alphabet.clone(), alphabet.clone()]);
    let (before_input, before_output) = (builder.add_state(), builder.add_state());
    let matched: Vec<_> = (0..order).map(|_| builder.add_state()).collect();
    let &after_input = matched
        .last()
        .ok_or_else(|| Error::Invalid("the order of a kernel is at least 1".into()))?;
    let after_output = builder.add_state();

    let mut for_each_word = |source, target, labels: fn(Label) -> [Label; 2]| {
        words
            .iter()
            .for_each(|&word| builder.add_labelled_arc(source, target, &labels(word), Real::one()));
    };
    for_each_word(before_input, before_input, |word| [word, EPSILON]);
    for_each_word(before_output, before_output, |word| [EPSILON, word]);
    for_each_word(before_output, matched[0], |word| [word, word]);
    for pair in matched.windows(2) {
        for_each_word(pair[0], pair[1], |word| [word, word]);
        for_each_word(pair[0], after_input, |word| [word, EPSILON]);
        for_each_word(pair[0], after_output, |word| [EPSILON, word]);
    }
    for_each_word(after_input, after_input, |word| [word, EPSILON]);
    for_each_word(after_output, after_output, |word| [EPSILON, word]);

    builder.add_labelled_arc(before_input, before_output, &[EPSILON; 2], Real::one());
    builder.add_labelled_arc(after_input, after_output, &[EPSILON; 2], Real::one());
    builder.set_initial(before_input, Real::one());
    matched[..order - 1]
        .iter()
        .chain([&after_output])
        .for_each(|&state| builder.set_final(state, Real::one()));
    builder.build()
}

/// The edit transducer, in which every substitution, insertion and deletion has a cost of its own
/// from 0.5 to 1.5. A transposition adds a state and two arcs for each ordered pair of words.
///
/// # Errors
/// If the alphabet is bare ids, or the machine would be too large.
pub fn edit_transducer(
    alphabet: &Alphabet,
    transpositions: bool,
    seed: u64,
) -> Result<Wmta<Tropical>> {
    let labels: Vec<Label> = std::iter::once(EPSILON).chain(words_of(alphabet)?).collect();
    check_size(&[labels.len(), labels.len(), if transpositions { 3 } else { 1 }])?;
    let (mut builder, states) = line([alphabet.clone(), alphabet.clone()], 0);
    let home = states[0];
    let mut random = seeded(seed);
    let mut cost = |is_free: bool| {
        if is_free { Tropical::one() } else { Tropical::new(random.random_range(0.5..1.5)) }
    };
    let pairs = || labels.iter().flat_map(|&from| labels.iter().map(move |&to| [from, to])).skip(1);
    let can_swap = |pair: &[Label; 2]| transpositions && !pair.contains(&EPSILON);

    // Arcs come in order of their source, which spares the builder a second copy of them.
    let mut halfway = Vec::new();
    for pair @ [from, to] in pairs() {
        builder.add_labelled_arc(home, home, &pair, cost(from == to));
        if can_swap(&pair) {
            halfway.push(builder.add_state());
            builder.add_labelled_arc(home, halfway[halfway.len() - 1], &pair, cost(false));
        }
    }
    for (state, [from, to]) in halfway.into_iter().zip(pairs().filter(can_swap)) {
        builder.add_labelled_arc(state, home, &[to, from], Tropical::one());
    }
    builder.build()
}
