//! Narrowing a long chain from its far end.
//!
//! A walk from the pivot multiplies its alternatives at each operand, and most fail at the last.
//! So the labels that can get to the end are found from there backwards, as far as that is the
//! smaller job, and the walk hands on no others. With d alternatives at each of n operands, both
//! halves take about d^(n/2) steps.

use std::ops::Range;

use rustc_hash::FxHashSet;
use wmta_core::Label;

use super::Side;
use super::chain::Chain;
use super::matcher::StateMatcher;

/// A step backwards hashes, and costs about as much as this many steps forwards.
const BACKWARD_COST: usize = 2;

#[derive(Default)]
pub(in crate::compose) struct Viable {
    /// For the last few operands, the inputs with which a block can be finished.
    inputs: Vec<FxHashSet<Label>>,
    known: Range<usize>,
    /// For each operand, about how many arcs the walk would take there.
    forward: Vec<usize>,
    pub lookups: u64,
}

impl Viable {
    #[inline(always)]
    pub(super) fn allows(&self, operand: usize, input: Label) -> bool {
        !self.known.contains(&operand) || self.inputs[operand].contains(&input)
    }

    pub(super) fn narrow<const N: usize>(&mut self, chain: &Chain<'_, '_, N>, pivot: usize) {
        let last = chain.range.last;
        self.known = 0..0;
        if last < pivot + 3 {
            return;
        }
        self.forward.resize(chain.len(), 0);
        self.forward[pivot] = chain.candidate_count(pivot);
        for operand in pivot + 1..last {
            self.forward[operand] =
                self.forward[operand - 1].saturating_mul(fan_out(chain.matchers[operand]));
        }
        self.inputs.resize_with(chain.len(), FxHashSet::default);
        let mut labels = chain.candidate_count(last);
        for operand in (pivot + 1..=last).rev() {
            // The last operand is of use only together with the one before it.
            let spared = self.forward[operand.min(last - 1)] / BACKWARD_COST;
            let matcher = chain.matchers[operand.min(last - 1)];
            if labels.saturating_mul(fan_out(matcher)) + matcher.epsilons(Side::Right) >= spared
                || !self.add(chain, operand, 2 * spared)
            {
                return;
            }
            (self.known, labels) = (operand..last, self.inputs[operand].len());
        }
    }

    /// Finds the viable inputs of an operand from those of the next, unless it has more arcs for them than `most`.
    fn add<const N: usize>(
        &mut self,
        chain: &Chain<'_, '_, N>,
        operand: usize,
        most: usize,
    ) -> bool {
        let (own, later) = self.inputs.split_at_mut(operand + 1);
        let (own, matcher) = (&mut own[operand], chain.matchers[operand]);
        let inputs = matcher.labels(Side::Left);
        own.clear();
        if operand + 1 == chain.len() {
            own.extend(inputs);
            return true;
        }
        let next = later.first().filter(|_| operand < chain.range.last).into_iter().flatten();
        let outputs = next
            .filter(|it| !it.is_epsilon())
            .filter_map(|&it| chain.symbol_maps[operand].cross(Side::Left, it));
        let mut arcs = 0;
        outputs.chain([Label::EPSILON]).all(|output| {
            self.lookups += 1;
            matcher.with(Side::Right, output).all(|arc| {
                own.insert(inputs[arc as usize]);
                arcs += 1;
                arcs <= most
            })
        })
    }
}

/// About how many arcs of a state take one symbol.
fn fan_out(matcher: &StateMatcher<'_>) -> usize {
    let rows = |index: &wmta_core::internal::StateIndex| index.row_count().max(1);
    matcher
        .index(Side::Left)
        .map_or(1, |index| (matcher.width() - index.epsilons()[0]).div_ceil(rows(index)))
}
