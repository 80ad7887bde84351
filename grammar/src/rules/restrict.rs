//! `A => L _ R`: the strings in which each occurrence of A stands in one of the contexts.

use wmta_core::Result;

use super::anything;
use crate::network::{BOUNDARY, Bounds, IDENTITY, Letter, Mark, Network};

/// An occurrence is put between two marks, so that the contexts speak of the same one (Yli-Jyrä and
/// Koskenniemi's generalized restriction).
pub(crate) fn restrict(
    target: &Network,
    contexts: &[[Network; 2]],
    bounds: Bounds,
) -> Result<Network> {
    let (mark, boundary) =
        (Network::string([Letter::mark(Mark::new(0)?)]), Network::symbol(BOUNDARY));
    let (word, anything) = (Network::any_of(&[IDENTITY]), anything());
    let mut unlicensed =
        Network::concat(&[&boundary, &word, &mark, target, &mark, &word, &boundary], bounds)?;
    for [left, right] in contexts {
        let licensed =
            Network::concat(&[&anything, left, &mark, &word, &mark, right, &anything], bounds)?;
        unlicensed = unlicensed.difference(&licensed, bounds)?;
    }
    unlicensed
        .erasing(|letter| letter.is_mark() || letter.upper() == BOUNDARY, bounds)?
        .complement(bounds)
}
