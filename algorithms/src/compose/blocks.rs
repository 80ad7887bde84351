//! The strategies: finding the blocks at one tuple of states.
//!
//! A block is an arc of each operand in a run, such that each hands a symbol to the next, the
//! first takes ε and the last gives ε. The two ends of the chain need no ε.
//!
//! One operand is the pivot. A pass over its arcs, each extended to the left and to the right,
//! finds every block that includes it. The other blocks lie wholly on one side of it, and are
//! found in the same way.

use wmta_core::Label;

use super::Strategy;
use super::bridge::Bridge;
use super::fan::{Fan, Side};

/// In place of an arc, for an operand that does not move.
pub(super) const STAY: u32 = u32::MAX;

/// A run of operands, with both ends included.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Span {
    pub first: usize,
    pub last: usize,
}

/// Where a block may begin and end, if the filter is to have any use for it.
#[derive(Clone, Copy)]
pub(super) struct Window {
    pub greatest_first: usize,
    pub least_last: usize,
}

#[derive(Default)]
pub(super) struct Blocks {
    /// For each block, an arc or [`STAY`] for every operand.
    pub arcs: Vec<u32>,
    pub spans: Vec<Span>,
}

/// Finds blocks, in buffers that serve for every state.
pub(super) struct Finder {
    pub blocks: Blocks,
    pub lookups: u64,
    strategy: Strategy,
    /// The search stops once it has more blocks than this.
    most: usize,
    /// The arcs of the block under construction.
    picked: Vec<u32>,
    halves: Blocks,
}

impl Finder {
    pub fn new(operands: usize, strategy: Strategy, most: usize) -> Self {
        Self {
            blocks: Blocks::default(),
            lookups: 0,
            strategy,
            most,
            picked: vec![STAY; operands],
            halves: Blocks::default(),
        }
    }

    /// Finds the blocks that lie in the window.
    pub fn find(&mut self, fans: &[Fan<'_>], bridges: &[Bridge], window: Window) {
        self.blocks.arcs.clear();
        self.blocks.spans.clear();
        let range = Span { first: 0, last: fans.len() - 1 };
        match fans.len() {
            2 => Search::<2> { finder: self, fans, bridges, window, range, pivot: 0 }.within(range),
            3 => Search::<3> { finder: self, fans, bridges, window, range, pivot: 0 }.within(range),
            _ => Search::<0> { finder: self, fans, bridges, window, range, pivot: 0 }.within(range),
        }
    }
}

/// One search. `N` is the number of operands if the compiler is to know it, and otherwise 0.
struct Search<'s, 'a, const N: usize> {
    finder: &'s mut Finder,
    fans: &'s [Fan<'a>],
    bridges: &'s [Bridge],
    window: Window,
    /// The operands that may move.
    range: Span,
    pivot: usize,
}

/// The direction of a walk from the pivot, as a constant for the compiler.
const LEFTWARD: bool = false;
const RIGHTWARD: bool = true;

/// The side by which a walk leaves an operand.
const fn ahead(direction: bool) -> Side {
    if direction == RIGHTWARD { Side::Right } else { Side::Left }
}

const fn step(direction: bool, operand: usize) -> usize {
    if direction == RIGHTWARD { operand + 1 } else { operand - 1 }
}

impl<const N: usize> Search<'_, '_, N> {
    /// Finds the blocks that lie within a range of operands.
    fn within(&mut self, Span { mut first, mut last }: Span) {
        loop {
            while first <= last && first > 0 && self.fans[first].epsilons(Side::Left) == 0 {
                first += 1;
            }
            while first < last
                && last + 1 < self.operands()
                && self.fans[last].epsilons(Side::Right) == 0
            {
                last -= 1;
            }
            if first > last.min(self.window.greatest_first) || last < self.window.least_last {
                return;
            }
            self.range = Span { first, last };
            let pivot = self.choose_pivot();
            self.pivot = pivot;
            self.candidates(pivot, Self::through);
            self.finder.picked[pivot] = STAY;
            if pivot > first {
                self.within(Span { first, last: pivot - 1 });
            }
            first = pivot + 1;
        }
    }

    fn choose_pivot(&self) -> usize {
        let Span { first, last } = self.range;
        match self.finder.strategy {
            Strategy::Lateral => (first + first % 2).min(last),
            Strategy::Central => (first | 1).min(last),
            Strategy::Combined | Strategy::Pairwise => {
                // Among narrow operands the leftmost wins, since walks to the right need one index less.
                let cost = |&operand: &usize| {
                    self.candidate_count(operand).max(wmta_core::internal::NARROW)
                };
                let narrowest = (first..=last).min_by_key(cost).unwrap_or(first);
                let centre = self
                    .cheaper_centre::<RIGHTWARD>(narrowest)
                    .or_else(|| self.cheaper_centre::<LEFTWARD>(narrowest));
                centre.unwrap_or(narrowest)
            }
        }
    }

    /// The neighbour of a wide operand, if scanning it costs less than looking into it might.
    /// This is the paper's rule, d₂ < d₁·d₃, with the neighbour's longest row as a second bound.
    fn cheaper_centre<const DIRECTION: bool>(&self, operand: usize) -> Option<usize> {
        if !self.fans[operand].is_indexed() || self.end::<DIRECTION>().abs_diff(operand) < 2 {
            return None;
        }
        let centre = step(DIRECTION, operand);
        let affordable = self.fans[centre].width() / self.candidate_count(operand).max(1);
        let is_cheaper = self.candidate_count(step(DIRECTION, centre)) > affordable
            && self.fans[centre].index(ahead(!DIRECTION))?.longest_row() > affordable;
        is_cheaper.then_some(centre)
    }

    /// Finds the blocks that include one arc of the pivot.
    fn through(&mut self, arc: u32) {
        let (pivot, fan) = (self.pivot, &self.fans[self.pivot]);
        if pivot == 0 || fan.labels(Side::Left)[arc as usize].is_epsilon() {
            if pivot <= self.window.greatest_first {
                self.pass::<RIGHTWARD>(pivot, arc);
            }
        } else if pivot + 1 == self.operands() || fan.labels(Side::Right)[arc as usize].is_epsilon()
        {
            if pivot >= self.window.least_last {
                self.pass::<LEFTWARD>(pivot, arc);
            }
        } else {
            let start = self.finder.blocks.spans.len();
            self.pass::<LEFTWARD>(pivot, arc);
            let middle = self.finder.blocks.spans.len();
            if middle > start {
                self.pass::<RIGHTWARD>(pivot, arc);
                self.join_halves(start, middle);
            }
        }
    }

    /// Picks an arc, and ends the block there or hands the arc's label on.
    #[inline(always)]
    fn pass<const DIRECTION: bool>(&mut self, operand: usize, arc: u32) {
        self.finder.picked[operand] = arc;
        let is_outermost = operand == if DIRECTION == RIGHTWARD { self.operands() - 1 } else { 0 };
        let label = if is_outermost {
            Label::EPSILON
        } else {
            self.fans[operand].labels(ahead(DIRECTION))[arc as usize]
        };
        if label.is_epsilon() {
            self.record::<DIRECTION>(operand);
        } else if operand != self.end::<DIRECTION>()
            && let Some(label) = self.hand_over::<DIRECTION>(operand, label)
        {
            self.extend::<DIRECTION>(step(DIRECTION, operand), label);
        }
    }

    /// Extends the block into an operand that has to take `label`.
    fn extend<const DIRECTION: bool>(&mut self, operand: usize, label: Label) {
        if self.is_full() {
            return;
        }
        let fan = &self.fans[operand];
        let is_end = operand == self.end::<DIRECTION>();
        if is_end && self.needs_epsilon(operand, ahead(DIRECTION)) {
            self.between::<DIRECTION>(operand, label, Label::EPSILON, |search| {
                search.record::<DIRECTION>(operand)
            });
        } else if !is_end && self.is_lateral::<DIRECTION>(operand, label) {
            self.extend_laterally::<DIRECTION>(operand, label);
        } else {
            self.finder.lookups += 1;
            fan.with(ahead(!DIRECTION), label, |arc| self.pass::<DIRECTION>(operand, arc));
        }
        self.finder.picked[operand] = STAY;
    }

    /// Whether to scan the operand beyond this one, and to look up both labels here.
    fn is_lateral<const DIRECTION: bool>(&self, operand: usize, label: Label) -> bool {
        let fan = &self.fans[operand];
        match self.finder.strategy {
            Strategy::Lateral => true,
            Strategy::Combined if fan.is_indexed() => {
                let beyond = self.candidate_count(step(DIRECTION, operand));
                // The paper's rule spares the index by right label, which may not exist yet.
                (DIRECTION == LEFTWARD
                    && self.candidate_count(self.pivot).saturating_mul(beyond) <= fan.width())
                    || fan
                        .index(ahead(!DIRECTION))
                        .is_some_and(|index| index.row(label).width() > beyond)
            }
            _ => false,
        }
    }

    fn extend_laterally<const DIRECTION: bool>(&mut self, operand: usize, label: Label) {
        if self.fans[operand].epsilons(ahead(DIRECTION)) > 0 {
            self.between::<DIRECTION>(operand, label, Label::EPSILON, |search| {
                search.record::<DIRECTION>(operand)
            });
        }
        let beyond = step(DIRECTION, operand);
        let links = self.fans[beyond].labels(ahead(!DIRECTION));
        let bridge = &self.bridges[operand.min(beyond)];
        self.candidates(beyond, |search, arc| {
            let link = Some(links[arc as usize]).filter(|link| !link.is_epsilon());
            if let Some(link) = link.and_then(|link| bridge.cross(ahead(!DIRECTION), link)) {
                search.between::<DIRECTION>(operand, label, link, |search| {
                    search.pass::<DIRECTION>(beyond, arc)
                });
            }
        });
        self.finder.picked[beyond] = STAY;
    }

    /// Picks in turn each arc of an operand that takes one label and gives the other.
    #[inline(always)]
    fn between<const DIRECTION: bool>(
        &mut self,
        operand: usize,
        takes: Label,
        gives: Label,
        mut then: impl FnMut(&mut Self),
    ) {
        self.finder.lookups += 1;
        let (left, right) = if DIRECTION == RIGHTWARD { (takes, gives) } else { (gives, takes) };
        self.fans[operand].with_both(left, right, |arc| {
            self.finder.picked[operand] = arc;
            then(self);
        });
    }

    /// Visits the arcs of an operand, less those that lack the ε that an end of the range needs.
    #[inline]
    fn candidates(&mut self, operand: usize, mut visit: impl FnMut(&mut Self, u32)) {
        let fan = &self.fans[operand];
        let needs = [Side::Left, Side::Right].map(|side| self.needs_epsilon(operand, side));
        self.finder.lookups += u64::from(needs != [false; 2]);
        match needs {
            [false, false] => (0..fan.width() as u32).for_each(|arc| visit(self, arc)),
            [true, true] => fan.with_both(Label::EPSILON, Label::EPSILON, |arc| visit(self, arc)),
            [left, _] => {
                fan.with(if left { Side::Left } else { Side::Right }, Label::EPSILON, |arc| {
                    visit(self, arc)
                })
            }
        }
    }

    /// An upper bound on what [`candidates`](Self::candidates) visits.
    #[inline]
    fn candidate_count(&self, operand: usize) -> usize {
        let fan = &self.fans[operand];
        let count =
            |side| if self.needs_epsilon(operand, side) { fan.epsilons(side) } else { fan.width() };
        count(Side::Left).min(count(Side::Right))
    }

    /// Whether the neighbour on one side exists and may not move.
    #[inline]
    fn needs_epsilon(&self, operand: usize, side: Side) -> bool {
        match side {
            Side::Left => operand == self.range.first && operand > 0,
            Side::Right => operand == self.range.last && operand + 1 < self.operands(),
        }
    }

    /// Notes the picked arcs, which reach from the pivot to `operand`.
    #[inline(always)]
    fn record<const DIRECTION: bool>(&mut self, operand: usize) {
        let Window { greatest_first, least_last } = self.window;
        let is_wanted =
            if DIRECTION == RIGHTWARD { operand >= least_last } else { operand <= greatest_first };
        if is_wanted && !self.is_full() {
            let (first, last) =
                if DIRECTION == RIGHTWARD { (self.pivot, operand) } else { (operand, self.pivot) };
            let operands = self.operands();
            self.finder.blocks.arcs.extend_from_slice(&self.finder.picked[..operands]);
            self.finder.blocks.spans.push(Span { first, last });
        }
    }

    /// Replaces the left halves from `start` and the right halves from `middle` by all their pairs.
    fn join_halves(&mut self, start: usize, middle: usize) {
        if self.is_full() {
            return;
        }
        let (operands, pivot) = (self.operands(), self.pivot);
        let Finder { blocks, halves, most, .. } = self.finder;
        halves.arcs.splice(.., blocks.arcs.drain(start * operands..));
        halves.spans.splice(.., blocks.spans.drain(start..));
        let rows = halves.arcs.chunks_exact(operands).zip(&halves.spans);
        for (left_arcs, left) in rows.clone().take(middle - start) {
            for (right_arcs, right) in rows.clone().skip(middle - start) {
                if blocks.spans.len() > *most {
                    return;
                }
                blocks.arcs.extend(left_arcs[..pivot].iter().chain(&right_arcs[pivot..]));
                blocks.spans.push(Span { first: left.first, last: right.last });
            }
        }
    }

    #[inline]
    fn hand_over<const DIRECTION: bool>(&self, from: usize, label: Label) -> Option<Label> {
        self.bridges[from.min(step(DIRECTION, from))].cross(ahead(DIRECTION), label)
    }

    #[inline]
    fn end<const DIRECTION: bool>(&self) -> usize {
        if DIRECTION == RIGHTWARD { self.range.last } else { self.range.first }
    }

    #[inline]
    fn is_full(&self) -> bool {
        self.finder.blocks.spans.len() > self.finder.most
    }

    #[inline]
    fn operands(&self) -> usize {
        if N == 0 { self.fans.len() } else { N }
    }
}
