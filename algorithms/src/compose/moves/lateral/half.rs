//! Cached matches for a pair of a T2 state and a neighbour's state.

use std::ops::Range;

use wmta_core::Label;
use wmta_core::internal::{Row, StateIndex};

use crate::compose::moves::Side;
use crate::compose::moves::operand::{Outlook, Visit};
use crate::compose::moves::{Pick, SymbolMap};

/// This many halves are kept for a side. A lattice of a few hundred words and a kernel transducer fit.
const MOST_HALVES: usize = 1 << 11;
/// With more blocks, links and rows than this, all are forgotten. Most are then of halves that are gone.
const MOST_PARTS: usize = 16 * MOST_HALVES;
/// A half with more blocks than this is left to the walk, which lists only those that the filter allows.
pub(super) const MOST_BLOCKS: usize = 64;

/// The parts are positions in the lists of [`Halves`].
#[derive(Clone)]
pub(super) struct Half {
    /// The [`key`] of the two states.
    key: u64,
    blocks: Range<u32>,
    links: Range<u32>,
    long_rows: Range<u32>,
    /// A bit for each link's label, modulo 64.
    labels: u64,
    /// The look-ups that it answers. They count at each use, so that the figure is the strategy's.
    pub lookups: u32,
    /// Whether the two cannot both come to an end.
    pub is_hopeless: bool,
    /// Whether the left one of the two has an arc that gives ε, and whether it must take one.
    pub gives_epsilon: bool,
    pub must_give_epsilon: bool,
    /// That of the left one.
    pub outlook: Outlook,
}

/// A block in which the third operand has no part.
pub(super) struct Block {
    pub outer: Pick,
    pub middle: Pick,
    /// The operand at which it ends.
    pub last: u32,
    /// The filter's next state, unless T1 asks for more.
    pub least_next: u32,
    /// That of the state which T2 comes to, once it is [noted](Halves::note_outlooks).
    pub outlook: Outlook,
}

impl Block {
    fn new(outer: Pick, middle: Pick, last: u32, least_next: u32) -> Self {
        Self { outer, middle, last, least_next, outlook: Outlook::UNKNOWN }
    }
}

/// On the left, arcs of T1 and T2 that give a symbol. On the right, an arc of T3 that takes one.
pub(super) struct Link {
    pub outer: Pick,
    pub middle: Pick,
    /// The symbol, as T2 has it.
    pub label: Label,
}

/// An arc of T1, and those of T2 that take its symbol, which are too many to list.
pub(super) struct LongRow<'a> {
    pub first: Pick,
    /// Where the arcs of T2's state begin.
    pub start: u32,
    pub row: Row<'a>,
}

/// T2 at a wide state.
pub(super) type Middle<'v, 'a> = (&'v Visit<'a>, &'a StateIndex);

/// The latest halves of one side. Each pair of states has one place.
#[derive(Default)]
pub(super) struct Halves<'a> {
    /// Empty until the first is added.
    halves: Vec<Half>,
    places: usize,
    outer_states: usize,
    blocks: Vec<Block>,
    links: Vec<Link>,
    long_rows: Vec<LongRow<'a>>,
}

impl Half {
    pub const EMPTY: Self = Self {
        key: 0,
        blocks: 0..0,
        links: 0..0,
        long_rows: 0..0,
        labels: 0,
        lookups: 0,
        is_hopeless: false,
        gives_epsilon: false,
        must_give_epsilon: false,
        outlook: Outlook::UNKNOWN,
    };

    /// False if no link of one has the label of a link of the other.
    #[inline(always)]
    pub fn may_link(&self, other: &Self) -> bool {
        self.labels & other.labels != 0
    }

    #[inline(always)]
    pub fn has_long_rows(&self) -> bool {
        !self.long_rows.is_empty()
    }
}

impl<'a> Halves<'a> {
    pub fn new(outer_states: usize, middle_states: usize) -> Self {
        let places =
            outer_states.saturating_mul(middle_states).min(MOST_HALVES).next_power_of_two();
        // With an odd stride, the states of T2 do not all share their places.
        Self { places, outer_states: outer_states | 1, ..Self::default() }
    }

    #[inline(always)]
    fn place(&self, [outer, middle]: [u32; 2]) -> usize {
        (middle as usize).wrapping_mul(self.outer_states).wrapping_add(outer as usize)
            & (self.places - 1)
    }

    #[inline(always)]
    pub fn get(&self, states: [u32; 2]) -> Option<&Half> {
        self.halves.get(self.place(states)).filter(|half| half.key == key(states))
    }

    #[inline(always)]
    pub fn blocks(&self, half: &Half) -> &[Block] {
        part(&self.blocks, &half.blocks)
    }

    #[inline(always)]
    pub fn links(&self, half: &Half) -> &[Link] {
        part(&self.links, &half.links)
    }

    #[inline(always)]
    pub fn long_rows(&self, half: &Half) -> &[LongRow<'a>] {
        part(&self.long_rows, &half.long_rows)
    }

    /// Keeps the blocks and the beginnings of blocks that have an arc of T1, if its state is narrow.
    pub fn add_left(
        &mut self,
        states: [u32; 2],
        t1: &Visit<'a>,
        (t2, index): Middle<'_, 'a>,
        symbol_map: &SymbolMap,
    ) -> Option<()> {
        let (starts, outputs) = (self.begin(t1)?, t2.matcher.labels(Side::Right));
        for (&label, outer) in t1.matcher.labels(Side::Right).iter().zip(t1.matcher.picks()) {
            if label.is_epsilon() {
                let middle = Pick::stay(states[1]);
                self.blocks.push(Block::new(outer, middle, 0, 0));
            } else if let Some(label) = symbol_map.cross(Side::Right, label) {
                let row = index.row(label);
                if row.has_cells() {
                    self.long_rows.push(LongRow { first: outer, start: t2.matcher.start(), row });
                    continue;
                }
                for (middle, label) in row.map(|arc| (t2.matcher.pick(arc), outputs[arc as usize]))
                {
                    match label.is_epsilon() {
                        true => self.blocks.push(Block::new(outer, middle, 1, 0)),
                        false => self.links.push(Link { outer, middle, label }),
                    }
                }
            }
        }
        // Each symbol of T1 is sought in T2, and each link's in T3.
        let symbols = t1.matcher.width() - t1.matcher.epsilons(Side::Right);
        self.end(states, starts, [t1, t2], symbols + self.links.len() - starts[1] as usize);
        Some(())
    }

    /// Keeps the arcs of T3, and the blocks that have none of T1, if its state is narrow.
    pub fn add_right(
        &mut self,
        states: [u32; 2],
        t3: &Visit<'a>,
        (t2, _): Middle<'_, 'a>,
        symbol_map: &SymbolMap,
    ) -> Option<()> {
        let (starts, row) = (self.begin(t3)?, t2.matcher.with(Side::Left, Label::EPSILON));
        let add_cell = |blocks: &mut Vec<Block>, output, outer, last| {
            let arcs = t2.matcher.with_right(&row, output).map(|arc| t2.matcher.pick(arc));
            for middle in arcs {
                blocks.push(Block::new(outer, middle, last, 0));
                (blocks.len() - starts[0] as usize <= MOST_BLOCKS).then_some(())?;
            }
            Some(())
        };
        let middle = Pick::stay(states[1]);
        // T3 has to wait while T2 can only give ε.
        let inputs = if t2.must_give_epsilon { &[] } else { t3.matcher.labels(Side::Left) };
        for (&label, outer) in inputs.iter().zip(t3.matcher.picks()) {
            if label.is_epsilon() {
                let least_next = if t2.epsilon_arcs.gives_epsilon { 2 } else { 0 };
                self.blocks.push(Block::new(outer, middle, 2, least_next));
            } else if let Some(label) = symbol_map.cross(Side::Left, label) {
                self.links.push(Link { outer, middle, label });
                add_cell(&mut self.blocks, label, outer, 2)?;
            }
        }
        add_cell(&mut self.blocks, Label::EPSILON, Pick::stay(states[0]), 1)?;
        self.end(states, starts, [t2, t3], inputs.len() + 1);
        Some(())
    }

    /// Tells each block of a half the outlook of T2 after it.
    pub fn note_outlooks(&mut self, states: [u32; 2], mut after: impl FnMut(Pick) -> Outlook) {
        let Range { start, end } = self.halves[self.place(states)].blocks;
        for block in &mut self.blocks[start as usize..end as usize] {
            block.outlook = after(block.middle);
        }
    }

    /// Where the parts of the next half start, if the neighbour's state is narrow.
    fn begin(&mut self, outer: &Visit<'a>) -> Option<[u32; 3]> {
        outer.matcher.is_narrow().then(|| {
            if self.halves.is_empty() || self.ends().iter().sum::<u32>() as usize > MOST_PARTS {
                self.halves.splice(.., std::iter::repeat_n(Half::EMPTY, self.places));
                self.blocks.clear();
                self.links.clear();
                self.long_rows.clear();
            }
            self.ends()
        })
    }

    fn ends(&self) -> [u32; 3] {
        [self.blocks.len(), self.links.len(), self.long_rows.len()].map(|end| end as u32)
    }

    fn end(
        &mut self,
        states: [u32; 2],
        starts: [u32; 3],
        [left, right]: [&Visit<'a>; 2],
        lookups: usize,
    ) {
        let (place, ends) = (self.place(states), self.ends());
        let [blocks, links, long_rows] = std::array::from_fn(|part| starts[part]..ends[part]);
        let labels =
            part(&self.links, &links).iter().map(|link| 1 << (link.label.id() % u64::BITS));
        self.halves[place] = Half {
            key: key(states),
            labels: labels.fold(0, |bits, bit| bits | bit),
            lookups: lookups as u32,
            is_hopeless: left.outlook.conflicts_with(right.outlook),
            gives_epsilon: left.epsilon_arcs.gives_epsilon,
            must_give_epsilon: left.must_give_epsilon,
            outlook: left.outlook,
            blocks,
            links,
            long_rows,
        };
    }
}

#[inline(always)]
fn part<'l, T>(list: &'l [T], positions: &Range<u32>) -> &'l [T] {
    &list[positions.start as usize..positions.end as usize]
}

/// A neighbour's state and T2's as one number, which is not 0.
#[inline(always)]
fn key([outer, middle]: [u32; 2]) -> u64 {
    !(u64::from(middle) << u32::BITS | u64::from(outer))
}
