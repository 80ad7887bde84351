//! An n-gram model that backs off through ε.

use std::collections::BTreeMap;

use anyhow::Result;
use wmta::semiring::{One, Tropical};
use wmta::{Alphabet, Builder, StateId, Wmta};

/// What each seen n-gram gives up of its count, for the unseen ones.
const DISCOUNT: f64 = 0.5;

/// An acceptor with a state for each history that was seen, and an ε-arc from it to the history
/// that is one symbol shorter. The empty symbol stands for either end of a sequence.
pub fn back_off_model<'s>(
    sequences: impl Iterator<Item = Vec<&'s str>>,
    order: usize,
    alphabet: Alphabet,
) -> Result<Wmta<Tropical>> {
    let mut counts: BTreeMap<Vec<&str>, BTreeMap<&str, f64>> = BTreeMap::new();
    for sequence in sequences {
        let padded = [&[""], &sequence[..], &[""]].concat();
        for (at, &symbol) in padded.iter().enumerate().skip(1) {
            for from in at.saturating_sub(order - 1)..=at {
                let followers = counts.entry(padded[from..at].to_vec()).or_default();
                *followers.entry(symbol).or_default() += 1.0;
            }
        }
    }

    let mut model = Builder::with_alphabets([alphabet]);
    let states: BTreeMap<&[&str], StateId> =
        counts.keys().map(|history| (&history[..], model.add_state())).collect();
    model.set_initial(states[&[""][..]], Tropical::one());
    for (history, followers) in &counts {
        let (source, all) = (states[&history[..]], followers.values().sum::<f64>());
        let cost = |count: f64| Tropical::new((all / count).ln());
        let discount = if history.is_empty() { 0.0 } else { DISCOUNT };
        for (&symbol, &count) in followers {
            let longer = [&history[..], &[symbol]].concat();
            let next = &longer[longer.len().saturating_sub(order - 1)..];
            match symbol {
                "" => model.set_final(source, cost(count - discount)),
                _ => model.add_arc(source, states[next], &[symbol], cost(count - discount)),
            }
        }
        if let [_, shorter @ ..] = &history[..] {
            model.add_arc(source, states[shorter], &[""], cost(discount * followers.len() as f64));
        }
    }
    Ok(model.build()?)
}
