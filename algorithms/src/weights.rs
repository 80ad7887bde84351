//! Ordering weights, and numbering them so that those equal up to rounding can be hashed alike.

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::ops::{Add, Mul};

use wmta_core::semiring::{Commutative, One, Semiring, Zero};

/// A weight that sorts best first. Weights without an order all tie.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ranked<W>(pub W);

impl<W: Semiring> Ord for Ranked<W> {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.rank(other.0).unwrap_or(Ordering::Equal)
    }
}

impl<W: Semiring> PartialOrd for Ranked<W> {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<W: Semiring> PartialEq for Ranked<W> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<W: Semiring> Eq for Ranked<W> {}

/// The better of two weights, or the first if they tie. A weight that has no rank, as the trace of
/// an overflow, wins, so that it is not lost.
#[inline]
pub(crate) fn better<W: Semiring>(a: W, b: W) -> W {
    match a.rank(b) {
        Some(Ordering::Greater) => b,
        None if !b.is_valid() => b,
        _ => a,
    }
}

/// The same weights with a ⊕ that picks the better one, so that a sum is its best path.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Viterbi<W>(pub W);

impl<W: Semiring> Add for Viterbi<W> {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self(better(self.0, other.0))
    }
}

impl<W: Semiring> Mul for Viterbi<W> {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        Self(self.0 * other.0)
    }
}

impl<W: Semiring> Zero for Viterbi<W> {
    fn zero() -> Self {
        Self(W::zero())
    }
    fn is_zero(&self) -> bool {
        self.0.is_zero()
    }
}

impl<W: Semiring> One for Viterbi<W> {
    fn one() -> Self {
        Self(W::one())
    }
}

impl<W: Semiring> Semiring for Viterbi<W> {
    const NAME: &'static str = W::NAME;
    const IDEMPOTENT: bool = true;

    fn is_valid(self) -> bool {
        self.0.is_valid()
    }
    fn approx_eq(self, other: Self) -> bool {
        self.0.approx_eq(other.0)
    }
    fn star(self) -> Option<Self> {
        better(W::one(), self.0).approx_eq(W::one()).then(Self::one)
    }
    fn rank(self, other: Self) -> Option<Ordering> {
        self.0.rank(other.0)
    }
}

impl<W: Commutative> Commutative for Viterbi<W> {}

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
