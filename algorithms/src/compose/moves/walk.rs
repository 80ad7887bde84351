//! Finding the blocks that include one operand, the pivot, by walking outwards from each of its arcs.
//!
//! All of it is inlined into [`around`], so that its state stays in registers.

use wmta_core::Label;

use super::Side;
use super::chain::Chain;
use super::finder::BlockFinder;
use super::matcher::Matches;
use super::pick::Pick;
use super::place::{Direction, Leftward, Place, Rightward};
use crate::compose::options::Strategy;

/// The longest row of picks that is kept on the stack: three operands' and the filter's.
const FIXED_ROW: usize = 4;

/// Adds the blocks that include the pivot to the finder's.
#[inline(never)]
pub(super) fn around<const N: usize>(
    pivot: impl Place,
    chain: &Chain<'_, '_, N>,
    finder: &mut BlockFinder,
) {
    let (mut few, mut many) = ([Pick::arc(0); FIXED_ROW], Vec::new());
    if N == 0 {
        many = std::mem::take(&mut finder.picked);
        many.resize(chain.len() + 1, Pick::arc(0));
    }
    let picked = if N == 0 { &mut many[..] } else { &mut few[..=N] };
    let mut walk = Walk { chain: chain.with_known_lengths(), finder, picked, pivot: pivot.index() };
    (0..chain.len()).for_each(|operand| walk.stay(operand));
    for arc in walk.candidates(pivot.index()) {
        walk.through(pivot, arc);
    }
    if N == 0 {
        finder.picked = many;
    }
}

struct Walk<'s, 'a, const N: usize> {
    chain: Chain<'s, 'a, N>,
    finder: &'s mut BlockFinder,
    /// The block under construction.
    picked: &'s mut [Pick],
    pivot: usize,
}

impl<'s, const N: usize> Walk<'s, '_, N> {
    /// Finds the blocks that include one arc of the pivot.
    #[inline(always)]
    fn through(&mut self, pivot: impl Place, arc: u32) {
        if self.label::<Leftward>(pivot.index(), arc).is_epsilon() {
            self.pass::<Rightward>(pivot, arc);
        } else if !self.label::<Rightward>(pivot.index(), arc).is_epsilon() {
            self.both_ways(pivot, arc);
        } else if pivot.index() >= self.chain.least_last {
            self.pass::<Leftward>(pivot, arc);
        }
    }

    #[inline(always)]
    fn both_ways(&mut self, pivot: impl Place, arc: u32) {
        let start = self.finder.moves.len();
        self.pass::<Leftward>(pivot, arc);
        let middle = self.finder.moves.len();
        if middle > start {
            self.pass::<Rightward>(pivot, arc);
            join_halves(self.finder, self.picked.len(), self.pivot, start, middle);
        }
    }

    /// Picks an arc, and ends the block there or hands the arc's label on.
    #[inline(always)]
    fn pass<D: Direction>(&mut self, place: impl Place, arc: u32) {
        let operand = place.index();
        self.picked[operand] = self.chain.matchers[operand].pick(arc);
        let label = self.label::<D>(operand, arc);
        if label.is_epsilon() {
            self.record::<D>(operand);
        } else if operand != self.chain.end::<D>()
            && let next = D::step(place)
            && let Some(label) =
                self.chain.symbol_maps[operand.min(next.index())].cross(D::AHEAD, label)
            && (N > 0 || D::AHEAD == Side::Left || self.finder.viable.allows(next.index(), label))
        {
            self.hand_over::<D, _>(next, label);
        }
    }

    /// The recursion is inlined where it is known to end, and is a call where it is not.
    #[inline(always)]
    fn hand_over<D: Direction, P: Place>(&mut self, place: P, label: Label) {
        if P::IS_FIXED {
            self.extend::<D>(place, label)
        } else {
            self.recurse::<D>(place.index(), label)
        }
    }

    #[inline(never)]
    fn recurse<D: Direction>(&mut self, operand: usize, label: Label) {
        self.extend::<D>(operand, label);
    }

    /// Extends the block into an operand that has to take `label`.
    #[inline(always)]
    fn extend<D: Direction>(&mut self, place: impl Place, label: Label) {
        let operand = place.index();
        let is_end = self.chain.is_outermost::<D>(operand) || operand == self.chain.end::<D>();
        if self.finder.is_full() {
            return;
        } else if !is_end && self.is_lateral::<D>(operand, label) {
            self.extend_laterally::<D>(place, label);
        } else if is_end && !self.chain.is_outermost::<D>(operand) {
            self.end_with_epsilon::<D>(operand, label);
        } else {
            self.finder.lookups += 1;
            let matcher = self.chain.matchers[operand];
            if let Some(index) = matcher.index(D::BEHIND) {
                for arc in index.row(label) {
                    self.pass::<D>(place, arc);
                }
            } else {
                for (arc, &own) in matcher.labels(D::BEHIND).iter().enumerate() {
                    if own == label {
                        self.pass::<D>(place, arc as u32);
                    }
                }
            }
        }
        self.stay(operand);
    }

    /// Whether to scan the operand beyond this one, and to look up both labels here.
    #[inline(always)]
    fn is_lateral<D: Direction>(&self, operand: usize, label: Label) -> bool {
        let matcher = self.chain.matchers[operand];
        match self.finder.strategy {
            Strategy::Lateral => true,
            Strategy::Combined if matcher.is_indexed() => {
                let beyond = self.chain.candidate_count(D::step(operand).index());
                // The paper's rule spares the index by right label, which may not exist yet.
                (D::AHEAD == Side::Left
                    && self.chain.candidate_count(self.pivot).saturating_mul(beyond)
                        <= matcher.width())
                    || matches!(matcher.index(D::BEHIND), Some(index) if index.longest_row() > beyond && index.row(label).len() > beyond)
            }
            _ => false,
        }
    }

    #[inline(always)]
    fn extend_laterally<D: Direction>(&mut self, place: impl Place, label: Label) {
        let (operand, beyond) = (place.index(), D::step(place));
        let matcher = self.chain.matchers[operand];
        if matcher.epsilons(D::AHEAD) > 0 {
            self.end_with_epsilon::<D>(operand, label);
        }
        let links = self.chain.matchers[beyond.index()].labels(D::BEHIND);
        let symbol_map = &self.chain.symbol_maps[operand.min(beyond.index())];
        // Rows go by left label, so to the right one row serves every look-up.
        let row =
            if D::AHEAD == Side::Right { matcher.with(Side::Left, label) } else { matcher.all() };
        for far in self.candidates(beyond.index()) {
            let link = links[far as usize];
            if link.is_epsilon() || self.finder.is_full() {
                continue;
            }
            let Some(link) = symbol_map.cross(D::BEHIND, link) else { continue };
            self.finder.lookups += 1;
            let arcs = match D::AHEAD {
                Side::Right => matcher.with_right(&row, link),
                Side::Left => matcher.with_both(link, label),
            };
            for arc in arcs {
                self.picked[operand] = matcher.pick(arc);
                self.pass::<D>(beyond, far);
            }
        }
        self.stay(beyond.index());
    }

    /// Ends the block with each arc of an operand that takes `label` and hands on nothing.
    #[inline(always)]
    fn end_with_epsilon<D: Direction>(&mut self, operand: usize, label: Label) {
        let matcher = self.chain.matchers[operand];
        self.finder.lookups += 1;
        let arcs = match D::AHEAD {
            Side::Right => matcher.with_both(label, Label::EPSILON),
            Side::Left => matcher.with_both(Label::EPSILON, label),
        };
        for arc in arcs {
            self.picked[operand] = matcher.pick(arc);
            self.record::<D>(operand);
        }
    }

    /// The arcs of an operand, less those that lack the ε that an end of the range needs.
    #[inline(always)]
    fn candidates(&mut self, operand: usize) -> Matches<'s> {
        let matcher = self.chain.matchers[operand];
        let must_select = |side| {
            self.chain.needs_epsilon(operand, side) && matcher.epsilons(side) < matcher.width()
        };
        let (left, right) = (must_select(Side::Left), must_select(Side::Right));
        self.finder.lookups += u64::from(left || right);
        match (left, right) {
            (false, false) => matcher.all(),
            (true, true) => matcher.with_both(Label::EPSILON, Label::EPSILON),
            (true, false) => matcher.with(Side::Left, Label::EPSILON),
            (false, true) => matcher.with(Side::Right, Label::EPSILON),
        }
    }

    /// Notes the picked arcs, which reach from the pivot to `operand`.
    #[inline(always)]
    fn record<D: Direction>(&mut self, operand: usize) {
        if D::AHEAD == Side::Left || operand >= self.chain.least_last {
            let first = operand.min(self.pivot);
            self.picked[self.chain.len()] =
                Pick::filter(if first == 0 { 0 } else { self.chain.after[first] });
            self.finder.moves.extend_from_slice(self.picked);
        }
    }

    /// What an arc hands on, which at an end of the chain is nothing.
    #[inline(always)]
    fn label<D: Direction>(&self, operand: usize, arc: u32) -> Label {
        match self.chain.is_outermost::<D>(operand) {
            true => Label::EPSILON,
            false => self.chain.matchers[operand].labels(D::AHEAD)[arc as usize],
        }
    }

    #[inline(always)]
    fn stay(&mut self, operand: usize) {
        self.picked[operand] = Pick::stay(self.chain.states[operand]);
    }
}

/// Replaces the left halves from `start` and the right halves from `middle` by all their pairs.
fn join_halves(finder: &mut BlockFinder, row: usize, pivot: usize, start: usize, middle: usize) {
    if finder.is_full() {
        return;
    }
    let BlockFinder { moves, halves, full_at, .. } = finder;
    halves.splice(.., moves.drain(start..));
    let (lefts, rights) = halves.split_at(middle - start);
    for left in lefts.chunks_exact(row) {
        for right in rights.chunks_exact(row) {
            // The filter's next state follows from where a block begins.
            moves.extend(left[..pivot].iter().chain(&right[pivot..row - 1]).chain(left.last()));
        }
        if moves.len() > *full_at {
            return;
        }
    }
}
