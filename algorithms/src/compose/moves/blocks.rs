//! The strategies: finding the blocks at one tuple of states.
//!
//! A block is an arc of each operand in a run, such that each hands a symbol to the next, the
//! first takes ε and the last gives ε. The two ends of the chain need no ε.
//!
//! One operand is the pivot. A pass over its arcs, each extended to the left and to the right,
//! finds every block that includes it. The other blocks lie wholly on one side of it, and are
//! found in the same way.

use wmta_core::internal::NARROW;

use super::chain::{Chain, Span};
use super::finder::BlockFinder;
use super::place::{At, Direction, Leftward, Place, Rightward};
use super::walk;
use crate::compose::options::Strategy;

impl BlockFinder {
    /// Adds the blocks that lie within the chain's range.
    #[inline(always)]
    pub fn find<const N: usize>(&mut self, chain: &Chain<'_, '_, N>) {
        self.find_within(chain, chain.range);
    }

    fn find_within<const N: usize>(&mut self, chain: &Chain<'_, '_, N>, range: Span) {
        let mut chain = Chain { range, ..chain.with_known_lengths() };
        while chain.narrow() {
            let Span { first, last } = chain.range;
            let pivot = if first == last { first } else { self.choose_pivot(&chain) };
            if N == 0 && self.strategy == Strategy::Combined {
                self.viable.narrow(&chain, pivot);
            }
            match (N, pivot) {
                (0, _) => walk::around(pivot, &chain, self),
                (_, 0) => walk::around(At::<0>, &chain, self),
                (2, _) | (_, 1) => walk::around(At::<1>, &chain, self),
                _ => walk::around(At::<2>, &chain, self),
            }
            if pivot > first.max(chain.least_last) {
                self.find_within(&chain, Span { first, last: pivot - 1 });
            }
            chain.range.first = pivot + 1;
        }
    }

    #[inline(always)]
    fn choose_pivot<const N: usize>(&self, chain: &Chain<'_, '_, N>) -> usize {
        let Span { first, last } = chain.range;
        match self.strategy {
            Strategy::Lateral => (first + first % 2).min(last),
            Strategy::Central => (first | 1).min(last),
            // Among narrow operands the leftmost wins, since walks to the right need one index less.
            _ if chain.matchers[first].is_narrow() => first,
            Strategy::Combined | Strategy::Pairwise => {
                let cost = |&operand: &usize| chain.candidate_count(operand).max(NARROW);
                let narrowest = (first..last + 1).min_by_key(cost).unwrap_or(first);
                cheaper_centre::<Rightward, N>(chain, narrowest)
                    .or_else(|| cheaper_centre::<Leftward, N>(chain, narrowest))
                    .unwrap_or(narrowest)
            }
        }
    }
}

/// The neighbour of a wide operand, if scanning it costs less than looking into it might. This is
/// the paper's rule, d₂ < d₁·d₃, with the neighbour's longest row as a second bound.
#[inline]
fn cheaper_centre<D: Direction, const N: usize>(
    chain: &Chain<'_, '_, N>,
    operand: usize,
) -> Option<usize> {
    if !chain.matchers[operand].is_indexed() || chain.end::<D>().abs_diff(operand) < 2 {
        return None;
    }
    let centre = D::step(operand).index();
    let affordable = chain.matchers[centre].width() / chain.candidate_count(operand).max(1);
    let is_cheaper = chain.candidate_count(D::step(centre).index()) > affordable
        && chain.matchers[centre].index(D::BEHIND)?.longest_row() > affordable;
    is_cheaper.then_some(centre)
}
