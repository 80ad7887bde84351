//! The case that the paper is about: a wide state of T2 between narrow states of T1 and T3.
//!
//! The general [`walk`](super::walk) finds the same moves. But most of its look-ups depend on the states
//! of only two operands, and two states meet many of the third. So each [`half`] is looked up once.

mod half;

use wmta_core::internal::{NARROW, Row, TapeIndex};
use wmta_core::semiring::Commutative;
use wmta_core::{Label, StateId};

use super::SymbolMap;
use super::finder::BlockFinder;
use super::operand::{Operand, Outlook};
use super::pick::Pick;
use half::{Half, Halves, Link, LongRow, MOST_BLOCKS};

/// No state has more moves than this apart from those in long rows.
const MOST_LISTED_MOVES: usize = NARROW * NARROW * NARROW + MOST_BLOCKS + NARROW;

/// Three stored operands, under the sequence filter.
pub(in crate::compose) struct Lateral<'a> {
    /// T2's, by input and then output.
    index: TapeIndex<'a>,
    lefts: Halves<'a>,
    rights: Halves<'a>,
    /// A state that might have more moves than this is left to the walk, which counts them.
    most_moves: usize,
}

/// What became of a state of the product.
pub(in crate::compose) enum Outcome {
    Moves,
    /// Trimming will remove it, so it got no moves.
    Hopeless,
}

impl<'a> Lateral<'a> {
    pub fn of<W: Commutative>(operands: &[Operand<'a, W>], most_moves: usize) -> Option<Self> {
        let [t1, middle, t3] = operands else { return None };
        let (t1, t2, t3) = (t1.stored()?, middle.stored()?, t3.stored()?);
        let [input, output] = middle.factor.joined;
        // A one-tape index has no cells, so its long rows would be read.
        (input != output && most_moves >= MOST_LISTED_MOVES).then(|| Self {
            index: t2.index(input, output),
            lefts: Halves::new(t1.state_count(), t2.state_count()),
            rights: Halves::new(t3.state_count(), t2.state_count()),
            most_moves,
        })
    }

    /// Adds the moves of a state, unless it has another shape. `least_last` is the filter's.
    #[inline(always)]
    pub fn find<W: Commutative>(
        &mut self,
        (states @ [p, _, r], least_last): ([u32; 3], u64),
        will_trim: bool,
        (operands, symbol_maps): (&mut [Operand<'a, W>], &[SymbolMap]),
        finder: &mut BlockFinder,
    ) -> Option<Outcome> {
        let (t1_stays, t3_stays) = (Pick::stay(p), Pick::stay(r));
        let (left, right) = match self.halves(states) {
            Some(halves) => halves,
            None => {
                self.look_up(states, operands, symbol_maps)?;
                self.halves(states)?
            }
        };
        if will_trim && (left.is_hopeless | right.is_hopeless) {
            return Some(Outcome::Hopeless);
        }
        if left.has_long_rows() {
            let (rows, takers) = (self.lefts.long_rows(left), self.rights.links(right));
            let room = self.most_moves - MOST_LISTED_MOVES;
            add_cells(rows, (least_last <= 1).then_some(t3_stays), takers, room, finder)?;
        }
        finder.lookups += u64::from(left.lookups + right.lookups);
        for block in self.lefts.blocks(left) {
            if block.last >= least_last as u32 {
                finder.add([block.outer, block.middle, t3_stays], 0);
            }
        }
        if left.may_link(right) {
            add_linked(self.lefts.links(left), self.rights.links(right), finder);
        }
        // A move after which T1 and T2 cannot both come to an end would only be trimmed.
        let outlook = if will_trim { left.outlook } else { Outlook::UNKNOWN };
        for block in self.rights.blocks(right) {
            if block.last >= least_last as u32 && !outlook.conflicts_with(block.outlook) {
                let next = block.least_next.max(left.gives_epsilon.into());
                finder.add([t1_stays, block.middle, block.outer], next.into());
            }
        }
        Some(Outcome::Moves)
    }

    /// While T1 can only give ε the others wait, so the right half is empty.
    #[inline(always)]
    fn halves(&self, [p, q, r]: [u32; 3]) -> Option<(&Half, &Half)> {
        let left = self.lefts.get([p, q])?;
        Some((left, if left.must_give_epsilon { &Half::EMPTY } else { self.rights.get([r, q])? }))
    }

    /// Makes the halves of a state, if it has the shape.
    #[inline(never)]
    fn look_up<W: Commutative>(
        &mut self,
        [p, q, r]: [u32; 3],
        operands: &mut [Operand<'a, W>],
        symbol_maps: &[SymbolMap],
    ) -> Option<()> {
        let [t1, t2, t3] = operands else { return None };
        let index = self.index.of(StateId::new(q))?;
        let middle = (t2.enter_stored(q), index);
        if self.lefts.get([p, q]).is_none() {
            self.lefts.add_left([p, q], t1.enter_stored(p), middle, &symbol_maps[0])?;
        }
        if self.halves([p, q, r]).is_none() {
            self.rights.add_right([r, q], t3.enter_stored(r), middle, &symbol_maps[1])?;
            if !t2.has_many_states() {
                let after = |pick: Pick| t2.enter_stored(pick.target(t2.arcs().targets())).outlook;
                self.rights.note_outlooks([r, q], after);
            }
        }
        Some(())
    }
}

/// Adds the blocks in which T3 takes what an arc of a short row gives.
#[inline(never)]
fn add_linked(givers: &[Link], takers: &[Link], finder: &mut BlockFinder) {
    for giver in givers {
        for taker in takers {
            if giver.label == taker.label {
                finder.add([giver.outer, giver.middle, taker.outer], 0);
            }
        }
    }
}

/// Adds the blocks with an arc of a long row, unless they are more than `most`. `t3_stays` is T3's pick
/// in one that ends at T2, if one may.
#[inline(never)]
fn add_cells(
    rows: &[LongRow<'_>],
    t3_stays: Option<Pick>,
    takers: &[Link],
    most: usize,
    finder: &mut BlockFinder,
) -> Option<()> {
    let before = finder.moves.len();
    for LongRow { first, start, row } in rows {
        let add_cell = |finder: &mut BlockFinder, output, last| {
            for arc in row.cell(output).unwrap_or(Row::all(0)) {
                finder.add([*first, Pick::arc(start + arc), last], 0);
            }
        };
        if let Some(last) = t3_stays {
            add_cell(finder, Label::EPSILON, last);
        }
        for taker in takers {
            add_cell(finder, taker.label, taker.outer);
        }
        if (finder.moves.len() - before) / 4 > most {
            finder.moves.truncate(before);
            return None;
        }
    }
    finder.lookups += (rows.len() * takers.len()) as u64;
    Some(())
}

impl BlockFinder {
    #[inline(always)]
    fn add(&mut self, [first, middle, last]: [Pick; 3], filter_state: u64) {
        self.moves.extend_from_slice(&[first, middle, last, Pick::filter(filter_state)]);
    }
}
