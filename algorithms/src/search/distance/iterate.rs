//! Solving a large component by summing a series, with a bound on what is left of it.
//!
//! If each entry of a term is between r and R times that of the term before, the same holds for
//! all later terms (Collatz and Wielandt). So the rest of the series lies between two geometric
//! ones, and the sum is known once those agree. If r ≥ 1, it diverges.

use wmta_core::internal::report_steps;
use wmta_core::semiring::Semiring;

use super::{MAX_ERROR, System, Unsolved, star};
use crate::support::weights::{Ranked, gap};

/// The most arcs to follow in all, which takes some tens of seconds.
const MAX_WORK: u64 = 4_000_000_000;

/// Whether weights can be compared and divided, as numbers can.
pub(super) fn is_possible<W: Semiring>() -> bool {
    half::<W>().is_some()
}

fn half<W: Semiring>() -> Option<W> {
    W::one()
        .divide(W::one() + W::one())
        .filter(|half| half.rank(W::one()).is_some_and(|order| order.is_gt()))
}

pub(super) fn solve<W: Semiring>(system: &System<W>, sums: &mut [W]) -> Result<(), Unsolved> {
    // x = b/2 + x·(I + A)/2 has the same solution, and its terms cannot swing back and forth.
    let half = half::<W>().ok_or(Unsolved::TooSlow)?;
    if let Some(&overflow) = sums.iter().find(|sum| !sum.is_valid()) {
        sums.fill(overflow);
        return Ok(());
    }
    // The cost of reaching the component is taken out, or it would absorb the terms' ratios.
    let entering = sums.iter().fold(W::zero(), |all, &sum| all + sum);
    let factor =
        if sums.iter().all(|sum| sum.divide(entering).is_some()) { entering } else { W::one() };
    sums.iter_mut().for_each(|sum| *sum = sum.divide(factor).unwrap_or(*sum) * half);
    let error = system.error();
    let (mut term, mut next) = (sums.to_vec(), sums.to_vec());
    for _ in 0..MAX_WORK / (system.arcs.len() + 4 * system.size()) as u64 {
        report_steps(system.size())?;
        next.copy_from_slice(&term);
        for (source, &entry) in term.iter().enumerate() {
            system
                .arcs(source)
                .for_each(|(target, weight)| next[target] = next[target] + entry * weight);
        }
        for (sum, entry) in sums.iter_mut().zip(&mut next) {
            *entry = *entry * half;
            *sum = *sum + *entry;
        }
        if let Some([least, greatest]) = ratios(&term, &next) {
            let rest = |ratio: W| Some(ratio * star(ratio, error)?);
            let least_rest = rest(least).ok_or(Unsolved::DivergesAt(0))?;
            let is_known = |most_rest: W| {
                sums.iter().zip(&next).all(|(&sum, &entry)| {
                    let (least, most) = (sum + entry * least_rest, sum + entry * most_rest);
                    gap(least, most) <= MAX_ERROR || least.approx_eq(most)
                })
            };
            if let Some(most_rest) = rest(greatest).filter(|&most_rest| is_known(most_rest)) {
                sums.iter_mut().zip(&next).for_each(|(sum, &entry)| {
                    *sum = factor * (*sum + entry * (least_rest + most_rest) * half)
                });
                return Ok(());
            }
        }
        std::mem::swap(&mut term, &mut next);
    }
    Err(Unsolved::TooSlow)
}

/// The least and the greatest ratio of two terms' entries, once no entry is zero.
fn ratios<W: Semiring>(term: &[W], next: &[W]) -> Option<[W; 2]> {
    let mut ratios = next.iter().zip(term).map(|(&next, &term)| next.divide(term).map(Ranked));
    let first = ratios.next()??;
    // Where ⊕ is not idempotent, the greater weight is the better one, and ranks first.
    let [least, greatest] = ratios.try_fold([first; 2], |[least, greatest], ratio| {
        Some([least.max(ratio?), greatest.min(ratio?)])
    })?;
    Some([least.0, greatest.0])
}
