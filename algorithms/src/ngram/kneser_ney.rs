//! Interpolated, modified Kneser–Ney smoothing. Chen and Goodman (1998), in the form of Heafield and others (2013).

use std::ops::Range;

use wmta_core::internal::{Ngram, Ngrams};
use wmta_core::{Note, NoteKind};

/// The discounts of the counts 0, 1, 2, and 3 or more, where the data do not define them.
const FALLBACK: [f64; 4] = [0.0, 0.5, 1.0, 1.5];

/// Gives the n-grams their costs. The note names the orders that have the fallback's discounts.
pub(super) fn smooth(ngrams: &mut Ngrams, counts: &[u64]) -> Option<Note> {
    let (counts, levels) = (adjusted(ngrams, counts), Vec::from_iter(ngrams.levels()));
    // The unigrams are interpolated with the uniform distribution, in which the start has no part.
    let mut probabilities = vec![1.0 / (levels[0].len() - 1) as f64; counts.len()];
    let (mut contexts, mut undefined) = (0..1, Vec::new());
    for (level, order) in levels.into_iter().zip(1_usize..) {
        let discounts = discounts(&counts[level.clone()]).unwrap_or_else(|| {
            undefined.push(order.to_string());
            FALLBACK
        });
        let discount = |count: u64| discounts[count.min(3) as usize];
        for context in std::mem::replace(&mut contexts, level) {
            let own: Range<usize> = ngrams.continuations(context);
            if own.is_empty() {
                continue;
            }
            let total = counts[own.clone()].iter().sum::<u64>() as f64;
            let freed = counts[own.clone()].iter().map(|&it| discount(it)).sum::<f64>() / total;
            for at in own {
                let shorter = probabilities[ngrams.suffix(at)];
                probabilities[at] =
                    (counts[at] as f64 - discount(counts[at])) / total + freed * shorter;
                ngrams.all[at].cost = -probabilities[at].min(1.0).ln();
            }
            ngrams.all[context].back_off = if context == 0 { 0.0 } else { -freed.ln() };
        }
    }
    (!undefined.is_empty()).then(|| {
        let fact = format!(
            "the data are too few or too regular to define the discounts of order {}, so those are 0.5, 1 and 1.5",
            undefined.join(", ")
        );
        Note::new(NoteKind::Ambiguous, fact)
    })
}

/// An n-gram counts once for each token before it. Only if it has none, since it is of the highest order or
/// begins a sentence, does it count as often as it was seen.
fn adjusted(ngrams: &Ngrams, counts: &[u64]) -> Vec<u64> {
    let mut adjusted = vec![0; counts.len()];
    (1..counts.len()).for_each(|at| adjusted[ngrams.suffix(at)] += 1);
    for ((own, &seen), Ngram { token, .. }) in adjusted.iter_mut().zip(counts).zip(&ngrams.all) {
        if *own == 0 && *token != Ngrams::START {
            *own = seen;
        }
    }
    adjusted
}

fn discounts(counts: &[u64]) -> Option<[f64; 4]> {
    let mut times = [0.0; 6];
    counts.iter().for_each(|&count| times[count.min(5) as usize] += 1.0);
    let ratio = times[1] / (times[1] + 2.0 * times[2]);
    let [one, two, more] = [1, 2, 3].map(|count| {
        let discount = count as f64 - (count + 1) as f64 * ratio * times[count + 1] / times[count];
        (discount > 0.0 && discount < count as f64).then_some(discount)
    });
    Some([0.0, one?, two?, more?])
}
