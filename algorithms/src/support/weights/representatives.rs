//! Numbering weights, so that those equal up to rounding can be hashed alike.

use std::collections::BTreeMap;

use wmta_core::semiring::Semiring;

use super::ranked::Ranked;
use super::rounding::{ULPS, gap, ulp};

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
        self.number_within(weight, || ULPS * ulp(weight))
    }

    /// The representative of a weight that may be off by `error`.
    pub fn snap(&mut self, weight: W, error: f64) -> (u32, W) {
        let number = self.number_within(weight, || error);
        (number, self.weights[number as usize].0)
    }

    #[inline]
    fn number_within(&mut self, weight: W, error: impl Fn() -> f64) -> u32 {
        match self.weights[..2].iter().position(|&(usual, _)| usual == weight) {
            Some(usual) => usual as u32,
            None => self.nearest(weight, error()).unwrap_or_else(|| self.add(weight)),
        }
    }

    fn nearest(&self, weight: W, error: f64) -> Option<u32> {
        let neighbours = self
            .by_rank
            .range(..=Ranked(weight))
            .next_back()
            .into_iter()
            .chain(self.by_rank.range(Ranked(weight)..).next());
        let near = neighbours.flat_map(|(_, &latest)| {
            std::iter::successors(Some(latest), |&number| self.weights[number as usize].1)
        });
        near.map(|number| (gap(self.weights[number as usize].0, weight), number))
            .filter(|&(gap, _)| gap <= error)
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map(|(_, number)| number)
    }

    fn add(&mut self, weight: W) -> u32 {
        let number = self.weights.len() as u32;
        self.weights.push((weight, self.by_rank.insert(Ranked(weight), number)));
        number
    }
}
