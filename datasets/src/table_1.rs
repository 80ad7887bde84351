//! The middle operands of Table 1 in Allauzen and Mohri's paper.

use rand::RngExt;
use wmta_algorithms::kernel;
use wmta_core::internal::Budget;
use wmta_core::semiring::{One, Real, Tropical};
use wmta_core::{Alphabet, Error, Label, Limits, Result, Wmta};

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

/// The [transducer](kernel::transducer) of the n-gram kernel, over all words of an alphabet.
///
/// # Errors
/// If the order is 0, the alphabet is bare ids, or the machine would be too large.
pub fn kernel_transducer(alphabet: &Alphabet, order: usize) -> Result<Wmta<Real>> {
    kernel::transducer(alphabet, &words_of(alphabet)?, order)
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
