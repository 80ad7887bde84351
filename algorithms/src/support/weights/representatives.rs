//! Numbering weights, so that those equal up to rounding can be hashed alike.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use wmta_core::semiring::Semiring;

use super::fingerprint::fingerprint;
use super::ranked::Ranked;
use super::rounding::{ULPS, gap, ulp};

/// Without an order, a weight is compared with those of its fingerprint, and with so many of the first.
/// A match that is missed leaves a machine larger than it could be, and never wrong.
const ALWAYS_COMPARED: u32 = 32;

/// Gives each weight the number of an earlier one that it equals up to rounding, or a new number.
///
/// Rounding to a grid would part two close weights that lie on either side of a grid line.
pub(crate) struct Representatives<W> {
    /// Each representative, and the earlier one that ties with it in rank, or has its fingerprint.
    weights: Vec<(W, Option<u32>)>,
    by_rank: BTreeMap<Ranked<W>, u32>,
    by_fingerprint: FxHashMap<u64, u32>,
    text: String,
}

impl<W: Semiring> Representatives<W> {
    pub fn new() -> Self {
        let (weights, by_rank, by_fingerprint, text) = Default::default();
        let mut representatives = Self { weights, by_rank, by_fingerprint, text };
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

    fn nearest(&mut self, weight: W, error: f64) -> Option<u32> {
        let (latest, first) = if Self::are_ordered() {
            let below = self.by_rank.range(..=Ranked(weight)).next_back();
            ([below, self.by_rank.range(Ranked(weight)..).next()].map(|it| Some(*it?.1)), 0)
        } else {
            let alike = self.by_fingerprint.get(&fingerprint(&weight, &mut self.text));
            ([alike.copied(), None], ALWAYS_COMPARED.min(self.weights.len() as u32))
        };
        let near = latest.into_iter().flat_map(|latest| {
            std::iter::successors(latest, |&number| self.weights[number as usize].1)
        });
        near.chain(0..first)
            .map(|number| (gap(self.weights[number as usize].0, weight), number))
            .filter(|&(gap, _)| gap <= error)
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map(|(_, number)| number)
    }

    fn add(&mut self, weight: W) -> u32 {
        let number = self.weights.len() as u32;
        let earlier = match Self::are_ordered() {
            true => self.by_rank.insert(Ranked(weight), number),
            false => self.by_fingerprint.insert(fingerprint(&weight, &mut self.text), number),
        };
        self.weights.push((weight, earlier));
        number
    }

    #[inline]
    fn are_ordered() -> bool {
        W::one().rank(W::zero()).is_some()
    }
}
