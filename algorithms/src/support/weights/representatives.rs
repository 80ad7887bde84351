//! Numbering weights, so that those equal up to rounding can be hashed alike.

use std::collections::BTreeMap;

use wmta_core::semiring::Semiring;

use super::ranked::Ranked;

/// Gives each weight the number of an earlier one that it equals up to rounding, or a new number.
///
/// Rounding to a grid would part two close weights that lie on either side of a grid line.
pub(crate) struct Representatives<W> {
    /// Each representative, and the earlier one that ties with it in rank.
    weights: Vec<(W, Option<u32>)>,
    by_rank: BTreeMap<Ranked<W>, u32>,
}

impl<W: Semiring> Representatives<W> {
    pub fn new() -> Self {
        let mut representatives = Self { weights: Vec::new(), by_rank: BTreeMap::new() };
        representatives.add(W::one());
        representatives.add(W::zero());
        representatives
    }

    /// The weight must be valid.
    #[inline]
    pub fn number(&mut self, weight: W) -> u32 {
        if let Some(usual) = self.weights[..2].iter().position(|&(usual, _)| usual == weight) {
            return usual as u32;
        }
        let neighbours = self
            .by_rank
            .range(..=Ranked(weight))
            .next_back()
            .into_iter()
            .chain(self.by_rank.range(Ranked(weight)..).next());
        let mut near = neighbours.flat_map(|(_, &latest)| {
            std::iter::successors(Some(latest), |&number| self.weights[number as usize].1)
        });
        match near.find(|&number| self.weights[number as usize].0.approx_eq(weight)) {
            Some(number) => number,
            None => self.add(weight),
        }
    }

    fn add(&mut self, weight: W) -> u32 {
        let number = self.weights.len() as u32;
        self.weights.push((weight, self.by_rank.insert(Ranked(weight), number)));
        number
    }
}
