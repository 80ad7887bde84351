//! Numbering weights, so that those equal up to rounding can be hashed alike.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use wmta_core::semiring::Semiring;

use super::fingerprint::fingerprints;
use super::ranked::Ranked;
use super::rounding::{ULPS, gap, ulp};

/// Without an order, a weight is compared with those of its text, with so many of the latest that are near it, and
/// with as many of the first.
/// A match that is missed leaves a machine larger than it could be, and never wrong.
const ALWAYS_COMPARED: u32 = 32;

/// Gives each weight the number of an earlier one that it equals up to rounding, or a new number.
///
/// Rounding to a grid would part two close weights that lie on either side of a grid line.
pub(crate) struct Representatives<W> {
    /// Each representative, and the earlier one that ties with it in rank, or those that have each of its fingerprints.
    weights: Vec<(W, [Option<u32>; 2])>,
    by_rank: BTreeMap<Ranked<W>, u32>,
    /// By the bits of their costs. Most weights come again exactly, and the tree is slow.
    by_cost: FxHashMap<u64, u32>,
    by_fingerprint: [FxHashMap<u64, u32>; 2],
    text: String,
}

impl<W: Semiring> Representatives<W> {
    pub fn new() -> Self {
        let (weights, by_rank, by_cost, by_fingerprint, text) = Default::default();
        let mut representatives = Self { weights, by_rank, by_cost, by_fingerprint, text };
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
        let known = weight.rounded_cost().and_then(|[cost, _]| self.by_cost.get(&key(cost)));
        if let Some(&number) = known.filter(|&&number| self.weights[number as usize].0 == weight) {
            return Some(number);
        }
        // The latest of two chains, each with its link and how far it is followed.
        let (chains, first) = if Self::are_ordered() {
            let below = self.by_rank.range(..=Ranked(weight)).next_back();
            let neighbours = [below, self.by_rank.range(Ranked(weight)..).next()];
            (neighbours.map(|it| (it.map(|it| *it.1), 0, usize::MAX)), 0)
        } else {
            let keys = fingerprints(&weight, &mut self.text);
            let chain = |(link, length): (usize, _)| {
                (self.by_fingerprint[link].get(&keys[link]).copied(), link, length)
            };
            (
                [(0, usize::MAX), (1, ALWAYS_COMPARED as usize)].map(chain),
                ALWAYS_COMPARED.min(self.weights.len() as u32),
            )
        };
        let weights = &self.weights;
        let near = chains.into_iter().flat_map(|(latest, link, length)| {
            std::iter::successors(latest, move |&number| weights[number as usize].1[link])
                .take(length)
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
            true => [self.by_rank.insert(Ranked(weight), number), None],
            false => {
                let keys = fingerprints(&weight, &mut self.text);
                [0, 1].map(|link| self.by_fingerprint[link].insert(keys[link], number))
            }
        };
        self.by_cost.extend(weight.rounded_cost().map(|[cost, _]| (key(cost), number)));
        self.weights.push((weight, earlier));
        number
    }

    #[inline]
    fn are_ordered() -> bool {
        W::one().rank(W::zero()).is_some()
    }
}

/// The hasher only carries upwards, and the low bits of a short fraction are all zero.
fn key(cost: f64) -> u64 {
    cost.to_bits() ^ cost.to_bits() >> 32
}
